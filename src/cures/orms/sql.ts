import { type Cookbook, recipe } from '../cookbook.js';
import { type End, type Names, SNAKE } from '../names.js';

const on = (parent: End, child: End) =>
  child.columns.map((column, at) => `c.${column} = p.${parent.columns[at] ?? column}`).join(' AND ');
const link = (n: Names) => on(n.parent, n.child);

/** True for the rows whose key is among those bound. */
function amongKeys({ columns }: End): string {
  if (columns.length === 1) return `${columns[0]} = ANY($1)`;
  const row = (first: number) => `(${columns.map((_, at) => `$${first + at}`).join(', ')})`;
  return `(${columns.join(', ')}) IN (${row(1)}, ${row(1 + columns.length)} /*, ... */)`;
}

export const addIndex = recipe(
  'Index the lookup',
  ({ associations, child }) => {
    const lacking = associations.map(({ to }) => to).filter(({ key }) => key === 'unindexed');
    const statements = (lacking.length > 0 ? lacking : [child]).map(
      ({ table, columns }) => `CREATE INDEX ON ${table} (${columns.join(', ')});`,
    );
    return [...new Set(statements)];
  },
  'sql',
);

const join = recipe('Join it to the first query', (n) => [
  'SELECT p.*, c.*',
  `FROM ${n.parent.table} p`,
  `LEFT JOIN ${n.child.table} c ON ${link(n)};`,
]);
const batch = recipe(
  'Fetch all keys in one query',
  ({ child }) => `SELECT * FROM ${child.table} WHERE ${amongKeys(child)};`,
);
const keyColumn = recipe(
  'Select the key column',
  ({ parent }) => `SELECT ${parent.columns.join(', ')} FROM ${parent.table};`,
);
const once = recipe(
  'Run it once and keep the row',
  ({ child }) =>
    `SELECT * FROM ${child.table} WHERE ${child.columns.map((column, at) => `${column} = $${at + 1}`).join(' AND ')};`,
);
const perParent = (title: string, query: (from: string) => string) =>
  recipe(title, (n) => [
    `SELECT p.*, ${query(`FROM ${n.child.table} c WHERE ${link(n)}`)}`,
    `FROM ${n.parent.table} p;`,
  ]);

export const sql: Cookbook = {
  language: 'sql',
  style: SNAKE,
  forms: {
    'natural-key-lookup': [join, batch],
    'natural-key-join': [
      recipe(
        'Make the joined columns a key, if they are meant as one',
        ({ child }) => `ALTER TABLE ${child.table} ADD UNIQUE (${child.columns.join(', ')});`,
      ),
      keyColumn,
    ],
    'already-loaded': [join],
    'same-row': [once],
    'key-only': [keyColumn],
    'key-only-join': [keyColumn],
    'to-one': [join, batch],
    collection: [batch, join],
    count: [perParent('Count in the first query', (from) => `(SELECT count(*) ${from})`)],
    exists: [perParent('Ask in the first query', (from) => `EXISTS (SELECT ${from})`)],
    reload: [recipe('Select every column that is used', ({ child }) => `SELECT * FROM ${child.table};`), batch],
    'no-lineage': [batch],
    cartesian: [
      recipe('One query a collection', (n) =>
        n.associations.map(({ to }) => `SELECT * FROM ${to.table} WHERE ${amongKeys(to)};`),
      ),
      recipe('Or aggregate each collection', (n) => [
        'SELECT p.*,',
        n.associations
          .map(({ from, to }) => `  (SELECT json_agg(c) FROM ${to.table} c WHERE ${on(from, to)})`)
          .join(',\n'),
        `FROM ${n.parent.table} p;`,
      ]),
    ],
    insert: [
      recipe('Insert several rows at once', ({ child }) => [
        `INSERT INTO ${child.table} (${child.columns.join(', ')} /*, ... */)`,
        `VALUES (${child.columns.map((_, at) => `$${at + 1}`).join(', ')} /*, ... */) /*, one for each row */;`,
      ]),
    ],
    update: [
      recipe(
        'Update all keys at once',
        ({ child }) => `UPDATE ${child.table} SET some_column = some_value WHERE ${amongKeys(child)};`,
      ),
    ],
    delete: [recipe('Delete all keys at once', ({ child }) => `DELETE FROM ${child.table} WHERE ${amongKeys(child)};`)],
  },
};
