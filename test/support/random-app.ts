import { isMinor } from '../../src/places/rank.js';
import { inTransaction } from './library.js';
import { query, range, seeded } from './simulation.js';

// Applications drawn from a seed, which know the loops that they run. Every table counts from 1, and has a tenant, an
// author and a version, so that nearly any result holds nearly any key.

const NOUNS = ['user', 'vendor', 'brand', 'product', 'offer', 'review', 'answer', 'vote'];

class Draw {
  constructor(seed) {
    this.next = seeded(seed);
  }
  upTo = (most) => 1 + Math.floor(this.next() * most);
  oneOf = (items) => items[this.upTo(items.length) - 1];
  chance = (share) => this.next() < share;
  shuffled = (items) =>
    items
      .map((item) => [this.next(), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
}

function drawTables(draw) {
  const tables = [];
  for (const [at, noun] of NOUNS.entries()) {
    const targets = draw.shuffled(tables).slice(0, draw.upTo(2));
    const rows = range(8 + 6 * at + draw.upTo(10)).map((id) => ({
      id,
      ...Object.fromEntries(targets.map((it) => [it.key, draw.upTo(it.rows.length)])),
      tenant_id: 1,
      created_by_id: draw.upTo(4),
      lock_version: draw.upTo(9),
      title: `${noun} ${id}`,
    }));
    const table = { name: `${noun}s`, key: `${noun}_id`, targets, sources: [], rows };
    for (const target of targets) target.sources.push(table);
    tables.push(table);
  }
  return tables;
}

const schemaOf = (tables) => [
  'CREATE TABLE tenants (id int PRIMARY KEY, title text)',
  ...tables.map(
    ({ name, targets }) => `CREATE TABLE ${name} (id int PRIMARY KEY,
      ${targets.map((it) => `${it.key} int REFERENCES ${it.name},`).join(' ')}
      tenant_id int REFERENCES tenants, created_by_id int REFERENCES users, lock_version int, title text)`,
  ),
  'CREATE TABLE sessions (secret text PRIMARY KEY, user_id int REFERENCES users)',
];

/** The ways on from a table's rows. */
const pathsFrom = (table) => [
  ...table.targets.map((to) => ({ from: table, by: to.key, to, column: 'id' })),
  ...table.sources.map((to) => ({ from: table, by: 'id', to, column: table.key })),
];

function drawPage(draw, tables) {
  const table = draw.oneOf(tables);
  const paths = draw.shuffled(pathsFrom(table));
  const preload = draw.chance(0.4) ? paths.pop() : undefined;
  const body = paths.slice(0, draw.upTo(3) - 1).map((path) => ({
    ...path,
    twice: draw.chance(0.15),
    sometimes: draw.chance(0.15),
    inner: draw.chance(0.3) ? draw.oneOf(pathsFrom(path.to).filter(({ to }) => to !== table)) : undefined,
  }));
  const [size, order, sidebar] = [5 + draw.upTo(15), draw.oneOf(['id', 'title']), draw.oneOf(tables)];
  return {
    table,
    preload,
    body,
    size,
    order,
    sidebar,
    counts: draw.chance(0.5),
    resorts: draw.chance(0.15),
    stepByStep: draw.chance(0.3),
  };
}

class Request {
  statements = [];
  /** By title, the keys that each loop asked for. */
  loops = new Map();

  constructor(habits) {
    this.habits = habits;
    this.known = new Set();
  }

  send(sql, args, rows) {
    const statement = query(sql, args, rows);
    this.statements.push(...(this.habits.transactions === 'each' ? inTransaction([statement]) : [statement]));
  }

  read(name, where, args, rows) {
    const filter = this.habits.filtersTenant ? ` AND tenant_id = $${args.length + 1}` : '';
    const sql = `SELECT * FROM ${name} WHERE ${where.replace(/$| (?=ORDER)/, `${filter} `)}`;
    this.send(sql, filter ? [...args, 1] : args, rows);
  }

  follow({ from, by, to, column, twice, inner }, row) {
    const key = row[by];
    const name = `${to.name} ${column} ${key}`;
    if (this.habits.caches && this.known.has(name)) return;
    this.known.add(name);
    const title = `${from.name}.${by} -> ${to.name}.${column}`;
    const rows = to.rows.filter((it) => it[column] === key);
    for (const _ of range(twice && !this.habits.caches ? 2 : 1)) {
      this.read(to.name, `${column} = $1`, [key], rows);
      this.loops.set(title, [...(this.loops.get(title) ?? []), key]);
    }
    for (const found of inner ? rows : []) this.follow(inner, found);
  }

  open(user) {
    const { opens } = this.habits;
    const { id } = user;
    if (opens === 'session') this.send('SELECT user_id FROM sessions WHERE secret = $1', [`s${id}`], [{ user_id: id }]);
    if (!opens) return;
    this.read('users', 'id = $1', [id], [user]);
    this.known.add(`users id ${id}`);
  }

  list({ table, preload, body, size, order, counts, resorts, stepByStep }, draw) {
    const some = draw.shuffled(table.rows).slice(0, size);
    const rows = order === 'id' ? some.sort((a, b) => a.id - b.id) : some;
    this.read(table.name, `title LIKE $1 ORDER BY ${order}`, [`word ${draw.upTo(99)}`], rows);
    if (counts) this.send(`SELECT count(*) FROM ${table.name}`, [], [{ count: table.rows.length }]);
    if (preload) {
      const { by, to, column } = preload;
      const keys = [...new Set(rows.map((row) => row[by]))];
      const found = to.rows.filter((it) => keys.includes(it[column]));
      this.read(to.name, `${column} = ANY($1)`, [keys], found);
    }
    const inTurn = resorts ? draw.shuffled(rows) : rows;
    for (const steps of stepByStep ? body.map((step) => [step]) : [body])
      for (const row of inTurn)
        for (const step of steps) if (!step.sometimes || row.lock_version > 3) this.follow(step, row);
  }

  detail({ table }, draw) {
    const row = draw.oneOf(table.rows);
    this.read(table.name, 'id = $1', [row.id], [row]);
    for (const path of pathsFrom(table).slice(0, 2)) this.follow(path, row);
    this.loops.clear();
  }
}

/** An application's schema, and so many of its requests, each with its statements and its loops. */
export function randomApp(seed, count) {
  const draw = new Draw(seed);
  const tables = drawTables(draw);
  const pages = range(6).map(() => drawPage(draw, tables));
  const habits = {
    opens: draw.oneOf([undefined, 'user', 'session']),
    caches: draw.chance(0.5),
    filtersTenant: draw.chance(0.3),
    transactions: draw.oneOf([undefined, undefined, 'request', 'each']),
  };
  const requests = range(count).map(() => {
    const [request, page] = [new Request(habits), draw.oneOf(pages)];
    request.open(tables[0].rows[draw.upTo(2) - 1]);
    if (draw.chance(0.6)) request.list(page, draw);
    else request.detail(page, draw);
    const { name, rows } = page.sidebar;
    if (draw.chance(0.3)) request.read(name, 'title > $1 ORDER BY id LIMIT 6', ['a'], rows.slice(0, 6));
    const { statements, loops } = request;
    return { statements: habits.transactions === 'request' ? inTransaction(statements) : statements, loops };
  });
  return { schema: schemaOf(tables).join(';'), habits, requests };
}

/** How a report compares with what the requests did. A loop is due once it has asked for four keys in one request. */
export function marked(requests, { findings }) {
  const [sent, due] = [new Map(), new Map()];
  for (const [title, keys] of requests.flatMap(({ loops }) => [...loops]))
    for (const counts of new Set(keys).size < 4 ? [sent] : [sent, due])
      counts.set(title, (counts.get(title) ?? 0) + keys.length);
  const found = findings.filter(({ title }) => due.has(title));
  const others = findings.filter((it) => !isMinor(it) && !sent.has(it.title));
  return {
    loops: due.size,
    found: found.length,
    high: found.filter(({ confidence }) => confidence === 'high').length,
    counted: found.filter(({ title, statements }) => statements >= due.get(title) && statements <= sent.get(title))
      .length,
    falseHigh: others.filter(({ confidence }) => confidence === 'high').length,
    falseMedium: others.filter(({ confidence }) => confidence === 'medium').length,
  };
}

export const sumOf = (marks) =>
  Object.fromEntries(Object.keys(marks[0]).map((name) => [name, marks.reduce((sum, it) => sum + it[name], 0)]));

/** Each request's statements, with a trace id on all but those that drivers leave bare. */
export const traced = (requests) =>
  requests.map(({ statements }, at) =>
    statements.map((it) => (it.sql.startsWith('SELECT') ? { ...it, sql: `${it.sql} /*request_id='${at}'*/` } : it)),
  );
