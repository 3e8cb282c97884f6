import { query, range, seeded } from './simulation.js';

// A made-up application with the traits of real ones: wide rows, hundreds of statements, and small ids in every table,
// so that most results hold most keys.

const TABLES = 40;
const PAGES = 30;
const FILLERS = 18;

/** Each table refers to the next three. */
const targetsOf = (table) => range(3).map((step) => (table + step) % TABLES);

export const WORKLOAD_SCHEMA = [
  'CREATE TABLE sessions (secret text PRIMARY KEY, t0_id int)',
  ...range(TABLES, 0).map((table) => {
    const fillers = range(FILLERS).map((at) => `c${at} ${at % 2 ? 'int' : 'text'}`);
    return `CREATE TABLE t${table} (id int PRIMARY KEY, ${targetsOf(table).map((it) => `t${it}_id int`)}, ${fillers})`;
  }),
].join(';');

function rowOf(table, id) {
  const references = targetsOf(table).map((target, at) => [`t${target}_id`, 1 + ((id * (7 + 4 * at) + table) % 29)]);
  const fillers = range(FILLERS).map((at) => [`c${at}`, at % 2 ? (id * at) % 5 : `text ${at} ${id % 9}`]);
  return Object.fromEntries([['id', id], ...references, ...fillers]);
}

const ROWS = range(TABLES, 0).map((table) => range(60, 0).map((id) => rowOf(table, id)));
const read = (table, where, args, ids) =>
  query(
    `SELECT * FROM t${table} WHERE ${where}`,
    args,
    ids.map((id) => ROWS[table][id]),
  );

/** Every page shows five lists with a preload and a count each, and looks up some rows. Every third also loops. */
function pageOf(page, random) {
  const id = () => 1 + Math.floor(random() * 29);
  const statements = [
    query('SELECT t0_id FROM sessions WHERE secret = $1', [`s${id()}`], [{ t0_id: 1 }]),
    read(0, 'id = $1', [1], [1]),
  ];
  let looped = 0;
  for (const part of range(5, 0)) {
    const table = (page * 7 + part * 8) % TABLES;
    const [preloaded, lazy, other] = targetsOf(table);
    const list = read(
      table,
      `c${1 + 2 * (page % 9)} = $1 ORDER BY c${1 + part} LIMIT 20`,
      [part],
      range(8 + (page % 13), id()),
    );
    const keys = [...new Set(list.rows.map((row) => row[`t${preloaded}_id`]))];
    const one = id();
    statements.push(
      list,
      read(preloaded, 'id = ANY($1)', [keys], keys),
      query(`SELECT count(*) FROM t${table} WHERE c${1 + (page % FILLERS)} IS NULL`, [], [{ count: id() }]),
      read(other, `id = $1 AND c${2 + 2 * part} <> $2`, [one, ''], [one]),
    );
    if (page % 3 > 0 || part > 1) continue;
    statements.push(
      ...list.rows.map((row) => read(lazy, 'id = $1 LIMIT 1', [row[`t${lazy}_id`]], [row[`t${lazy}_id`]])),
    );
    looped += list.rows.length;
  }
  return { statements, looped };
}

/** So many requests, each a list of statements, and how many statements in all are in loops. */
export function workload(count, seed = 1) {
  const random = seeded(seed);
  const pages = range(count, 0).map((at) => pageOf(at % PAGES, random));
  return { requests: pages.map(({ statements }) => statements), looped: pages.reduce((sum, it) => sum + it.looped, 0) };
}
