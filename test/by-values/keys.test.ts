import { describe, expect, test } from 'vitest';
import { inTransaction, tagged } from '../support/library.js';
import { query, range, Simulation } from '../support/simulation.js';
import { column, depot, MIXED, person, SCHEMA, select, titles, version } from './fleet.js';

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
  const people = select(column('id', MIXED), 'staff');
  const each = (sql, values = MIXED) => values.map((value) => query(sql, [value].flat()));
  const days = MIXED.map((day) => `2024-03-0${day}`);
  const dues = select(column('due', days), 'memos');
  const logins = MIXED.map((id) => `L${id}`);
  const memos = scans.map((it) => ({ about: it.about_kind, target: it.about_id }));
  test.each([
    ['staff.id -> trips.crew 8', [people, ...each('SELECT * FROM trips WHERE $1 = ANY(crew)')]],
    ['staff.id -> trips.crew 8', [people, ...each('SELECT * FROM trips WHERE crew @> ARRAY[$1]')]],
    ['staff.id -> trips.note 8', [people, ...each('SELECT * FROM trips WHERE note = $1', MIXED.map(String))]],
    [
      'trips.driver_id -> roster.number 8',
      [select(column('driver_id', MIXED), 'trips'), ...each('SELECT * FROM roster WHERE number = $1')],
    ],
    ['memos.target -> depots.id 8', [select(memos, 'memos'), ...range(8).map(depot)]],
    ['staff.id -> memos.target 8', [people, ...each("SELECT * FROM memos WHERE about = 'S' AND target = $1")]],
    ['memos.due -> trips.day 8', [dues, ...each('SELECT * FROM trips WHERE day = $1', days)]],
    [
      'memos.due -> trips.day 8',
      [dues, ...each('SELECT * FROM trips WHERE day <= $1 ORDER BY day DESC LIMIT 1', days)],
    ],
    [
      'memos.due -> trips.day 8',
      [
        dues,
        ...each(
          'SELECT * FROM trips WHERE day BETWEEN $1 AND $2',
          days.map((day) => [day, day.replace('-03', '-04')]),
        ),
      ],
    ],
    [
      'trips.extra -> staff.login 8',
      [
        select(
          logins.map((login) => ({ extra: { login } })),
          'trips',
        ),
        ...each('SELECT * FROM staff WHERE login = $1', logins),
      ],
    ],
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
    [
      'trips.note -> staff.id 8',
      [
        select(
          column(
            'note',
            MIXED.map((id) => `{"by": ${id}}`),
          ),
          'trips',
        ),
        ...MIXED.map(person),
      ],
    ],
    [
      'depots.id -> lineage.ancestor 8',
      [select(column('id', MIXED), 'depots'), ...each('SELECT * FROM lineage WHERE ancestor = $1')],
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

  test("and such keys that the list's own ids equal by chance, in another order", () => {
    const list = select(
      range(8).map((id) => ({ id, note: `staff:${MIXED[id - 1]}` })),
      'trips',
    );
    expect(titles(list, MIXED.map(person))).toEqual(['medium staff.id 8']);
    expect(titles(list, range(8).map(person))).toEqual([]);
  });

  test('and such keys where one row happens to refer to a later one', () => {
    const list = select(
      column(
        'note',
        MIXED.map((id) => `depot:${id}`),
      ),
      'trips',
    );
    const lookup = (id) => select([{ id, parent_id: id === 2 ? 1 : null }], 'depots WHERE id = $1', id);
    expect(titles(list, MIXED.map(lookup))).toEqual(['medium depots.id 8']);
  });

  test('a range for each day, and one list again and again', () => {
    const day = (at) => query('SELECT count(*) FROM trips WHERE day >= $1 AND day < $2', [at, at + 1], [{ count: 1 }]);
    expect(titles(tagged(range(12).map(day), "request_id='1'"))).toEqual(['medium trips.day 12']);
    const again = range(6).map(() => select(column('name', ['a', 'b']), 'versions'));
    expect(titles(again)).toEqual(['medium versions 6']);
    expect(new Simulation(SCHEMA).run(again, { pause: 200 }).titles()).toEqual([]);
  });

  test("the range that each row's number falls in", () => {
    const around = (at) => query('SELECT * FROM depots WHERE lft <= $1 AND rgt >= $2', [at, at]);
    expect(titles(select(column('seats', MIXED), 'trips'), MIXED.map(around))).toEqual(['medium depots.(lft, rgt) 8']);
  });

  test('two lists in turn, in one transaction, unless it waits between the rounds', () => {
    const round = ['versions', 'depots'].map((table) => select(column('name', ['a', 'b']), table));
    expect(titles(inTransaction(range(8).flatMap(() => round)))).toEqual(['medium depots 8', 'medium versions 8']);
    expect(titles(range(8).flatMap(() => round))).toEqual([]);
    const poller = new Simulation(SCHEMA).run(query('BEGIN'));
    for (const _ of range(8)) poller.run(round).now += 200;
    expect(poller.run(query('COMMIT')).titles()).toEqual([]);
  });

  test('but pages that each begin at the last date of the one before are no loop', () => {
    const page = (at) => select(column('day', [days[at]]), 'trips WHERE day > $1 ORDER BY day LIMIT 1', days[at - 1]);
    expect(titles(range(7).map(page))).toEqual([]);
  });
});
