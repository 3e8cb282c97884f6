import { describe, expect, test } from 'vitest';
import { inTransaction, tagged } from './library.js';
import { query, range, Simulation } from './simulation.js';

const SCHEMA = `
  CREATE TABLE staff (id int PRIMARY KEY, login text UNIQUE, created_by text, zone text);
  CREATE TABLE staff_aud (id int, rev int, login text, PRIMARY KEY (id, rev));
  CREATE TABLE web_sessions (secret text PRIMARY KEY, staff_id int);
  CREATE TABLE depots (id int PRIMARY KEY, parent_id int REFERENCES depots, name text, lft int, rgt int, path text);
  CREATE TABLE photos (id uuid PRIMARY KEY);
  CREATE TABLE versions (id int PRIMARY KEY, name text);
  CREATE TABLE trips (id int PRIMARY KEY, driver_id int REFERENCES staff, depot_id int REFERENCES depots, lock_version int,
    grade_id int, crew int[], extra jsonb, note text, day date);
  CREATE TABLE fines (id int PRIMARY KEY, payer_id int REFERENCES staff, payee_id int REFERENCES staff);
  CREATE TABLE badges (id int PRIMARY KEY, staff_id int REFERENCES staff, depot_id int REFERENCES depots, UNIQUE (depot_id, staff_id));
  CREATE TABLE scans (id int PRIMARY KEY, about_kind text, about_id int);
  CREATE TABLE marks (id int PRIMARY KEY, genus text, res_id int, item_type text, item int);
  CREATE TABLE staff_depots (staff_id int REFERENCES staff, depot_id int REFERENCES depots)`;

/** `SELECT` of the rows' columns, then `rest`. */
const select = (rows, rest, ...args) => query(`SELECT ${Object.keys(rows[0]).join(', ')} FROM ${rest}`, args, rows);
const column = (name, values) => values.map((value) => ({ [name]: value }));
const byId = (table) => (id) => select([{ id, name: `N${id}` }], `${table} WHERE id = $1`, id);
const person = (id) => select([{ id, login: `L${id}` }], 'staff WHERE id = $1', id);
const [depot, version] = ['depots', 'versions'].map(byId);
const finesOf = (id) => query('SELECT * FROM fines WHERE payer_id = $1', [id]);
const session = select([{ staff_id: 77 }], 'web_sessions WHERE secret = $1', 's3');
const MIXED = [5, 2, 7, 1, 8, 3, 6, 4];

const run = (...statements) => new Simulation(SCHEMA).run(statements.flat());
const titles = (...statements) => run(...statements).titles();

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

  test('a child loop behind a re-read of each row', () => {
    const rows = MIXED.flatMap((id) => [select([{ id }], 'staff WHERE id = $1 LIMIT 1', id), finesOf(id)]);
    expect(titles(select(column('id', MIXED), 'staff'), rows)).toContain('high staff.id -> fines.payer_id 8');
  });
});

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
      'a blank string',
      [
        select([{ zone: '' }], 'staff'),
        ...range(2).map(() => query('SELECT 1 FROM web_sessions WHERE secret = $1', [''])),
      ],
    ],
    ['an audit column', ['a', 'b', 'c'].flatMap((name) => inTransaction([login(name), login(name)]))],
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
  test.each([
    [
      'a script that checks one row before each save',
      [sameDriver, ...range(12).flatMap((id) => [person(3), ...(id % 6 === 3 ? [person(9)] : []), save(id)])],
    ],
    ['a few kinds among many rows, in another order', [select(column('zone', zones), 'staff'), ...MIXED.map(byZone)]],
    [
      'a short run that goes on with a key that the list lacks',
      inTransaction([select(column('driver_id', [5, 2, 7]), 'trips'), ...[5, 2, 7, 9].map(person)]),
    ],
    [
      "two reads of one row's reference",
      inTransaction([person(4), select([{ driver_id: 4 }], 'trips WHERE id = $1', 1), person(4), person(4)]),
    ],
  ])('%s', (_, statements) => expect(titles(statements)).toEqual([expect.stringMatching(/^medium /)]));

  test('but a loop that saves in each round does', () => {
    const rounds = MIXED.flatMap((id) => inTransaction([person(id), save(id)]));
    expect(titles(select(column('driver_id', MIXED), 'trips'), rounds)).toEqual(['high trips.driver_id -> staff.id 8']);
  });
});

test.each([
  [0.2, 'redundant-fk-fetch'],
  [300, 'n-plus-one'],
])('rows that were listed %d ms before the parent give %s', (pause, rule) => {
  const everyone = select(
    range(8).map((id) => ({ id, login: `L${id}` })),
    'staff',
  );
  const loop = [select(column('driver_id', MIXED), 'trips'), ...MIXED.map(person)];
  expect(new Simulation(SCHEMA).run(everyone, { pause }).run(loop).findings()).toEqual([`high ${rule} staff 8`]);
});

describe('keys that are hard to follow', () => {
  const crews = MIXED.map((id) => [id, 20 + id]);
  const batch = (ids) => select(column('id', ids), 'staff WHERE id = ANY($1)', ids);
  const scans = MIXED.flatMap((id) => [
    { about_kind: 'D', about_id: id },
    { about_kind: 'V', about_id: 40 + id },
  ]);
  const past = (id) => query('SELECT * FROM staff_aud WHERE id = $1 AND rev <= $2', [id, 3]);
  const either = (id) => query('SELECT * FROM fines WHERE payee_id IS NULL OR payer_id = $1', [id]);
  const between = (id) =>
    query('SELECT * FROM fines WHERE (payer_id = $1 AND payee_id = $2) OR (payer_id = $2 AND payee_id = $1)', [77, id]);
  const lists = MIXED.map((id) => (id % 2 ? [id] : [id, 20 + id]));
  const uuid = (id) => `0b1f6c5e-7d24-4a39-8c10-${String(id).padStart(12, '0')}`;
  const photos = (ids) => select(column('id', ids.map(uuid)), 'photos WHERE id = ANY($1)', ids.map(uuid));
  const albums = crews.map((ids) => ({ extra: { album: ids.map(uuid) } }));
  const below = (id) => query('SELECT id FROM depots WHERE lft > $1 AND rgt < $2', [10 * id, 10 * id + 9]);
  const latest = query('SELECT (SELECT max(f.id) FROM fines f) AS latest FROM trips', [], column('latest', MIXED));
  test.each([
    ['trips.crew -> staff.id 8', [select(column('crew', crews), 'trips'), ...crews.map(batch)]],
    ['trips.crew -> staff.id 16', [select(column('crew', crews), 'trips'), ...crews.flat().map(person)]],
    [
      'trips.extra -> staff.id 8',
      [
        select(
          column(
            'extra',
            MIXED.map((id) => ({ size: 50 + id, by: { guide: id } })),
          ),
          'trips',
        ),
        ...MIXED.map(person),
      ],
    ],
    ['trips.note -> staff.id 8', [select(column('note', MIXED.map(String)), 'trips'), ...MIXED.map(person)]],
    ['trips.note -> staff.id 12', [select(column('note', lists.map(String)), 'trips'), ...lists.flat().map(person)]],
    [
      'depots.path -> staff.id 8',
      [
        select(
          crews.map((ids) => ({ path: ids.join('/') })),
          'depots',
        ),
        ...crews.map(batch),
      ],
    ],
    ['trips.extra -> photos.id 8', [select(albums, 'trips'), ...crews.map(photos)]],
    ['staff.id -> fines.payer_id 8', [select(column('id', MIXED), 'staff'), ...MIXED.map(between)]],
    ['trips.latest -> versions.id 8', [latest, ...MIXED.map(version)]],
    ['scans.about_id -> depots.id 8', [select(scans, 'scans'), ...range(8).map(depot)]],
    [
      'marks.res_id -> depots.id 8',
      [
        select(
          scans.map((it) => ({ genus: it.about_kind, res_id: it.about_id })),
          'marks',
        ),
        ...range(8).map(depot),
      ],
    ],
    [
      'marks.item -> depots.id 8',
      [
        select(
          scans.map((it) => ({ item_type: it.about_kind, item: it.about_id })),
          'marks',
        ),
        ...range(8).map(depot),
      ],
    ],
    ['trips.driver_id -> staff_aud.id 8', [select(column('driver_id', MIXED), 'trips'), ...MIXED.map(past)]],
    ['staff.id -> fines.payer_id 8', [select(column('id', MIXED), 'staff'), ...MIXED.map(either)]],
    [
      'depots.lft -> depots.lft 8',
      [
        select(
          MIXED.map((id) => ({ lft: 10 * id, rgt: 10 * id + 9 })),
          'depots',
        ),
        ...MIXED.map(below),
      ],
    ],
  ])('%s', (title, statements) => expect(titles(statements)).toEqual([`high ${title}`]));

  test("each row's ancestors", () => {
    const up = (id) => select([{ id, parent_id: id % 10 < 2 ? id + 1 : null }], 'depots WHERE id = $1', id);
    const walks = [10, 20, 30].flatMap((id) => range(3, id).map(up));
    expect(titles(select(column('depot_id', [10, 20, 30]), 'trips'), walks)).toEqual([
      'high trips.depot_id -> depots.id 9',
    ]);
  });

  test('keys that the app computes, one for each row or in the body of another loop', () => {
    const byPath = (id) => query('SELECT id FROM depots WHERE path = $1', [`/${id}`]);
    const list = select(column('driver_id', MIXED), 'trips');
    expect(titles(list, MIXED.map(byPath))).toEqual(['medium depots.path 8']);
    expect(
      titles(
        list,
        MIXED.flatMap((id) => [person(id), byPath(id % 2)]),
      ),
    ).toContain('medium depots.path 8');
  });

  test('a range for each day, and one list again and again', () => {
    const day = (at) => query('SELECT count(*) FROM trips WHERE day >= $1 AND day < $2', [at, at + 1], [{ count: 1 }]);
    expect(titles(tagged(range(12).map(day), "request_id='1'"))).toEqual(['medium trips.day 12']);
    const again = range(6).map(() => select(column('name', ['a', 'b']), 'versions'));
    expect(titles(again)).toEqual(['medium versions 6']);
    expect(new Simulation(SCHEMA).run(again, { pause: 200 }).titles()).toEqual([]);
  });
});

test('a loop is called what it is', () => {
  const described = (...statements) =>
    run(...statements)
      .report()
      .findings.map(({ form, traits }) => [form, ...traits].join(' '));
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

test('a finding gives its evidence in words, and the doubt last', () => {
  const statements = [select(column('driver_id', range(4)), 'trips'), ...range(4).map(person)];
  const [{ evidence }] = new Simulation(SCHEMA).run(statements, { pause: 400 }).report().findings;
  expect(evidence.reasons).toEqual([
    'A declared foreign key connects the columns.',
    'All 4 keys in the earlier result were looked up one by one, in the order of its rows.',
    'The statements ran on one connection.',
    'The lookups came slowly enough to be separate requests.',
  ]);
});
