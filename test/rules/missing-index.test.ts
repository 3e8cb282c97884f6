import { describe, expect, test } from 'vitest';
import { groupByEdit } from '../../src/places/groups.js';
import { placesOf } from '../../src/places/place.js';
import { from, inTest, request, within } from '../by-call-site/hooked.js';
import { snapshotOf } from '../catalog/support.js';
import { createDatabase, withClient } from '../support/database.js';
import { useObserver } from '../support/observe.js';
import { query, Simulation } from '../support/simulation.js';
import { eachRow, once } from './shop.js';

const SCHEMA = `
  CREATE TABLE teams (id int PRIMARY KEY, name text);
  CREATE TABLE badges (id int PRIMARY KEY, team_id int REFERENCES teams, kind text, deleted_at date);
  CREATE TABLE people (
    id int PRIMARY KEY, email text, login text, code text, city text, state text, born date, active boolean, left_at date);
  CREATE TABLE logs (day int, token text) PARTITION BY RANGE (day);
  CREATE TABLE logs_0 PARTITION OF logs FOR VALUES FROM (0) TO (5000);
  CREATE INDEX ON logs_0 (token);
  CREATE INDEX ON badges (deleted_at);
  CREATE INDEX ON people (lower(email));
  CREATE INDEX ON people (login, city);
  CREATE INDEX ON people (code) WHERE left_at IS NULL;
  CREATE INDEX ON people (id) WHERE state = 'new';
  INSERT INTO teams SELECT n, 'Team ' || n FROM generate_series(1, 4) n;
  INSERT INTO badges SELECT n, 1 + n % 4, 'kind' FROM generate_series(1, 12) n;
  INSERT INTO people SELECT n, 'e' || n, 'l' || n, 'c' || n, 'city ' || n, 'old', date '1990-01-01' + n, n = 1
    FROM generate_series(1, 1500) n;
  INSERT INTO logs SELECT n, 't' || n FROM generate_series(1, 1500) n`;

const observe = useObserver(`${SCHEMA}; ANALYZE`);
const indexesIn = ({ findings }) =>
  findings.filter(({ rule }) => rule === 'missing-index').map(({ cure }) => cure.options.at(-1).code);

const FOUND = [
  ['SELECT * FROM badges WHERE team_id = 1', 'badges (team_id)'],
  [
    "SELECT * FROM badges WHERE team_id = 1 AND kind = 'a' AND deleted_at IS NULL ORDER BY id LIMIT 1",
    'badges (team_id)',
  ],
  ['DELETE FROM badges WHERE team_id IN (8, 9)', 'badges (team_id)'],
  ['SELECT * FROM teams t JOIN badges b ON b.team_id = t.id WHERE t.id = 1', 'badges (team_id)'],
  ["SELECT * FROM people WHERE city = 'city 7'", 'people (city)'],
  ["SELECT * FROM people WHERE born > '1994-01-01'", 'people (born)'],
  ["SELECT * FROM people WHERE email = 'e7'", 'people (email)'],
  ["SELECT * FROM people WHERE upper(email::text) = upper('e7')", 'people (upper(email))'],
  ["SELECT * FROM people WHERE lower(login) = 'l7'", 'people (lower(login))'],
  ["SELECT * FROM people WHERE code = 'c7'", 'people (code)'],
];

const SILENT = [
  ['a small table', "SELECT * FROM teams WHERE name = 'Team 1'"],
  ['a row that its primary key finds', 'SELECT * FROM badges WHERE id = 1 AND team_id = 2'],
  [
    'a join that reaches it by a key',
    'SELECT * FROM teams t JOIN people p ON p.id = t.id WHERE t.id = 1 AND p.city = p.state',
  ],
  ['an expression index', "SELECT * FROM people WHERE LOWER(email) = LOWER('E7')"],
  ['a partial index', "SELECT * FROM people WHERE code = 'c7' AND left_at IS NULL"],
  ["a partial index's own condition", "SELECT * FROM people WHERE state = 'new'"],
  ["an index's first column", "SELECT * FROM people WHERE login = 'l7'"],
  ['an index that serves another condition', "SELECT * FROM people WHERE city = 'x' AND id IN (SELECT id FROM teams)"],
  ["a partition's index", "SELECT * FROM logs WHERE token = 't7'"],
  ['a boolean', 'SELECT * FROM people WHERE active = true'],
  ['a search that no B-tree serves', "SELECT * FROM people WHERE city LIKE '%y 77'"],
  ['alternatives', "SELECT * FROM people WHERE city = 'city 7' OR born = '1990-01-03'"],
  ['a third of the table', "SELECT * FROM people WHERE born < '1991-06-01'"],
];

describe('with the catalog that was read', () => {
  test.each(FOUND)('%s', async (text, index) => {
    expect(indexesIn(await observe(once(text)))).toEqual([`CREATE INDEX ON ${index};`]);
  });

  test.each(SILENT)('is silent on %s', async (_, text) => expect(await observe.findings(once(text))).toEqual([]));

  test('each index that it gives is one that Postgres uses, and ends the finding', async () => {
    for (const [text, index] of FOUND) {
      const report = await observe(async (sql) => {
        await sql(`SET enable_seqscan = off; CREATE INDEX given ON ${index}`);
        expect(JSON.stringify(await sql(`EXPLAIN ${text.replace(/ AND deleted_at.*/, '')}`)), text).toContain('given');
        await sql(text);
        await sql('DROP INDEX given');
      });
      expect(indexesIn(report), text).toEqual([]);
    }
  });

  test("a loop's finding says it alone", async () => {
    const { findings } = await observe(eachRow('SELECT * FROM teams', 'id', 'SELECT * FROM badges WHERE team_id = $1'));
    expect(findings).toMatchObject([{ rule: 'n-plus-one', traits: ['unindexed'] }]);
  });
});

describe('with what the wire showed', () => {
  const fill = (rows) => `INSERT INTO fresh SELECT n, 'n' || n FROM generate_series(1, ${rows}) n`;
  const inFresh = async (...statements) =>
    indexesIn(
      await observe(async (sql) => {
        await sql('CREATE TABLE fresh (id int, name text)');
        for (const text of [...statements, "SELECT * FROM fresh WHERE lower(name) = 'n7'"]) await sql(text);
        await sql('ROLLBACK; DROP TABLE fresh');
      }),
    );

  test('a table that was just filled is large, although Postgres has no statistics for it', async () => {
    expect(await inFresh('BEGIN', fill(600), fill(400))).toEqual(['CREATE INDEX ON fresh (lower(name));']);
  });

  test.each([
    ['999 rows', fill(999)],
    ['rows that were rolled back', 'BEGIN; SAVEPOINT a', fill(600), 'ROLLBACK TO a', fill(600)],
    ['rows that were deleted', fill(1200), 'DELETE FROM fresh WHERE id % 2 = 0'],
    ['a table that was emptied', fill(1200), 'TRUNCATE fresh'],
    ['a table that was made anew', fill(1200), 'DROP TABLE fresh', 'CREATE TABLE fresh (id int, name text)'],
    ['a migration', fill(1200), 'BEGIN', 'ALTER TABLE fresh ADD note text'],
    ['a new index', fill(1200), 'CREATE INDEX ON fresh (lower(name))'],
  ])('is silent on %s', async (_, ...statements) => expect(await inFresh(...statements)).toEqual([]));

  test('an index that a DO block made counts', async () => {
    const report = await observe(async (sql) => {
      await sql('CREATE TABLE medals (id int PRIMARY KEY, team_id int REFERENCES teams)');
      await sql('DO $$ BEGIN CREATE INDEX ON medals (team_id); END $$');
      await sql('SELECT count(*) FROM medals WHERE team_id = 1');
    });
    expect(report.findings).toEqual([]);
  });

  test('DDL describes special indexes as the catalog does', async () => {
    const read = (await snapshotOf(await createDatabase(SCHEMA))).tables.find(({ name }) => name === 'people');
    const learnt = new Simulation(SCHEMA).collector.databases.catalog('app').find({ name: 'people' }, ['public']);
    expect(read.specialIndexes).toHaveLength(3);
    expect(learnt.specialIndexes).toEqual(expect.arrayContaining(read.specialIndexes));
  });
});

test('sizes and special indexes are read while a migration locks the table', async () => {
  const url = await createDatabase(`${SCHEMA}; ANALYZE`);
  await withClient(url, async (client) => {
    await client.query('BEGIN; LOCK people, logs IN ACCESS EXCLUSIVE MODE');
    const { largeTables } = await snapshotOf(url);
    expect(largeTables.map(({ name, rows }) => [name, rows >= 1500])).toEqual([
      ['logs', true],
      ['people', true],
    ]);
  });
});

test('the snapshot of an older capture proves only that a foreign key alone has no index', async () => {
  const { largeTables: _, ...snapshot } = await snapshotOf(await createDatabase(SCHEMA));
  const indexesFor = (text) => {
    const simulation = new Simulation();
    simulation.collector.event({ kind: 'catalog', database: 'app', snapshot });
    return indexesIn(simulation.run(query(text)).report());
  };
  expect(indexesFor('SELECT * FROM badges WHERE team_id = 1')).toHaveLength(1);
  expect(indexesFor("SELECT * FROM badges WHERE team_id = 1 AND lower(kind) = 'a'")).toEqual([]);
});

describe('with a hook', () => {
  const badges = query('SELECT id FROM badges WHERE team_id = $1', [1]);
  const reportOn = (statements) => new Simulation(SCHEMA).run(statements).report();

  test('the lines that need one index are one edit, in the terms of their ORM', () => {
    const { findings } = reportOn([1, 2].flatMap((id) => request(id, [from([id], badges)], { library: 'rails' })));
    expect(groupByEdit(placesOf(findings)).map(({ places }) => places.length)).toEqual([2]);
    expect(findings[0].cure.options[0].code).toBe('add_index :badges, [:team_id]');
  });

  test('a loop is listed first, however little time it takes', () => {
    const scan = query('SELECT id FROM people WHERE city = $1', ['x']);
    const team = (id) => from([5], query('SELECT name FROM teams WHERE id = $1', [id], [{ name: 'a' }]));
    const fill = { ...query('INSERT INTO people SELECT * FROM people'), rowCount: 1000 };
    const scans = [2, 3, 4, 5, 6, 7].flatMap((id) => request(id, [scan]));
    const { findings } = reportOn([fill, ...scans, ...request(1, [1, 2, 3].map(team))]);
    expect(findings[1].cost.timeMs).toBeGreaterThan(findings[0].cost.timeMs);
    const groups = groupByEdit(placesOf(findings)).map(({ places }) => places[0]);
    for (const list of [findings, placesOf(findings), groups])
      expect(list.map(({ rule }) => rule)).toEqual(['n-plus-one', 'missing-index']);
  });

  test('is silent in a fixture', () => expect(reportOn(inTest(1, [badges], { phase: 'setup' })).findings).toEqual([]));
});

test('rows that were analysed as soon as they were inserted count once', async () => {
  const url = await createDatabase(`CREATE TABLE small AS SELECT generate_series(1, 600) id;
    CREATE TABLE large AS SELECT generate_series(1, 1200) id; ANALYZE`);
  // A session's counts arrive shortly after it has closed.
  const live = "SELECT n_live_tup::int FROM pg_stat_user_tables WHERE relname = 'small' AND n_tup_ins > 0";
  await expect.poll(() => withClient(url, async (client) => (await client.query(live)).rowCount)).toBe(1);
  expect((await snapshotOf(url)).largeTables).toMatchObject([{ name: 'large', rows: 1200 }]);
});

test("a command's one scan of a large table needs no index, but a job's does", () => {
  const fill = { ...query('INSERT INTO people (id) SELECT generate_series(1, 1500)'), rowCount: 1500 };
  const rulesIn = (kind) =>
    new Simulation(SCHEMA)
      .run(within({ unit: { id: 'p/1', kind } }, [fill, query('SELECT id FROM people WHERE city = $1', ['Oslo'])]))
      .report()
      .findings.map(({ rule }) => rule);
  expect([rulesIn('command'), rulesIn('job')]).toEqual([[], ['missing-index']]);
});
