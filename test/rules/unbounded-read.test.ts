import { expect, test } from 'vitest';
import { from, inTest, request } from '../by-call-site/hooked.js';
import { useObserver } from '../support/observe.js';
import { query, Simulation } from '../support/simulation.js';
import { once } from './shop.js';

const observe = useObserver(`
  CREATE TABLE shelves (id int PRIMARY KEY, name text);
  CREATE TABLE jars (id int PRIMARY KEY, shelf_id int REFERENCES shelves, label text);
  CREATE TABLE lids (id int PRIMARY KEY, shelf_id int REFERENCES shelves);
  CREATE INDEX ON jars (shelf_id);
  CREATE INDEX ON lids (shelf_id);
  INSERT INTO shelves SELECT n, 'Shelf ' || n FROM generate_series(1, 5) n;
  INSERT INTO jars SELECT n, CASE WHEN n <= 1200 THEN 1 ELSE 2 + n % 4 END, 'Jar ' || n FROM generate_series(1, 1500) n;
  INSERT INTO lids SELECT n, 2 FROM generate_series(1, 20) n`);

test('a whole table is medium, and the rows beyond one page are its cost', async () => {
  expect((await observe(once('SELECT * FROM jars'))).findings).toMatchObject([
    { rule: 'unbounded-read', form: 'whole-table', confidence: 'medium', title: 'jars', cost: { rows: 1400 } },
  ]);
});

test.each(['SELECT * FROM jars WHERE shelf_id = 1', 'SELECT * FROM jars WHERE shelf_id = 1 LIMIT ALL'])(
  'so is one large collection: %s',
  async (text) => expect(await observe.findings(once(text))).toEqual(['medium unbounded-read/all-matches jars 1']),
);

test.each([
  ['a count', 'SELECT count(*) FROM jars'],
  ['a large page', 'SELECT * FROM jars ORDER BY id LIMIT 1400'],
  ['a page in a subquery', 'SELECT * FROM (SELECT * FROM jars FETCH FIRST 1400 ROWS ONLY) j'],
  ['999 rows', 'SELECT * FROM jars WHERE id < 1000'],
  ['a preload for a list of parents', 'SELECT * FROM jars WHERE shelf_id IN (1, 2)'],
  ['the ids alone', 'SELECT id FROM jars'],
  ['groups', 'SELECT label, count(*) FROM jars GROUP BY label'],
  ['a cursor', 'BEGIN; DECLARE c CURSOR FOR SELECT * FROM jars; FETCH 2000 FROM c; COMMIT'],
])('is silent on %s', async (_, text) => expect(await observe.findings(once(text))).toEqual([]));

test('is silent on rows that are fetched from a portal a part at a time', async () => {
  expect(await observe.findings(once({ text: 'SELECT * FROM jars', rows: 500 }))).toEqual([]);
});

test('leaves a result that multiplied to cartesian-join', async () => {
  const text = 'SELECT * FROM shelves s JOIN jars j ON j.shelf_id = s.id JOIN lids l ON l.shelf_id = s.id';
  expect(await observe.findings(once(text))).toEqual(['high cartesian-join/cartesian shelves 1']);
});

const ALL = { ...query('SELECT id, label FROM jars', [], [{ id: 1, label: 'a' }]), rowCount: 5000 };
const reportOn = (statements) =>
  new Simulation('CREATE TABLE jars (id int PRIMARY KEY, label text)').run(statements).report();

test('each line that reads the table is a place, with a cure for its ORM', () => {
  const [finding] = reportOn(
    request(1, [from([3], ALL), query('UPDATE jars SET label = label'), from([9], ALL)], { library: 'django' }),
  ).findings;
  expect(finding.sites.map(({ source }) => source.line).sort()).toEqual([3, 9]);
  expect(finding.cure.options[0].code).toContain('queryset.count()');
});

test.each([
  ['a fixture', inTest(1, [ALL], { phase: 'setup' })],
  ['a migration', inTest(1, [ALL], { phase: 'migration' })],
  ["a test's own code", inTest(1, [from(['tests/test_jars.py:4'], ALL)])],
])('is silent in %s', (_, statements) => expect(reportOn(statements).findings).toEqual([]));
