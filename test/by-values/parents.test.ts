import { describe, expect, test } from 'vitest';
import { inTransaction } from '../support/library.js';
import { query, range, Simulation } from '../support/simulation.js';
import { column, finesOf, MIXED, person, run, SCHEMA, select, session, titles, version } from './fleet.js';

describe('the right parent, once', () => {
  test("not an earlier request's list, though that has the keys in the loop's order", () => {
    const [earlier, own] = [select(column('payer_id', range(8)), 'fines'), select(column('driver_id', MIXED), 'trips')];
    expect(titles(earlier, own, range(8).map(person))).toEqual(['high trips.driver_id -> staff.id 8']);
  });

  test('nor any result from before the last check of a session', () => {
    expect(titles(session, select(column('driver_id', range(4)), 'trips'), session, range(4).map(person))).toEqual([]);
  });

  test('not a prefetch for the same keys', () => {
    const prefetch = select(column('staff_id', MIXED), 'badges WHERE staff_id = ANY($1)', MIXED);
    expect(titles(select(column('driver_id', MIXED), 'trips'), prefetch, MIXED.map(finesOf))).toEqual([
      'high trips.driver_id -> fines.payer_id 8',
    ]);
  });

  test('nor one whose reference is as good as that of the list', () => {
    const prefetch = select(column('staff_id', MIXED), 'badges WHERE staff_id = ANY($1)', MIXED);
    expect(titles(select(column('driver_id', MIXED), 'trips'), prefetch, MIXED.map(person))).toEqual([
      'high trips.driver_id -> staff.id 8',
    ]);
  });

  test('nor another loop over the same keys, where both skip some rows', () => {
    const staff = select(column('id', range(10)), 'staff');
    const badge = (id) => select([{ id: 50 + id, staff_id: id }], 'badges WHERE staff_id = $1', id);
    expect(
      titles(
        staff,
        [2, 3, 5, 6, 8, 10].flatMap((id) => [badge(id), finesOf(id)]),
      ),
    ).toEqual(['high staff.id -> badges.staff_id 6', 'high staff.id -> fines.payer_id 6']);
  });

  test('a body that asks twice is one loop, though a prefetch holds the keys for the second half', () => {
    const prefetch = select(column('staff_id', MIXED), 'badges WHERE staff_id = ANY($1)', MIXED);
    const twice = MIXED.flatMap((id) => [finesOf(id), finesOf(id)]);
    expect(titles(select(column('id', MIXED), 'staff'), prefetch, twice)).toEqual([
      'high staff.id -> fines.payer_id 16',
    ]);
  });

  test('a loop that skips rows and keeps no cache is counted to its end', () => {
    const keys = [1, 2, 1, 3, 4, 2, 1, 2];
    expect(titles(select(column('driver_id', [...keys, 3, 4]), 'trips'), keys.map(person))).toEqual([
      'high trips.driver_id -> staff.id 8',
    ]);
  });

  test('also where it begins with each key once, and its rounds are uneven', () => {
    const keys = [1, 2, 3, 2, 1, 3, 3, 1, 2];
    const rounds = keys.flatMap((id, at) => [person(id), ...(at === 4 ? range(2).map(version) : [])]);
    expect(titles(select(column('driver_id', [...keys, 3, 1]), 'trips'), rounds)).toEqual([
      'high trips.driver_id -> staff.id 9',
    ]);
  });

  test('but not on into a later request for a key that it passed over', () => {
    const others = range(12).map((at) => query(`SELECT count(*) AS n${at} FROM versions`));
    const loop = MIXED.filter((id) => id !== 2).map(person);
    expect(titles(select(column('driver_id', MIXED), 'trips'), loop, others, person(2))).toEqual([
      'high trips.driver_id -> staff.id 7',
    ]);
  });

  describe('a second column', () => {
    const fines = (payees) =>
      select(
        MIXED.map((id, at) => ({ payer_id: id, payee_id: payees[at] })),
        'fines',
      );

    test("is not named for the next request's user", () => {
      expect(titles(fines([5, 9, 2, 5, 7, 2, 5, 7]), MIXED.map(person), person(9))).toEqual([
        'high fines.payer_id -> staff.id 8',
      ]);
    });

    test('is named for one key, where that was looked up with its row', () => {
      expect(titles(fines(MIXED.map(() => 9)), [5, 9, ...MIXED.slice(1)].map(person))).toEqual([
        'high fines.payer_id, fines.payee_id -> staff.id 9',
      ]);
    });
  });

  test('not parent_id where the loop runs over id', () => {
    const rows = range(12).map((id) => ({ id, parent_id: id === 1 ? null : id - 1 }));
    const trips = (id) =>
      query(
        'SELECT t.id, t.note FROM trips t JOIN depots d ON d.id = t.depot_id WHERE d.id = $1',
        [id],
        [{ id: 90 + id, note: '' }],
      );
    expect(titles(select(rows, 'depots'), range(12).map(trips))).toEqual(['high depots.id -> trips.depot_id 12']);
  });

  test('a batch by key, where each row is then joined to what it refers to', () => {
    const sql = 'SELECT s.id, s.login FROM staff s JOIN trips t ON t.driver_id = s.id WHERE t.id IN ($1)';
    const drivers = MIXED.map((id) => query(sql, [id], [{ id: 50, login: 'a' }]));
    expect(titles(select(column('id', MIXED), 'trips WHERE id = ANY($1)', MIXED), drivers)).toEqual([
      'high trips.driver_id -> staff.id 8',
    ]);
  });

  test('not for sure the id of a row that was numbered in step with the key that it was fetched by', () => {
    const badge = (id) => select([{ id }], 'badges WHERE staff_id = $1', id);
    const graded = (id) => query('SELECT * FROM trips WHERE grade_id = $1', [id]);
    expect(titles(select(column('payer_id', MIXED), 'fines'), MIXED.map(badge), MIXED.map(graded))).toEqual([
      'high fines.payer_id -> badges.staff_id 8',
      'medium badges.id -> trips.grade_id 8',
    ]);
  });

  test.each(['user_id', 'uid'])('not a link table whose name ends as the one that %s refers to', (key) => {
    const schema = `CREATE TABLE users (id int PRIMARY KEY); CREATE TABLE crew_users (id int PRIMARY KEY, ${key} int);
      CREATE TABLE notes (id int PRIMARY KEY, ${key} int)`;
    const notesOf = (id) => query(`SELECT * FROM notes WHERE ${key} = $1`, [id]);
    const lists = ['users', 'crew_users'].map((table) => select(column('id', MIXED), table));
    expect(new Simulation(schema).run([...lists, ...MIXED.map(notesOf)]).titles()).toEqual([
      `high users.id -> notes.${key} 8`,
    ]);
  });

  test('a child loop inside one whose keys came from elsewhere', () => {
    const trip = (id) => [select([{ id: 500 + id, driver_id: id }], 'trips WHERE id = $1', 500 + id), person(id)];
    expect(titles(inTransaction(range(12).flatMap(trip)))).toEqual([
      'medium trips.driver_id -> staff.id 12',
      'medium trips.id 12',
    ]);
  });

  test('a child loop behind a re-read of each row', () => {
    const rows = MIXED.flatMap((id) => [select([{ id }], 'staff WHERE id = $1 LIMIT 1', id), finesOf(id)]);
    expect(titles(select(column('id', MIXED), 'staff'), rows)).toContain('high staff.id -> fines.payer_id 8');
  });
});

test.each([0.2, 45])('one key for each of several rows is no poll, with %d ms between its lookups', (pause) => {
  const rows = select(column('driver_id', new Array(8).fill(3)), 'trips');
  expect(new Simulation(SCHEMA).run([rows, ...range(8).map(() => person(3))], { pause }).findings()).toEqual([
    'high redundant-fk-fetch staff 8',
  ]);
});

test('a loop is called what it is', () => {
  const described = (...statements) =>
    run(...statements)
      .majorFindings()
      .map(({ form, traits }) => [form, ...traits].join(' '));
  const list = select(column('id', MIXED), 'staff');
  const probe = (id) =>
    query(
      'SELECT b.id FROM badges b WHERE b.depot_id = $1 AND b.staff_id = $2 FETCH FIRST 1 ROWS ONLY',
      [1, id],
      [{ id }],
    );
  expect(described(list, MIXED.map(probe))).toEqual(['exists']);
  expect(described(list, MIXED.map(finesOf))).toEqual(['collection unindexed']);
  const shout = (id) => query('SELECT upper(login) FROM staff WHERE id = $1', [id], [{ upper: `L${id}` }]);
  expect(described(select(column('driver_id', MIXED), 'trips'), MIXED.map(shout))).toEqual(['to-one']);
  const own = select(column('payee_id', MIXED), 'fines WHERE payer_id = $1', 50);
  expect(described(select([{ id: 50 }], 'staff WHERE login = $1', 'me'), own, MIXED.map(person))).toEqual(['to-one']);
});

describe('a test for a row, however it is spelt', () => {
  const finding = (sql, ...args) => {
    const lookups = MIXED.map((id) => query(`SELECT ${sql}`, [id, ...args], [{ answer: 1 }]));
    return run(select(column('id', MIXED), 'staff'), lookups).majorFindings()[0];
  };
  const from = 'FROM fines WHERE payer_id = $1';
  test.each([
    [`count(*) > $2 ${from}`, [0], 'exists'],
    [`count(id) >= $2 ${from}`, [1], 'exists'],
    [`CASE WHEN count(id) > $2 THEN true ELSE false END ${from}`, [0], 'exists'],
    [`count(*) > $2 ${from}`, [5], 'count'],
    [`sum(payee_id), count(*) ${from}`, [], 'collection'],
    [`count(payee_id) > $2 ${from}`, [0], 'count'],
    [`count(*) FILTER (WHERE payee_id IS NULL) > $2 ${from}`, [0], 'count'],
  ])('%s with %j is a %s, under the id of a count', (sql, args, form) => {
    expect(finding(sql, ...args)).toMatchObject({ form, id: finding(`count(*) ${from}`).id });
  });

  test.each([
    [`NOT EXISTS (SELECT ${from})`, []],
    [`CASE WHEN EXISTS (SELECT ${from}) THEN $2 ELSE $3 END`, [1, 0]],
  ])('%s has the id of a plain read', (sql, args) => {
    expect(finding(sql, ...args)).toMatchObject({ form: 'exists', id: finding(`* ${from}`).id });
  });
});

test('a finding gives its evidence in words, and the doubt last', () => {
  const statements = [select(column('driver_id', range(4)), 'trips'), ...range(4).map(person)];
  const [{ evidence }] = new Simulation(SCHEMA).run(statements, { pause: 400 }).majorFindings();
  expect(evidence.reasons).toEqual([
    'A declared foreign key connects the columns.',
    'All 4 keys in the earlier result were looked up one by one, in the order of its rows.',
    'The statements ran on one connection.',
    'The lookups came slowly enough to be separate requests.',
  ]);
});
