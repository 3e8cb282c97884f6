import { describe, expect, test } from 'vitest';
import { author, authors, book, books, loop, SCHEMA, tagged } from './library.js';
import { query, range, Simulation, seeded } from './simulation.js';

const frames = (...lines) => lines.map((line) => ({ file: 'app.py', line, function: `at${line}` }));
const stack = (...lines) => ({ path: String(lines), frames: frames(...lines) });

/** The statements as a hook would describe them. Each text has a line of its own, unless `from` gave it one. */
const within = (context, statements) =>
  statements.map((it) => ({
    ...it,
    context: {
      process: 'p',
      runtime: 'python',
      origin: 'app',
      stack: stack(it.sql.length, 1),
      ...context,
      ...it.context,
    },
  }));
const request = (id, statements, more) =>
  within({ unit: { id: `p ${id}`, kind: 'request' }, route: 'GET /books', ...more }, statements);
const from = (lines, statement, more) => ({ ...statement, context: { stack: stack(...lines), ...more } });
const titles = (statements, options) => new Simulation(SCHEMA).run(statements, options).titles();
const LOOP = 'books.author_id -> authors.id';

describe('a request is a unit', () => {
  test('a client that fetches a list and then each item is clean', () => {
    const items = range(30).flatMap((id) => request(id, [author(id)]));
    expect(titles([...request(0, [books(range(30))]), ...items])).toEqual([]);
  });

  test('a loop of three among concurrent requests is high, and counted exactly', () => {
    const requests = range(60).map((id) => request(id, id % 10 ? [author(1 + (id % 3))] : loop(range(3))));
    const simulation = new Simulation(SCHEMA).runConcurrently(requests, { random: seeded(1) });
    expect(simulation.titles()).toEqual([`high ${LOOP} 18`]);
  });

  test('no pause ends it, or casts doubt on it', () => {
    expect(titles(request(1, loop(range(3))), { pause: 3_600_000 })).toEqual([`high ${LOOP} 3`]);
  });

  test('a loop has the id that it has without hooks, also from two lines', () => {
    const schema = `${SCHEMA}; CREATE TABLE letters (id int PRIMARY KEY, from_id int REFERENCES authors, to_id int REFERENCES authors)`;
    const rows = range(4).map((id) => ({ from_id: id, to_id: 10 + id }));
    const lookups = rows.flatMap((row) => [from([7], author(row.from_id)), from([8], author(row.to_id))]);
    const hooked = request(1, [query('SELECT from_id, to_id FROM letters', [], rows), ...lookups]);
    const found = (statements) =>
      new Simulation(schema)
        .run(statements)
        .report()
        .findings.map(({ id, statements }) => [id, statements]);
    expect(found(hooked)).toHaveLength(1);
    expect(found(hooked)).toEqual(found(hooked.map((it) => ({ ...it, context: undefined }))));
  });

  test("a tag's route wins, and a budget for each unit sees what it would without hooks", () => {
    const statements = tagged(loop(range(3)), "route='/tagged'");
    const [hooked, bare] = [request(1, statements), statements].map((it) => new Simulation(SCHEMA).run(it).report());
    expect(hooked.findings[0].routes).toEqual(['/tagged']);
    expect(hooked.units).toEqual(bare.units);
  });
});

describe('one call site that repeats a lookup', () => {
  test('is a loop with no parent, and one wasted statement is medium', () => {
    expect(titles(request(1, [9, 4, 7].map(author)))).toEqual(['high authors.id 3']);
    expect(titles(request(1, [9, 4].map(author)))).toEqual(['medium authors.id 2']);
  });

  test('is none where each comes from a line of its own, or through a helper from one', () => {
    expect(titles(request(1, [books(range(4)), ...range(4).map((id) => from([10 + id], author(id)))]))).toEqual([]);
    expect(
      titles(
        request(
          1,
          range(4).map((id) => from([5, 10 + id], author(id))),
        ),
      ),
    ).toEqual([]);
  });

  test('is counted whole, with the keys that came from elsewhere', () => {
    expect(titles(request(1, [books(range(8)), ...[...range(8), 91, 92].map(author)]))).toEqual([`high ${LOOP} 10`]);
  });

  test('is one site though an await loses its callers, or a recursion deepens', () => {
    const resumed = range(4).map((id) => from(id === 1 ? [5, 20, 30] : [5], author(id), { runtime: 'node' }));
    const recursive = range(4).map((id) => from([5, ...range(id - 1).map(() => 6), 30], author(10 * id)));
    for (const statements of [resumed, recursive])
      expect(titles(request(1, statements))).toEqual(['high authors.id 4']);
  });

  test('gives the loop inside it a parent', () => {
    const statements = range(4).flatMap((id) => [book(id, 50 + id), author(50 + id)]);
    expect(titles(request(1, statements))).toEqual([`high ${LOOP} 4`, 'high books.id 4']);
  });

  const page = (sql, args) =>
    range(6).map((at) =>
      query(
        sql,
        args(at),
        range(3, 3 * at).map((id) => ({ id })),
      ),
    );
  const status = (name) => query('SELECT name FROM authors WHERE id = $1', [1], [{ name }]);
  test.each([
    ['paging by offset', page('SELECT id FROM books WHERE shelf = $1 LIMIT 3 OFFSET $2', (at) => [7, 3 * at])],
    ['paging by key', page('SELECT id FROM books WHERE id > $1 ORDER BY id LIMIT 3', (at) => [3 * at - 1])],
    [
      'paging by two keys',
      page('SELECT id FROM books WHERE shelf > $1 OR (shelf = $1 AND id > $2) LIMIT 3', (at) => [at, 3 * at]),
    ],
    ['ranges of a key', page('SELECT id FROM books WHERE id BETWEEN $1 AND $2', (at) => [3 * at, 3 * at + 2])],
    ['polling for a change', ['new', 'new', 'new', 'done'].map(status)],
    ['polling for work', range(6).map(() => query('SELECT id FROM reviews'))],
    ['chunks', [...range(4).map((at) => authors(range(3, 3 * at))), authors([99])]],
    [
      'reading back what was written',
      range(4).flatMap((id) => [query('UPDATE authors SET name = $1 WHERE id = $2', ['x', id]), author(id)]),
    ],
  ])('is not %s', (_, statements) => expect(titles(request(1, statements))).toEqual([]));
});

describe('outside a request', () => {
  const inTest = (id, statements, origin = 'app') =>
    within({ test: { id: `p ${id}`, name: `t${id}` }, origin }, statements);

  test("a test is a unit, and its fixture's results are no parent in it", () => {
    const lookups = range(3).map(author);
    expect(titles([...inTest(1, [books(range(3))], 'test'), ...inTest(1, lookups)])).toEqual([`high ${LOOP} 3`]);
    expect(titles([...inTest(1, [books(range(3))], 'setup'), ...inTest(1, lookups)])).toEqual(['medium authors.id 3']);
    expect(
      titles([...inTest(1, [books(range(3))]), ...range(3).flatMap((id) => inTest(1 + id, [author(id)]))]),
    ).toEqual([]);
  });

  test('a test that calls the app in a loop of its own fails nothing', () => {
    const create = (id) => [book(id, 50 + id), author(50 + id)];
    expect(titles(inTest(1, range(20).flatMap(create)))).toEqual([`medium ${LOOP} 20`, 'medium books.id 20'].sort());
  });

  test("a script's concurrent loops are not doubted for the same lookup on another line", () => {
    const ids = (at) => range(6, 6 * (at % 5));
    const single = (at) => [book(at, ids(at)[0]), from([9], author(ids(at)[0]))];
    const requests = range(40).map((at) => within({}, at % 2 ? loop(ids(at)) : single(at)));
    expect(new Simulation(SCHEMA).runConcurrently(requests, { random: seeded(1) }).titles()).toEqual([
      `high ${LOOP} 120`,
    ]);
  });

  test("in an unknown framework, lookups that share no caller with their list may be another handler's", () => {
    const lookups = (lines) => within({}, [books(range(5)), ...range(5).map((id) => from(lines, author(id)))]);
    expect(titles(lookups([7, 1]))).toEqual([`high ${LOOP} 5`]);
    expect(titles(lookups([7, 2]))).toEqual([`medium ${LOOP} 5`]);
  });

  test('a script needs a parent for a loop, in its own process, and no clock', () => {
    expect(titles(within({}, range(30).map(author)))).toEqual([]);
    expect(titles(within({}, loop(range(3))), { pause: 60_000 })).toEqual([`high ${LOOP} 3`]);
    expect(titles([...within({}, [books(range(3))]), ...within({ process: 'q' }, range(3).map(author))])).toEqual([]);
  });
});
