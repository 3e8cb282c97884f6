import { type Branch, type Cookbook, isNotDeleted, type Keyed, multiplies, suggest, treeOf } from '../cookbook.js';
import { CAMEL } from '../guessed-names.js';
import { findOptions, keyAttribute, keyOfRow, NO_ROWS, SAME_VALUES } from './javascript.js';

/** A column that only a relation maps is named by its path, such as `author.id`. */
const among = ({ field }: Keyed) => field.split('.').reduceRight((inner, name) => `{ ${name}: ${inner} }`, 'In(keys)');

const relations = (branches: readonly Branch[]): string =>
  `{ ${branches.map(({ leg, branches: inner }) => `${leg.name}: ${inner.length > 0 ? relations(inner) : 'true'}`).join(', ')} }`;

const BY_QUERY = "relationLoadStrategy: 'query',";

export const typeorm: Cookbook = {
  language: 'typescript',
  style: CAMEL,
  keyOfRow,
  implies: isNotDeleted,
  cause: (_finding, { owner, name, eager }) =>
    eager ? `${owner.type}.${name} is mapped with eager: true.` : undefined,
  preload(load) {
    const { paths, query } = load;
    const joinsAnother = paths.flat().some(({ many }) => many) && query.tables.length > 1;
    const separately = multiplies(paths) || joinsAnother || query.locks;
    return [
      findOptions(load, 'Load the relation in the find', [
        `relations: ${relations(treeOf(paths))},`,
        ...(separately ? [BY_QUERY] : []),
      ]),
    ];
  },
  split: (load) => [findOptions(load, 'One query a relation', [BY_QUERY], '')],
  tally: (_kind, _load, rows) =>
    rows
      ? [
          suggest('Count once, by group', [
            NO_ROWS,
            `const counts = await manager.createQueryBuilder(${rows.entity.type}, 'c')`,
            `  .select('c.${rows.field}', 'key').addSelect('COUNT(*)', 'count')`,
            `  .where('c.${rows.field} = ANY(:keys)', { keys })`,
            `  .groupBy('c.${rows.field}').getRawMany();`,
          ]),
        ]
      : [],
  fetch: (rows) =>
    suggest('One query for all keys', `const rows = await manager.findBy(${rows.entity.type}, ${among(rows)});`),
  keyAttribute: (hop, key, targetKey) => (key.includes('.') ? undefined : keyAttribute?.(hop, key, targetKey)),
  insert: ({ type }) => suggest('One insert', `await manager.insert(${type}, rows);`),
  update: (rows, fields) =>
    suggest(
      `One update, ${SAME_VALUES}`,
      `await manager.update(${rows.entity.type}, ${among(rows)}, { ${fields.join(', ')} });`,
    ),
  delete: (rows) => suggest('One delete', `await manager.delete(${rows.entity.type}, ${among(rows)});`),
};
