import { describe, expect, test } from 'vitest';
import { author, authors, book, books, loop, SCHEMA, tagged } from '../support/library.js';
import { query, range, Simulation, seeded } from '../support/simulation.js';
import { from, inTest, LOOP, request, titles, within } from './hooked.js';

const insert = (id) => ({ ...query('INSERT INTO authors (id, name) VALUES ($1, $2)', [id, `A${id}`]), rowCount: 1 });
const rename = (id) => ({ ...query('UPDATE authors SET name = $1 WHERE id = $2', ['x', id]), rowCount: 1 });

describe('a unit', () => {
  test('is never shared, so a client that fetches a list and then each item is clean', () => {
    const items = range(30).flatMap((id) => request(id, [author(id)]));
    expect(titles([...request(0, [books(range(30))]), ...items])).toEqual([]);
  });

  test('has its loop counted exactly among concurrent ones', () => {
    const requests = range(60).map((id) => request(id, id % 10 ? [author(1 + (id % 3))] : loop(range(3))));
    const simulation = new Simulation(SCHEMA).runConcurrently(requests, { random: seeded(1) });
    expect(simulation.titles()).toEqual([`high ${LOOP} 18`]);
  });

  test('is not ended by a pause', () => {
    expect(titles(request(1, loop(range(3))), { pause: 3_600_000 })).toEqual([`high ${LOOP} 3`]);
  });

  test("takes a tag's route before the hook's, and else the name that it ended with", () => {
    const simulation = new Simulation(SCHEMA).run(request(1, tagged(loop(range(3)), "route='/tagged'")));
    simulation.run(request(2, loop(range(3)), { route: undefined }));
    simulation.collector.event({ kind: 'unit-ended', id: 'p/2', unitKind: 'request', name: 'GET /late' });
    expect(simulation.report().findings[0].routes).toEqual(['/tagged', 'GET /late']);
  });

  test('that has ended takes no room from a long one', () => {
    const simulation = new Simulation(SCHEMA).run(request(0, [books(range(3)), author(1)]));
    for (const id of range(5_100)) {
      simulation.run(request(id, [author(id)]));
      simulation.collector.event({ kind: 'unit-ended', id: `p/${id}`, unitKind: 'request', failed: false });
    }
    expect(simulation.run(request(0, [author(2), author(3)])).titles()).toEqual([`high ${LOOP} 3`]);
  });
});

describe('a read from one call path', () => {
  const job = (id, statements) => within({ unit: { id: `p/${id}`, kind: 'job' } }, statements);
  const script = (_, statements) => within({}, statements);

  test.each([request, job, inTest, script])('is high from 3 times and medium at 2, with no parent (%#)', (unit) => {
    expect(titles(unit(1, [9, 4, 7].map(author)))).toEqual(['high authors.id 3']);
    expect(titles(unit(1, [9, 4].map(author)))).toEqual(['medium authors.id 2']);
    expect(titles(unit(1, [9, 9, 9].map(author)))).toEqual(['high authors.id 3']);
  });

  test('is a loop if it takes a lock, or follows a write of its row', () => {
    const locking = range(3).map((id) => ({ ...author(id), sql: `${author(id).sql} FOR SHARE` }));
    expect(titles(request(1, [books(range(3)), ...locking]))).toEqual([`high ${LOOP} 3`]);
    const rereading = range(4).flatMap((id) => [rename(id), author(id)]);
    expect(titles(request(1, rereading))).toEqual(['high authors.id 4', 'medium authors.id 4']);
  });

  test('is no loop where each comes from a line of its own, or through a helper from one', () => {
    const ownLines = range(4).map((id) => from([10 + id], author(id)));
    const throughHelper = range(4).map((id) => from([5, 10 + id], author(id)));
    expect(titles(request(1, [books(range(4)), ...ownLines]))).toEqual([]);
    expect(titles(request(1, throughHelper))).toEqual([]);
  });

  test('is one loop though an await loses its callers, or a recursion deepens', () => {
    const resumed = range(4).map((id) => from(id === 1 ? [5, 20, 30] : [5], author(id), { runtime: 'node' }));
    const recursive = range(4).map((id) => from([5, ...range(id - 1).map(() => 6), 30], author(10 * id)));
    for (const statements of [resumed, recursive])
      expect(titles(request(1, statements))).toEqual(['high authors.id 4']);
  });

  test.each([
    ['calls', (items) => `lower(name) IN (${items.map((it) => `lower(${it})`).join(', ')})`],
    ['rows', (items) => `(id, name) IN (${items.map((it) => `(${it}, 'a')`).join(', ')})`],
    ['alternatives', (items) => (items[1] ? `(${items.map((it) => `id = ${it}`).join(' OR ')})` : `id = ${items}`)],
  ])('is one statement whatever the length of its list of %s', (_, condition) => {
    const lookups = range(5).map((length) =>
      from(
        ['app.py:7 view loop'],
        query(`SELECT id FROM authors WHERE ${condition(range(length, 10 * length))} ORDER BY id`),
      ),
    );
    expect(titles(request(1, lookups))).toEqual([expect.stringMatching(/^high authors.* 5$/)]);
  });

  test('is counted whole in a process that outlasts its window', () => {
    const statements = within({}, loop(range(30_000)));
    expect(titles(statements)).toEqual([`high ${LOOP} 30000`]);
  });
});

describe('a cursor', () => {
  const through = (name, { sql, args, rows }, line) => [
    from([line], query(`DECLARE "${name}" NO SCROLL CURSOR WITH HOLD FOR ${sql}`, args)),
    ...[rows.slice(0, 2), rows.slice(2), []].map((part) => from([line + 1], query(`FETCH 2 FROM "${name}"`, [], part))),
    from([line + 2], query(`CLOSE "${name}"`)),
  ];

  test('gives a parent', () => {
    const statements = [...through('c1', books(range(4)), 5), ...range(4).map(author)];
    expect(titles(request(1, statements))).toEqual([`high ${LOOP} 4`]);
  });

  test('is one lookup, whatever its name and however many fetches it takes', () => {
    const statements = [books(range(4)), ...range(4).flatMap((id) => through(`c${id}`, author(id), 5))];
    expect(titles(request(1, statements))).toEqual([`high ${LOOP} 4`]);
  });
});

test('a write is medium from 3 times, and high from 10, or from 3 if a parent drives it', () => {
  expect(titles(request(1, range(2).map(insert)))).toEqual([]);
  expect(titles(request(1, range(9).map(insert)))).toEqual(['medium authors 9']);
  expect(titles(request(1, range(10).map(insert)))).toEqual(['high authors 10']);
  expect(titles(request(1, [books(range(3)), ...range(3).map(rename)]))).toEqual([`high ${LOOP} 3`]);
  expect(titles(request(1, [authors(range(3)), ...range(3).map(rename)]))).toEqual(['high authors.id 3']);
});

describe('the parent', () => {
  test('gives the id that the loop has without hooks, also from two lines', () => {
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

  test('may hold more keys than were asked for, or lack a few', () => {
    expect(titles(request(1, [books(range(30)), ...[3, 8, 20, 21].map(author)]))).toEqual([`high ${LOOP} 4`]);
    expect(titles(request(1, [books(range(8)), ...[...range(8), 91, 92].map(author)]))).toEqual([`high ${LOOP} 10`]);
  });

  test('may be the results of an outer loop', () => {
    const statements = range(4).flatMap((id) => [book(id, 50 + id), author(50 + id)]);
    expect(titles(request(1, statements))).toEqual([`high ${LOOP} 4`, 'high books.id 4']);
  });

  test('may come in pages, of which the first has a statement of its own', () => {
    const page = (at) => {
      const list = books(range(4, 10 * at));
      return [
        from([3], at === 1 ? list : { ...list, sql: `${list.sql} AND id > ${at} LIMIT 4` }),
        ...range(4, 10 * at).map(author),
      ];
    };
    expect(titles(request(1, range(3).flatMap(page)))).toEqual([`high ${LOOP} 12`]);
  });

  test('is not joined with lookups of its own table from the same line', () => {
    const schema = 'CREATE TABLE staff (id int PRIMARY KEY, boss_id int REFERENCES staff)';
    const list = query(
      'SELECT id, boss_id FROM staff',
      [],
      range(3).map((id) => ({ id, boss_id: 10 + id })),
    );
    const boss = (id) => query('SELECT id, boss_id FROM staff WHERE id = $1', [id], [{ id, boss_id: null }]);
    const statements = [list, ...range(3, 11).map(boss)].map((it) => from([7], it));
    expect(new Simulation(schema).run(request(1, statements)).findings()).toEqual(['high n-plus-one staff 3']);
  });

  test("is not a fixture's result", () => {
    const lookups = inTest(1, range(3).map(author));
    expect(titles([...inTest(1, [books(range(3))]), ...lookups])).toEqual([`high ${LOOP} 3`]);
    expect(titles([...inTest(1, [books(range(3))], { phase: 'setup' }), ...lookups])).toEqual(['high authors.id 3']);
  });

  test('is not a list that holds a few of the keys in no order, from code that has nothing to do with the loop', () => {
    const statements = [from([3], books(range(30))), ...[17, 4, 9].map((id) => from([8], author(id)))];
    expect(titles(request(1, statements))).toEqual(['high authors.id 3']);
  });

  test('is not a list whose rows merely share the one key', () => {
    const reviews = query(
      'SELECT id, book_id FROM reviews',
      [],
      range(3).map((id) => ({ id, book_id: 7 })),
    );
    const count = query('SELECT count(*) FROM reviews WHERE book_id = $1', [7], [{ count: 3 }]);
    expect(titles(request(1, [reviews, count, count, count]))).toEqual(['high reviews.book_id 3']);
  });

  test.each([
    ['eager-non-pk-join', 'while the parent runs', 'app.py:3 view'],
    ['n-plus-one', 'from a finder in a loop', 'app.py:4 view loop'],
  ])('makes a lookup by a natural key %s, if Hibernate sends it %s', (rule, _, frame) => {
    const schema = `CREATE TABLE items (id int PRIMARY KEY, sku text UNIQUE);
      CREATE TABLE lines (id int PRIMARY KEY, sku text REFERENCES items (sku))`;
    const rows = range(3).map((id) => ({ id, sku: `S-${id}` }));
    const lookups = rows.map((row) =>
      from([frame], query('SELECT id, sku FROM items WHERE sku = $1', [row.sku], [row])),
    );
    const statements = [from(['app.py:3 view'], query('SELECT id, sku FROM lines', [], rows)), ...lookups];
    const simulation = new Simulation(schema).run(request(1, statements, { library: 'hibernate' }));
    expect(simulation.findings()).toEqual([`high ${rule} items 3`]);
  });
});
