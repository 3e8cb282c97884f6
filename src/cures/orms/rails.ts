import {
  type Branch,
  type Cookbook,
  instanceOf,
  type Keyed,
  type Load,
  lastOf,
  readingComment,
  suggest,
  treeOf,
} from '../cookbook.js';
import { SNAKE } from '../guessed-names.js';

/** A default scope would add conditions that the loop's statement does not have. */
const among = ({ entity, field }: Keyed) => `${entity.type}.unscoped.where(${field}: keys)`;

/** `:author, books: [:reviews]`, with the hash last as Ruby wants it. */
function listOf(branches: readonly Branch[]): string {
  const leaves = branches.filter((it) => it.branches.length === 0).map(({ leg }) => `:${leg.name}`);
  const nested = branches
    .filter((it) => it.branches.length > 0)
    .map(({ leg, branches: [only, ...more] }) => {
      const inner = listOf(only ? [only, ...more] : []);
      return `${leg.name}: ${more.length === 0 && inner.startsWith(':') ? inner : `[${inner}]`}`;
    });
  return [...leaves, ...nested].join(', ');
}

const extend = ({ root, paths, at }: Load, title: string, method: string, ...after: string[]) =>
  suggest(
    title,
    [`# where the ${root.type} relation is built`, `relation = relation.${method}(${listOf(treeOf(paths))})`, ...after],
    at,
  );

export const rails: Cookbook = {
  language: 'ruby',
  style: SNAKE,
  discriminator: 'type',
  narrowing: 'An association with a scope can be preloaded with its conditions and order, though not with a limit.',
  cause({ form }, { owner, name, generic, guessed }) {
    if (generic) return `${owner.type}.${name} is polymorphic, which no join can follow.`;
    return !guessed && form.startsWith('natural-key')
      ? `${owner.type}.${name} has a primary_key: of its own.`
      : undefined;
  },
  preload(load) {
    // `includes` turns into a join where the query names the table, and then loads only the rows that match.
    const method =
      load.query.tables.length > 1 || load.paths.flat().some(({ generic }) => generic) ? 'preload' : 'includes';
    return [extend(load, method, method, ...readingComment(load, '#'))];
  },
  split: (load) => [
    extend(load, 'preload, which never joins', 'preload', '# and take them out of eager_load or includes'),
  ],
  tally(kind, load, rows) {
    const leg = load && lastOf(load);
    const joined = leg && `${leg.owner.type}.unscoped.where(${leg.owner.type}.primary_key => keys).joins(:${leg.name})`;
    const [relation, key] = rows ? [among(rows), `:${rows.field}`] : [joined, `${leg?.owner.type}.primary_key`];
    if (!relation) return [];
    return kind === 'count'
      ? [
          suggest('Count once, by group', [
            `counts = ${relation}.group(${key}).count`,
            '# in the loop, read counts.fetch(key, 0)',
          ]),
        ]
      : [suggest('Collect the keys that have rows', `found = ${relation}.distinct.pluck(${key}).to_set`)];
  },
  fetch: (rows) => suggest('One query for all keys', `rows = ${among(rows)}`),
  keyAttribute: ({ owner, name }, key, targetKey) =>
    suggest('Read the key attribute', `${instanceOf(owner)}.${key} # not ${instanceOf(owner)}.${name}.${targetKey}`),
  // Without the `!`, a row that breaks a unique index would be dropped in silence.
  insert: ({ type }) =>
    suggest('insert_all!', `${type}.insert_all!(rows) # hashes, with every column of the loop's INSERT`),
  update: (rows, fields) =>
    suggest(
      'update_all, as every row gets the same values',
      `${among(rows)}.update_all(${fields.map((field) => `${field}: ${field}`).join(', ')})`,
    ),
  delete: (rows) => suggest('delete_all, if the model has no dependent: option', `${among(rows)}.delete_all`),
};
