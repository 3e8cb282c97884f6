import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { serve } from '../support/cli.js';
import { adminUrl, createDatabase, withClient } from '../support/database.js';
import { rowsOf } from './support.js';

const SCHEMA = `
  CREATE TABLE authors (id int PRIMARY KEY, name text UNIQUE);
  CREATE TABLE books (id serial PRIMARY KEY, author_id int REFERENCES authors, title text, price int);
  CREATE TABLE calls (at timestamptz);
  INSERT INTO authors SELECT 7700 + n, 'secret ' || n FROM generate_series(1, 400) n;
  INSERT INTO books (author_id, title, price) SELECT 7701 + n % 400, 'hidden ' || n, n % 7 FROM generate_series(1, 4000) n;
  CREATE FUNCTION noted() RETURNS int LANGUAGE sql AS 'INSERT INTO calls VALUES (now()) RETURNING 1';
  CREATE FUNCTION sly() RETURNS int LANGUAGE plpgsql STABLE AS 'BEGIN RETURN noted(); END';
  CREATE VIEW lucky AS SELECT * FROM authors WHERE random() < 2;
  CREATE VIEW held AS SELECT * FROM authors FOR UPDATE;
  CREATE SCHEMA other; CREATE TABLE other.shelves (id int);
  ANALYZE`;
const PARENTS = 'SELECT id FROM authors ORDER BY id LIMIT 12';
const VALUES = /secret|hidden|\b77\d\d\b(?![.\d])/;

let proxy: Awaited<ReturnType<typeof serve>>;
let url: string;
beforeAll(async () => {
  [proxy, url] = await Promise.all([serve(adminUrl()), createDatabase(SCHEMA)]);
});
afterAll(() => proxy.stop());
beforeEach(async () => void (await proxy.reset()));

async function post(path, via = proxy) {
  const response = await fetch(`${via.http}/api/${path}`, { method: 'POST' });
  return { status: response.status, ...(await response.json()) };
}

/** Runs a loop in a transaction that is rolled back, and asks for the proof of its finding. */
async function prove(child, { parent = PARENTS, before = '', more = [], via = proxy } = {}) {
  await withClient(via.through(url), async (client) => {
    await client.query(`BEGIN; ${before}`);
    for (const key of await rowsOf(client, parent)) await rowsOf(client, child, [...key, ...more]);
    await client.query('ROLLBACK');
  });
  const { findings } = await via.report();
  expect(findings).toHaveLength(1);
  return post(`findings/${findings[0].id}/proof`, via);
}

async function explain(sql, values = [], via = proxy) {
  await withClient(via.through(url), async (client) => {
    await client.query('BEGIN; SET LOCAL search_path = other, public');
    await client.query(sql, values);
    await client.query('ROLLBACK');
  });
  const [, { sequence, shapeId }] = (await via.get('/api/log?limit=2')).items;
  return { entry: await post(`log/${sequence}/explain`, via), shape: await post(`shapes/${shapeId}/explain`, via) };
}

describe('a proof', () => {
  test.each([
    ['a collection', 'SELECT title FROM books WHERE author_id = $1', 120],
    [
      'other conditions',
      "SELECT * FROM books WHERE author_id = $1 AND price IN (0, 1, 2, 3, 4, 5, 6) AND title <> 'secret'",
      120,
    ],
    ['an order and a limit', 'SELECT title FROM books WHERE author_id = $1 ORDER BY id DESC LIMIT 2', 24],
    [
      'literals that a placeholder would mistype',
      'SELECT sum(CASE WHEN price > 0.5 THEN 1 ELSE 0 END) FROM books WHERE author_id = $1',
      12,
    ],
    ['a key in a list', 'SELECT title FROM books WHERE author_id IN ($1)', 120],
  ])('finds the rows equal, and shows no value: %s', async (_, child, rows) => {
    const proof = await prove(child);
    expect(proof).toMatchObject({
      status: 200,
      equal: true,
      loop: { statements: 12, rows, timeMs: expect.any(Number) },
      batched: { statements: 1, rows, timeMs: expect.any(Number) },
      plan: expect.stringMatching(/Scan.* on books.*actual time/),
    });
    expect(JSON.stringify(proof)).not.toMatch(VALUES);
  });

  test('finds them unequal where they are', async () => {
    expect(await prove('SELECT title, statement_timestamp() FROM books WHERE author_id = $1')).toMatchObject({
      status: 200,
      equal: false,
    });
  });

  test('advises the index that the lookup lacks', async () => {
    expect((await prove('SELECT title FROM books WHERE author_id = $1')).indexes).toEqual([
      'CREATE INDEX ON books (author_id);',
    ]);
  });

  const uncommitted = {
    before: "INSERT INTO authors SELECT n, 'new ' || n FROM generate_series(9001, 9012) n",
    parent: 'SELECT id FROM authors WHERE id > 9000',
  };
  test.each([
    ['a write', 'UPDATE books SET price = 0 WHERE author_id = $1', {}, /never runs a write/],
    [
      'a volatile function',
      'SELECT title, random() FROM books WHERE author_id = $1',
      {},
      /random\(\), which is volatile/,
    ],
    ['rows that were rolled back', 'SELECT count(*) FROM books WHERE author_id = $1', uncommitted, /rolled back/],
    [
      'a value that was cut',
      'SELECT title FROM books WHERE author_id = $1 AND title <> $2',
      { more: ['x'.repeat(300)] },
      /too long/,
    ],
  ])('says why it does not run: %s', async (_, child, options, why) => {
    expect(await prove(child, options)).toEqual({ status: 409, error: expect.stringMatching(why) });
  });

  test('does not wait for a lock, nor hold up the report', async () => {
    await prove('SELECT title FROM books WHERE author_id = $1');
    const [{ id }] = (await proxy.report()).findings;
    await withClient(url, async (client) => {
      await client.query('BEGIN; LOCK books');
      const proof = post(`findings/${id}/proof`);
      expect((await proxy.report()).findings).toHaveLength(1);
      expect(await proof).toEqual({ status: 409, error: expect.stringMatching(/holds a lock/) });
    });
  });

  test.each(['findings/none/proof', 'log/0/explain', 'log/x/explain', 'shapes/none/explain'])(
    '%s is not found',
    async (path) => {
      expect((await post(path)).status).toBe(404);
    },
  );
});

describe('EXPLAIN', () => {
  test.each([
    ['SELECT * FROM books WHERE title = $1', ['hidden 5'], ['CREATE INDEX ON books (title);']],
    ['SELECT * FROM books WHERE price = $1', [3], []],
    ['SELECT * FROM books WHERE title LIKE $1', ['%hidden 55'], []],
    ['SELECT * FROM books WHERE price::text = $1', ['hidden'], []],
    ['SELECT * FROM authors WHERE name = $1', ['secret 5'], []],
    ['SELECT * FROM shelves WHERE id = 7701', [], []],
  ])('advises an index only where it would serve: %s', async (sql, values, indexes) => {
    for (const answer of Object.values(await explain(sql, values))) {
      expect(answer).toEqual({ status: 200, plan: expect.stringContaining('actual time'), indexes, notes: [] });
      expect(answer.plan).not.toMatch(VALUES);
    }
  });

  test.each([
    ['DELETE FROM books WHERE id = 1', /write/],
    ['WITH gone AS (DELETE FROM books WHERE id = 1 RETURNING id) SELECT * FROM gone', /write/],
    ['SELECT * INTO copy FROM authors', /write/],
    ['SELECT sly() FROM authors LIMIT 1', /sly\(\)/],
    ['SELECT * FROM authors WHERE id = 7701 FOR SHARE', /locks/],
    ['SELECT * FROM held', /locks/],
    ['SELECT pg_advisory_xact_lock(1)', /volatile/],
    ['SELECT public."noted"()', /volatile/],
    ['SELECT * FROM lucky', /random\(\)/],
    ['SHOW work_mem', /only a SELECT/],
  ])('does not run: %s', async (sql, why) => {
    expect((await explain(sql)).entry).toEqual({ status: 409, error: expect.stringMatching(why) });
    expect(await withClient(url, (client) => rowsOf(client, 'SELECT * FROM calls'))).toEqual([]);
  });

  test('gives the plan for any values where one was cut', async () => {
    const { entry } = await explain('SELECT * FROM authors WHERE name = $1', ['secret'.repeat(60)]);
    expect(entry).toMatchObject({
      plan: expect.stringMatching(/name = \$1/),
      notes: [expect.stringMatching(/too long/)],
    });
  });
});

test('with --redact there is no proof, and a plan for any values', async ({ onTestFinished }) => {
  const via = await serve(adminUrl(), ['--redact']);
  onTestFinished(async () => void (await via.stop()));
  expect(await prove('SELECT title FROM books WHERE author_id = $1', { via })).toEqual({
    status: 409,
    error: expect.stringContaining('--redact'),
  });
  const { entry } = await explain("SELECT * FROM authors WHERE name = 'secret 1'", [], via);
  expect(entry).toMatchObject({ status: 200, notes: [expect.stringContaining('--redact')] });
  expect(entry.plan).not.toMatch(/secret|actual/);
});
