import { type Branch, type Cookbook, type Keyed, suggest, treeOf } from '../cookbook.js';
import { CAMEL } from '../guessed-names.js';
import type { Entity } from '../naming.js';
import { camel, wordsOf } from '../words.js';
import { findOptions, keyOfRow, NO_ROWS } from './javascript.js';
import { builderRecipes, ifAnyKeys } from './query-builders.js';

/** A table's constant. Apps name it after the table, and not after one of its rows. */
const tableOf = ({ type, table, guessed }: Entity) => (guessed ? camel(wordsOf(table)) : type);
const columnOf = ({ entity, field }: Keyed) => `${tableOf(entity)}.${field}`;
const amongKeys = (rows: Keyed) => `inArray(${columnOf(rows)}, keys)`;
const from = (rows: Keyed) => `.from(${tableOf(rows.entity)}).where(${amongKeys(rows)})`;

const relations = (branches: readonly Branch[]): string =>
  `with: { ${branches.map(({ leg, branches: inner }) => `${leg.name}: ${inner.length > 0 ? `{ ${relations(inner)} }` : 'true'}`).join(', ')} }`;

export const drizzle: Cookbook = {
  language: 'typescript',
  style: CAMEL,
  ...builderRecipes(amongKeys),
  keyOfRow,
  // Relations are optional in Drizzle, so one that had to be guessed most likely does not exist.
  preload: (load) =>
    load.paths.flat().some(({ guessed }) => guessed)
      ? []
      : [
          findOptions(load, `Or load the relation with db.query.${load.root.type}`, [
            `${relations(treeOf(load.paths))},`,
          ]),
        ],
  tally(_kind, _load, rows) {
    if (!rows) return [];
    const query = `db.select({ key: ${columnOf(rows)}, count: count() })\n  ${from(rows)}.groupBy(${columnOf(rows)})`;
    return [suggest('Count once, by group', [NO_ROWS, `const counts = ${ifAnyKeys(query)};`])];
  },
  fetch: (rows) => suggest('One query for all keys', `const rows = ${ifAnyKeys(`db.select()${from(rows)}`)};`),
};
