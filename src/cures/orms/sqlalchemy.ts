import {
  type Cookbook,
  canJoin,
  instanceOf,
  type Keyed,
  type Load,
  type Path,
  readingComment,
  type Suggestion,
  suggest,
} from '../cookbook.js';
import { SNAKE } from '../guessed-names.js';

const attribute = ({ entity, field }: Keyed) => `${entity.type}.${field}`;
const among = (rows: Keyed) => `.where(${attribute(rows)}.in_(keys))`;

const withOptions = ({ root, at }: Load, title: string, loaders: string[], options: string[], ...after: string[]) =>
  suggest(
    title,
    [
      `from sqlalchemy.orm import ${loaders.join(', ')}`,
      '',
      `# on the select() or Query of ${root.type}`,
      `query = query.options(${options.join(', ')})`,
      ...after,
    ],
    at,
  );

/** Neither the traffic nor the mapping tells a dynamic collection from a lazy one. Only the source does. */
function unlessDynamic({ paths }: Load): string[] {
  const collections = paths
    .flat()
    .flatMap(({ owner, name, many, eager }) => (many && !eager ? `${owner.type}.${name}` : []));
  if (collections.length === 0) return [];
  return [
    `# This raises if ${[...new Set(collections)].join(' or ')} is lazy="dynamic" or write-only. In that case,`,
    '# declare a second relationship with viewonly=True, and load and read that one.',
  ];
}

function loading(
  load: Load,
  joins: boolean,
  remarks = [...readingComment(load, '#'), ...unlessDynamic(load)],
): Suggestion {
  const loaderOf = (path: Path) => (joins && canJoin(load, path) ? 'joinedload' : 'selectinload');
  const loaders = [...new Set(load.paths.map(loaderOf))].sort();
  // Two options must agree on the loader of a leg that they share.
  const [loader = '', other] = loaders;
  if (other) return loading(load, false, remarks);
  const options = load.paths.map((path) => path.map(({ owner, name }) => `${loader}(${owner.type}.${name})`).join('.'));
  return withOptions(load, loader, loaders, options, ...remarks);
}

/**
 * The recipes that call the session. Each reads the call's result, so that on an AsyncSession a missing `await` raises
 * an error, where it would otherwise write nothing.
 */
function onSession(awaited: boolean): Pick<Cookbook, 'tally' | 'reload' | 'fetch' | 'insert' | 'update' | 'delete'> {
  const call = (method: string) => (awaited ? `(await session.${method})` : `session.${method}`);
  return {
    tally(kind, _load, rows) {
      if (!rows) return [];
      const key = attribute(rows);
      if (kind === 'exists') {
        const found = call(`scalars(select(${key})${among(rows)}.distinct())`);
        return [suggest('Collect the keys that have rows', `found = set(${found}.all())`)];
      }
      const counts = call(`execute(select(${key}, func.count())${among(rows)}.group_by(${key}))`);
      return [
        suggest('Count once, by group', [`counts = dict(${counts}.all())`, '# in the loop, read counts.get(key, 0)']),
      ];
    },
    reload(load, missing) {
      if (missing.length > 0) {
        const options = missing.map((field) => `undefer(${load.root.type}.${field})`);
        return [
          withOptions(load, 'Load the deferred columns at once, or add them to load_only()', ['undefer'], options),
        ];
      }
      // An AsyncSession takes this attribute, and does not pass it on.
      const setting = `${awaited ? 'session.sync_session' : 'session'}.expire_on_commit = False`;
      return [suggest('Keep objects loaded after a commit, if they may then be stale', setting, undefined)];
    },
    fetch: (rows) =>
      suggest(
        'One query for all keys',
        `rows = ${call(`scalars(select(${rows.entity.type})${among(rows)})`)}.unique().all()`,
      ),
    insert: ({ type }) =>
      suggest('One bulk INSERT', [
        '# rows is a list of dicts; without returning(), psycopg 3 sends a statement for each',
        'if rows:',
        `    inserted = ${call(`scalars(insert(${type}).returning(${type}), rows)`)}.unique().all()`,
      ]),
    // There is no `updateEach`: on psycopg2, a bulk UPDATE by primary key still sends a statement for each row.
    update(rows, fields) {
      const values = fields.map((field) => `${field}=${field}`).join(', ');
      const result = call(`execute(update(${rows.entity.type})${among(rows)}.values(${values}))`);
      return suggest('One UPDATE, as every row gets the same values', `updated = ${result}.rowcount`);
    },
    delete: (rows) =>
      suggest('One DELETE', `deleted = ${call(`execute(delete(${rows.entity.type})${among(rows)})`)}.rowcount`),
  };
}

export const sqlalchemy: Cookbook = {
  language: 'python',
  style: SNAKE,
  readAgain:
    'The instances had expired, as they do at a commit, so each is read again when it is next used. Read them before the commit, run their query again after it, or set expire_on_commit=False.',
  narrowing: 'A selectinload takes conditions through and_(), and the order of the relationship, but no limit.',
  cause: ({ form }, { owner, name, eager, guessed }) =>
    guessed || !(eager || form.startsWith('natural-key'))
      ? undefined
      : `${owner.type}.${name} ${eager ? 'is loaded eagerly by its lazy= setting' : 'refers to a column that is not the primary key'}.`,
  preload: (load) =>
    load.paths.every((path) => canJoin(load, path))
      ? [loading(load, true), loading(load, false)]
      : [loading(load, false)],
  split: (load) => [loading(load, false, ['# in place of any joinedload of these'])],
  keyAttribute: ({ owner, name }, key, targetKey) =>
    suggest('Read the key attribute', `${instanceOf(owner)}.${key}  # not ${instanceOf(owner)}.${name}.${targetKey}`),
  ...onSession(false),
  awaited: onSession(true),
  ifAwaited: '(on an AsyncSession)',
};
