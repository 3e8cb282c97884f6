import { expect, test } from 'vitest';
import { from, request } from '../by-call-site/hooked.js';
import { eachRow, once } from '../rules/shop.js';
import { useObserver } from '../support/observe.js';
import { query, range, Simulation } from '../support/simulation.js';

const SCHEMA = `
  CREATE TABLE teams (id int PRIMARY KEY, parent_id int REFERENCES teams, state text);
  CREATE TABLE members (id int PRIMARY KEY, team_id int REFERENCES teams, email text);
  CREATE TABLE accounts (id int PRIMARY KEY, email text, login text);
  CREATE TABLE notes (id int PRIMARY KEY, team_id int REFERENCES teams);
  CREATE TABLE seasons (id int PRIMARY KEY, opens timestamp, closes timestamp);
  CREATE UNIQUE INDEX ON accounts (lower(email));
  INSERT INTO teams SELECT 100 + n, nullif(99 + n, 100), 'open' FROM generate_series(1, 8) n;
  INSERT INTO members SELECT n, 108, 'someone' || n || '@example.org' FROM generate_series(1, 8) n;
  INSERT INTO notes SELECT n, 108 FROM generate_series(1, 8) n;
  INSERT INTO accounts SELECT 20 + id, email, email FROM members`;

const observe = useObserver(SCHEMA);

async function rowsOf(text, ...values) {
  let rows;
  await observe(async (sql) => {
    rows = await sql(text, ...values);
  });
  return rows;
}

const ENTRY = 'SELECT id, team_id FROM members WHERE id = $1';
const STEP = 'SELECT id, parent_id FROM teams WHERE id = $1';

async function expectWholeWalk({ batched }) {
  expect((await rowsOf(batched.sql, [108])).map(({ id }) => id).sort()).toEqual(range(8, 101));
}

test('a tree that is entered from another table is walked by its own column', async () => {
  const { findings } = await observe(async (sql) => {
    await sql('BEGIN');
    let [{ team_id: id }] = await sql(ENTRY, 1);
    while (id) [{ parent_id: id }] = await sql(STEP, id);
    await sql('COMMIT');
  });
  await expectWholeWalk(findings[0]);
});

test('also under a hook', async () => {
  const steps = range(8, 101)
    .reverse()
    .map((id) => from([5], query(STEP, [id], [{ id, parent_id: id > 101 ? id - 1 : null }])));
  const statements = request(1, [from([3], query(ENTRY, [1], [{ id: 1, team_id: 108 }])), ...steps]);
  const [finding] = new Simulation(SCHEMA).run(statements).report().findings;
  expect(finding.title).toBe('members.team_id -> teams.id');
  await expectWholeWalk(finding);
});

test('the note names each placeholder that was a literal, and the SQL runs when bound as it says', async () => {
  const lookup = "SELECT * FROM accounts WHERE login = $1 AND email LIKE '%.org' AND id > 22 ORDER BY id LIMIT 5";
  const [{ batched }] = (await observe(eachRow('SELECT * FROM members', 'email', lookup))).findings;
  expect(batched.note).toContain('Bind $2 (email), $3 (id), $4 (the limit) to');
  const logins = range(8).map((n) => `someone${n}@example.org`);
  expect(await rowsOf(batched.sql, logins, '%.org', 22, 5)).toHaveLength(6);
});

const indexesFor = async (condition) => {
  const lookup = `SELECT * FROM accounts WHERE ${condition}`;
  const [{ cure }] = (await observe(eachRow('SELECT * FROM members', 'email', lookup))).findings;
  if (!condition.includes('LIKE')) expect(await rowsOf(cure.options[0].code, ['someone3@example.org'])).toHaveLength(1);
  return cure.options.map(({ code }) => code).filter((code) => code.includes('CREATE INDEX'));
};

test.each(['LOWER(email) = LOWER($1)', 'login LIKE $1'])('no index is advised for %s', async (condition) => {
  expect(await indexesFor(condition)).toEqual([]);
});

test.each(['lower(login) = lower($1)', 'email = $1'])(
  'Postgres uses the index that is advised for %s',
  async (condition) => {
    const [index] = await indexesFor(condition);
    await observe(async (sql) => {
      await sql(`BEGIN; SET LOCAL enable_seqscan = off; ${index.replace('INDEX', 'INDEX advised')}`);
      expect(JSON.stringify(await sql(`EXPLAIN SELECT * FROM accounts WHERE ${condition}`, 'a'))).toContain('advised');
      await sql('ROLLBACK');
    });
  },
);

test('an index is never the cure of a join, nor the only cure of a loop', async () => {
  const join = 'SELECT * FROM teams t JOIN members m ON m.team_id = t.id JOIN notes n ON n.team_id = t.id';
  expect((await observe(once(join))).findings).toMatchObject([{ rule: 'cartesian-join', cure: { options: [] } }]);
  const same = range(4).map(() => from([5], query('SELECT id FROM notes WHERE team_id = $1', [108], [{ id: 1 }])));
  const { findings } = new Simulation(SCHEMA).run(request(1, same, { library: 'sql' })).report();
  expect(findings).toMatchObject([{ traits: ['unindexed'], cure: { options: [] } }]);
});

test('a lookup by the clock is to be run once, unless its rows change with the time', () => {
  const summaryFor = (idOf) => {
    const text = 'SELECT id FROM seasons WHERE opens <= $1 AND closes >= $2';
    const at = (n) => `2024-03-01 10:00:00.00${n}`;
    const lookups = range(5).map((n) => from([5], query(text, [at(n), at(n)], [{ id: idOf(n) }])));
    return new Simulation(SCHEMA).run(request(1, lookups, { library: 'rails' })).report().findings[0].cure.summary;
  };
  expect(summaryFor(() => 2)).toContain('run the query once');
  expect(summaryFor((n) => n)).toContain('Collect the keys');
});
