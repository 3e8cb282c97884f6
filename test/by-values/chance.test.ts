import { describe, expect, test } from 'vitest';
import { inTransaction } from '../support/library.js';
import { query, range } from '../support/simulation.js';
import { column, depot, MIXED, person, select, titles, version } from './fleet.js';

describe('no connection by chance', () => {
  const login = (name) => select([{ login: name, created_by: name }], 'staff WHERE login = $1', name);
  const created = (id) => [
    query('INSERT INTO trips DEFAULT VALUES RETURNING id', [], [{ id }]),
    query('SELECT * FROM scans WHERE about_id = $1', [id]),
  ];
  const seed = (id) =>
    query('INSERT INTO versions (name) SELECT $1 WHERE NOT EXISTS (SELECT FROM versions WHERE id = $2)', ['v', id]);
  const page = (at) => [person(1), query(`SELECT count(*) FROM trips WHERE id > ${at}`, [], [{ count: at }])];
  test.each([
    ['a locking counter', [select(column('lock_version', range(8)), 'trips'), ...range(8).map(version)]],
    ['small numbers out of order', [select(column('grade_id', [3, 1, 5, 2, 4]), 'trips'), ...range(5).map(version)]],
    [
      "a row's other numbers, where it refers to the table by name",
      [
        select(
          range(8).map((id) => ({ depot_id: 20 + id, grade_id: id })),
          'trips',
        ),
        ...range(8).map(depot),
      ],
    ],
    [
      'a blank string',
      [
        select([{ zone: '' }], 'staff'),
        ...range(2).map(() => query('SELECT 1 FROM web_sessions WHERE secret = $1', [''])),
      ],
    ],
    ['an audit column', ['a', 'b', 'c'].flatMap((name) => inTransaction([login(name), login(name)]))],
    [
      'a second spelling of the name that each request signs in with',
      range(8).flatMap((at) => [
        select([{ login: 'ann', lower_login: 'ann' }], 'staff WHERE lower_login = $1', 'ann'),
        version(at),
      ]),
    ],
    ['keys from RETURNING', [select(column('id', range(5)), 'versions'), ...range(5).flatMap(created)]],
    ['a seed script', [select(column('id', range(6)), 'versions'), ...range(6).map(seed)]],
    [
      'the signed-in user',
      [
        select(
          column(
            'payer_id',
            range(8).map(() => 1),
          ),
          'fines WHERE payer_id = $1',
          1,
        ),
        ...range(8).flatMap(page),
      ],
    ],
    [
      'validating two references',
      [
        select([{ payer_id: 4, payee_id: 4 }], 'fines'),
        ...range(2).map(() => query('SELECT 1 AS a FROM staff WHERE id = $1', [4], [{ a: 1 }])),
      ],
    ],
    [
      "an ORM's join from its link table",
      [
        query(
          'SELECT l.staff_id, d.id FROM staff_depots l JOIN depots d ON d.id = l.depot_id',
          [],
          [{ staff_id: 1, id: 2 }],
        ),
      ],
    ],
  ])('%s', (_, statements) => expect(titles(statements)).toEqual([]));
});

describe('what may be chance fails no build', () => {
  const save = (id) => query('INSERT INTO versions (name) VALUES ($1)', [`v${id}`]);
  const zones = range(80).map((at) => `zone ${at % 8}`);
  const byZone = (id) => query('SELECT * FROM scans WHERE about_kind = $1', [`zone ${id - 1}`]);
  const sameDriver = select(column('driver_id', new Array(12).fill(3)), 'trips');
  const listing = (at) => query(`SELECT * FROM ${['versions', 'scans', 'marks'][at % 3]} LIMIT 5 OFFSET $1`, [at]);
  const drivers = select(column('driver_id', MIXED), 'trips');
  test.each([
    [
      "the list's one key at the start of each later request",
      [sameDriver, ...range(12).flatMap((at) => [person(3), listing(at)])],
    ],
    [
      'the same, with one page for each of several items',
      [sameDriver, ...range(12).flatMap((at) => inTransaction([person(3), version(40 + at)]))],
    ],
    ["people who sign in in the list's order", [drivers, ...MIXED.flatMap((id, at) => [person(id), listing(at)])]],
    [
      'a script that checks one row before each save',
      [sameDriver, ...range(12).flatMap((id) => [person(3), ...(id % 6 === 3 ? [person(9)] : []), save(id)])],
    ],
    ['a few kinds among many rows, in another order', [select(column('zone', zones), 'staff'), ...MIXED.map(byZone)]],
    ['the same kinds in their own column', [select(column('about_kind', zones), 'scans'), ...MIXED.map(byZone)]],
    [
      'one key at uneven intervals',
      [
        sameDriver,
        ...range(12).flatMap((at) => [...range(at % 2 ? 1 : 9).map((id) => version(9 * at + id)), person(3)]),
      ],
    ],
    [
      'the same, between runs of one other question',
      [sameDriver, ...range(12).flatMap((at) => [...range(at % 2 ? 1 : 9).map(() => version(1)), person(3)])],
    ],
    [
      'a short run that goes on with a key that the list lacks',
      inTransaction([select(column('driver_id', [5, 2, 7]), 'trips'), ...[5, 2, 7, 9].map(person)]),
    ],
    [
      "two reads of one row's reference",
      inTransaction([person(4), select([{ driver_id: 4 }], 'trips WHERE id = $1', 1), person(4), person(4)]),
    ],
  ])('%s', (_, statements) => {
    expect(titles(statements).filter((it) => it.includes('->'))).toEqual([expect.stringMatching(/^medium /)]);
  });

  test('but a loop that reads the same besides in each round does', () => {
    const rounds = range(12).flatMap(() => [person(3), listing(0)]);
    expect(titles(sameDriver, rounds)).toContain('high trips.driver_id -> staff.id 12');
  });

  test("and one whose branches ask for each round's key", () => {
    const branch = (id, at) => query(`SELECT count(*) AS c${at % 4} FROM fines WHERE payer_id = $1`, [id]);
    const rounds = MIXED.flatMap((id, at) => [person(id), branch(id, at)]);
    expect(titles(drivers, rounds)).toContain('high trips.driver_id -> staff.id 8');
  });

  test('and a loop that saves in each round does', () => {
    const rounds = MIXED.flatMap((id) => inTransaction([person(id), save(id)]));
    expect(titles(select(column('driver_id', MIXED), 'trips'), rounds)).toEqual(['high trips.driver_id -> staff.id 8']);
  });
});

test('three keys out of order fail a build only in one transaction', () => {
  const statements = [select(column('driver_id', [2, 3, 1]), 'trips'), ...range(3).map(person)];
  expect(titles(statements)).toEqual(['medium trips.driver_id -> staff.id 3']);
  expect(titles(inTransaction(statements))).toEqual(['high trips.driver_id -> staff.id 3']);
});

test("an owner's id that two tables share is no parent, but for one lookup for each row", () => {
  const badges = query('SELECT * FROM badges WHERE depot_id = $1', [1], [{ id: 9 }]);
  const traced = (it) => ({ ...it, sql: `${it.sql} /*request_id='1'*/` });
  const request = (lookups) =>
    [select(column('depot_id', new Array(8).fill(1)), 'trips'), ...new Array(lookups).fill(badges)].map(traced);
  // The first lookup only links to the list, and the other four repeat it.
  expect(titles(request(5))).toEqual(['medium badges.depot_id 4']);
  expect(titles(request(8))).toEqual(['medium trips.depot_id -> badges.depot_id 8']);
});

test('three keys of a list, with a whole page around each lookup, are a loop only in one transaction', () => {
  const page = (id) => [person(id), ...range(15).map((at) => query(`SELECT count(*) AS c${at} FROM versions`))];
  const statements = [select(column('driver_id', [5, 2, 7]), 'trips'), ...[5, 2, 7].flatMap(page)];
  const drivers = (traffic) => titles(traffic).filter((title) => title.includes('staff'));
  expect(drivers(statements)).toEqual([]);
  expect(drivers(inTransaction(statements))).toEqual(['high trips.driver_id -> staff.id 3']);
});

test("a person's id that only its numbers connect with a table of things needs more keys to fail a build", () => {
  const lookups = (name) => [select(column(name, range(8)), 'trips'), ...range(8).map(version)];
  expect(titles(lookups('grade_id'))).toEqual(['high trips.grade_id -> versions.id 8']);
  expect(titles(lookups('reviewer_id'))).toEqual(['medium trips.reviewer_id -> versions.id 8']);
});

test("some of a column's kinds in another order, as a menu in the code asks for them, fail no build", () => {
  const kinds = ['news', 'wiki', 'files', 'boards', 'time', 'charts', 'issues', 'repos'];
  const list = select(column('about_kind', kinds), 'scans WHERE about_id = $1', 3);
  const asked = (names) => [list, ...names.map((it) => select([{ id: 1 }], 'scans WHERE about_kind = $1 LIMIT 1', it))];
  const loop = 'scans.about_kind -> scans.about_kind';
  expect(titles(asked(kinds.slice(1).sort()))).toEqual([`medium ${loop} 7`]);
  expect(titles(inTransaction(asked(kinds.slice(1).sort())))).toEqual([`high ${loop} 7`]);
  expect(titles(asked(kinds.slice(1)))).toEqual([`high ${loop} 7`]);
  expect(titles(asked(kinds.toSorted()))).toEqual([`high ${loop} 8`]);
});
