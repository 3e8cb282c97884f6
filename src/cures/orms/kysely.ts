import { type Cookbook, type Keyed, suggest } from '../cookbook.js';
import { SNAKE } from '../guessed-names.js';
import { NO_ROWS } from './javascript.js';
import { builderRecipes, ifAnyKeys } from './query-builders.js';

/** Kysely has the database's own names, which may hold any character. */
const literal = (name: string) => (/^\w+$/.test(name) ? `'${name}'` : JSON.stringify(name));

const amongKeys = ({ column }: Keyed) => `.where(${literal(column)}, 'in', keys)`;
const from = (rows: Keyed) => `db.selectFrom(${literal(rows.entity.table)})${amongKeys(rows)}`;

export const kysely: Cookbook = {
  language: 'typescript',
  style: SNAKE,
  ...builderRecipes(amongKeys),
  keyOfRow: ({ column }) => (/^[a-z_]\w*$/i.test(column) ? `row.${column}` : `row[${literal(column)}]`),
  preload: () => [],
  tally(_kind, _load, rows) {
    if (!rows) return [];
    const key = literal(rows.column);
    const query = `${from(rows)}\n  .select((eb) => [${key}, eb.fn.countAll().as('count')]).groupBy(${key}).execute()`;
    return [suggest('Count once, by group', [NO_ROWS, `const counts = ${ifAnyKeys(query)};`])];
  },
  fetch: (rows) =>
    suggest('One query for all keys', `const rows = ${ifAnyKeys(`${from(rows)}.selectAll().execute()`)};`),
};
