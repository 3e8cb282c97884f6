import { describe, expect, test } from 'vitest';
import { author, authors, book, books, inTransaction, loop, SCHEMA, tagged } from '../support/library.js';
import { query, range, Simulation } from '../support/simulation.js';

const after = (statements, options, schema = SCHEMA) => new Simulation(schema).run(statements, options).findings();
const high = (findings) => findings.filter((finding) => finding.startsWith('high'));
const trace = (id) => `traceparent='00-${String(id).padStart(32, 'a')}-0123456789abcdef-01'`;

describe('traffic that only looks like a loop', () => {
  test('a hundred independent lookups', () => expect(after(range(100).map(author))).toEqual([]));

  test('a list, then requests for a few of its keys', () => {
    expect(after([books(range(40)), ...range(4).map(author)])).toEqual([]);
  });

  test('a list, then requests for its keys and many more', () => {
    expect(after([books(range(5)), ...range(50).map(author)])).toEqual([]);
    expect(high(after(inTransaction([books(range(5)), ...range(50).map(author)])))).toEqual([]);
  });

  test('a list, then a person opening each item', () => {
    expect(high(after(loop(range(5)), { pause: 400 }))).toEqual([]);
    expect(after(loop(range(5)), { pause: 8_000 })).toEqual([]);
  });

  test('a list, then a page for each of a few books, which loads its author', () => {
    const pages = range(3).flatMap((id) => [book(id, id), author(id)]);
    expect(after([books([1, 2, 3, 1, 2, 3]), ...pages])).toEqual([]);
  });

  test('a list, then a new connection for each lookup', () => {
    const simulation = new Simulation(SCHEMA).run(books(range(5)));
    for (const id of range(5)) {
      simulation.connect(id + 1);
      simulation.run(author(id), { connection: id + 1 });
    }
    expect(simulation.findings()).toEqual([]);
  });

  test('a list, then another program that connects and looks up its keys', () => {
    const lookups = (connectedAt) => {
      const simulation = new Simulation(SCHEMA).run(books(range(5)));
      simulation.connect(2, connectedAt);
      return simulation.run(range(5).map(author), { connection: 2 }).findings();
    };
    expect(lookups(0)).toEqual(['high n-plus-one authors 5']);
    expect(lookups(undefined)).toEqual(['medium n-plus-one authors 5']);
  });

  test('ids that overlap between unrelated tables', () => {
    const list = query(
      'SELECT id FROM reviews',
      [],
      range(20).map((id) => ({ id })),
    );
    const other = query(
      'SELECT book_id FROM reviews',
      [],
      range(20).map((id) => ({ book_id: id })),
    );
    for (const schema of [SCHEMA, SCHEMA.replace(/REFERENCES \w+/g, '')]) {
      expect(after([list, other, ...range(20).map(author)], {}, schema)).toEqual([]);
    }
  });

  test('every request loading its signed-in user', () => {
    const request = (page) => [author(1), query(`SELECT count(*) FROM reviews WHERE id > ${page}`, [], [{ count: 0 }])];
    expect(high(after([author(1), books([1, 1]), ...range(6).flatMap(request)]))).toEqual([]);
    expect(high(after([author(1), books([1, 1, 1]), ...range(3).flatMap(request)]))).toEqual([]);
  });

  test('polling a row that a list refers to', () => {
    expect(high(after([books([1, 1, 1]), ...range(20).map(() => author(1))]))).toEqual([]);
    expect(high(after([books([1, 1, 1]), ...range(3).map(() => author(1))], { pause: 60 }))).toEqual([]);
  });

  test('lookups that share only a tenant with the list', () => {
    const schema = `CREATE TABLE tenants (id int PRIMARY KEY);
      CREATE TABLE notes (id int PRIMARY KEY, tenant_id int REFERENCES tenants);
      CREATE TABLE files (id int PRIMARY KEY, tenant_id int REFERENCES tenants)`;
    const notes = query(
      'SELECT id, tenant_id FROM notes',
      [],
      range(12).map((id) => ({ id, tenant_id: 9 })),
    );
    const file = (id) => query('SELECT id FROM files WHERE tenant_id = $1 AND id = $2', [9, id], [{ id }]);
    expect(after([notes, ...range(12).map(file)], {}, schema)).toEqual([]);
  });

  test('a batch in chunks whose last holds one key', () => {
    expect(after([books(range(5)), authors([1, 2]), authors([3, 4]), authors([5])])).toEqual([]);
  });

  test('lineage never crosses two traces or two routes', () => {
    const list = [books(range(5))];
    const lookups = range(5).map(author);
    expect(after([...tagged(list, trace(1)), ...tagged(lookups, trace(2))])).toEqual([]);
    expect(after([...tagged(list, "route='/books'"), ...tagged(lookups, "route='/author'")])).toEqual([]);
  });
});

describe('loops that are easy to miss', () => {
  test('a loop of three, and of two', () => {
    expect(after(loop([4, 9, 2]))).toEqual(['high n-plus-one authors 3']);
    expect(after(loop([4, 9]))).toEqual(['medium n-plus-one authors 2']);
  });

  test('slow work between the lookups, where a transaction, a trace or the length leaves no doubt', () => {
    expect(after(inTransaction(loop(range(4))), { pause: 3_000 })).toEqual(['high n-plus-one authors 4']);
    expect(after(tagged(loop(range(4)), trace(1)), { pause: 9_000 })).toEqual(['high n-plus-one authors 4']);
    expect(after(loop(range(25)), { pause: 800 })).toEqual(['high n-plus-one authors 25']);
  });

  test('a loop right after independent lookups with the same statement', () => {
    expect(after([...range(30, 100).map(author), ...loop(range(3))])).toEqual(['high n-plus-one authors 3']);
  });

  test('the request before loaded the same rows properly', () => {
    expect(after([books(range(5)), authors(range(5)), ...loop(range(5))])).toEqual(['high n-plus-one authors 5']);
  });

  test('the same request many times is one finding, under one rule', () => {
    const simulation = new Simulation(SCHEMA).run(range(7).flatMap(() => loop(range(5))));
    expect(simulation.majorFindings()).toMatchObject([{ rule: 'n-plus-one', statements: 35, occurrences: 7 }]);
  });

  test('a loop that a pool moves to another connection for one key', () => {
    const simulation = new Simulation(SCHEMA).run(books(range(20)));
    for (const id of range(20)) simulation.run(author(id), { connection: id === 7 ? 2 : 1 });
    expect(simulation.findings()).toEqual(['high n-plus-one authors 20']);
  });

  test('a loop over some rows, in a transaction', () => {
    const odd = range(30).filter((id) => id % 2);
    expect(after(inTransaction([books(range(30)), ...odd.map(author)]))).toEqual(['high n-plus-one authors 15']);
  });

  test('a second loop over the same rows, after a long first one', () => {
    const reviews = (id) =>
      query('SELECT id FROM reviews WHERE book_id = $1', [id], [{ id: id * 2 }, { id: id * 2 + 1 }]);
    expect(after([...loop(range(3_000)), ...range(3_000, 1_000).map(reviews)], { pause: 2 })).toEqual([
      'high n-plus-one authors 3000',
      'high n-plus-one reviews 3000',
    ]);
  });

  test('a recursive walk down a tree', () => {
    const schema = 'CREATE TABLE nodes (id int PRIMARY KEY, parent_id int REFERENCES nodes)';
    const walk = (id) => {
      const children = id < 8 ? [2 * id, 2 * id + 1] : [];
      const rows = children.map((child) => ({ id: child }));
      return [query('SELECT id FROM nodes WHERE parent_id = $1', [id], rows), ...children.flatMap(walk)];
    };
    expect(after(walk(1), {}, schema)).toEqual(['high n-plus-one nodes 14']);
  });

  test('a reference that neither a constraint nor a name explains needs more keys', () => {
    const schema =
      'CREATE TABLE authors (id int PRIMARY KEY, name text); CREATE TABLE pets (id int PRIMARY KEY, finder_id int)';
    const pets = (ids) => [
      query(
        'SELECT finder_id FROM pets',
        [],
        ids.map((id) => ({ finder_id: id })),
      ),
      ...ids.map(author),
    ];
    expect(after(pets(range(3)), {}, schema)).toEqual(['medium n-plus-one authors 3']);
    expect(after(pets(range(8)), {}, schema)).toEqual(['high n-plus-one authors 8']);
  });

  test('with no catalog at all, names decide', () => {
    const simulation = new Simulation().run(loop(range(3)));
    expect(simulation.findings()).toEqual(['high n-plus-one authors 3']);
    expect(simulation.report().rules[0]).toMatchObject({ rule: 'eager-non-pk-join', state: 'blind' });
  });
});
