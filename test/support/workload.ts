import { makeStack } from '../../src/executions/origin.js';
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

/** The SQL that fills the tables, for traffic that goes to a real database. */
export const WORKLOAD_ROWS = ROWS.map(
  (rows, table) =>
    `INSERT INTO t${table} SELECT * FROM json_populate_recordset(NULL::t${table}, '${JSON.stringify(rows)}')`,
).join(';');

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

const stacks = new Map();

/** A stack of twelve frames, whose innermost is at some line of a page's view. */
function stackAt(page, line, outermost) {
  const path = `${page} ${line} ${outermost.file}:${outermost.line}`;
  const callers = range(10).map((at) => ({ file: `shop/layer${at}.py`, line: 10 * at, function: `call${at}` }));
  const own = { file: `shop/views/page${page}.py`, line, function: 'show' };
  if (!stacks.has(path))
    stacks.set(
      path,
      makeStack(path, [own, ...callers, outermost], () => false),
    );
  return stacks.get(path);
}

/** A page's statements as a hook describes them. A statement that repeats the one before it comes from the same line. */
export function hookedPage(statements, page, shared, outermost = { file: 'shop/urls.py', line: 1, function: 'route' }) {
  let [line, context] = [0, undefined];
  return statements.map((statement, at) => {
    if (statement.sql !== statements[at - 1]?.sql) {
      const stack = stackAt(page % PAGES, ++line, outermost);
      context = { process: 'p', runtime: 'python', library: 'django', origin: 'app', ...shared, stack };
    }
    return { ...statement, context };
  });
}

/** The same requests with a hook. */
export function hookedWorkload(count) {
  const { requests, looped } = workload(count);
  const unitOf = (at) => ({ unit: { id: `p/${at}`, kind: 'request' }, route: `GET /page${at % PAGES}` });
  return { requests: requests.map((statements, at) => hookedPage(statements, at, unitOf(at))), looped };
}

/**
 * Runs a suite of small tests with a hook, and gives how many statements are in loops. Each test has its own name and
 * call paths, and reads one of a page's lists in a transaction. Every third loops over it.
 */
export function runSuite(simulation, count) {
  const pages = workload(PAGES).requests;
  let looped = 0;
  for (const at of range(count, 0)) {
    const page = pages[at % PAGES];
    const lookups = page.slice(6).findIndex(({ sql }) => !sql.endsWith('id = $1 LIMIT 1'));
    const statements = [query('BEGIN'), ...page.slice(2, 6 + lookups), query('ROLLBACK')];
    const file = `tests/test_part${Math.floor(at / 50)}.py`;
    const test = { id: `p/${at}`, name: `${file}::test_case_${at}`, file };
    const outermost = { file, line: 1 + 10 * (at % 50), function: `test_case_${at}` };
    simulation.run(hookedPage(statements, at, { test }, outermost)).endUnit(test.id, 'test');
    stacks.clear();
    looped += lookups;
  }
  return looped;
}

/** Runs one job with so many call paths, of which every other one is a loop of three, and gives those loops' statements. */
export function runWideJob(simulation, paths) {
  const unit = { id: 'p/job', kind: 'job' };
  const statements = range(paths / 2, 0).flatMap((at) => {
    const table = at % TABLES;
    const [target] = targetsOf(table);
    const list = read(table, 'c1 = $1', [at], range(3, 1 + (at % 50)));
    const keys = list.rows.map((row) => row[`t${target}_id`]);
    return [list, ...keys.map((key) => read(target, 'id = $1 LIMIT 1', [key], [key]))];
  });
  simulation.run(hookedPage(statements, 0, { unit, route: 'job export' })).endUnit(unit.id, unit.kind);
  return (3 * paths) / 2;
}
