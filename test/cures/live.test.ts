import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { serve } from '../support/cli.js';
import { adminUrl, createDatabase, withClient } from '../support/database.js';
import { speaker } from '../support/speaker.js';
import { bag, rowsOf } from './support.js';

const SCHEMA = `
  CREATE TABLE authors (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), code char(4) UNIQUE, name text);
  CREATE TABLE books (shelf text, slot int, author_id uuid REFERENCES authors, editor_code char(4) REFERENCES authors (code),
    PRIMARY KEY (shelf, slot));
  CREATE TABLE loans (id serial PRIMARY KEY, shelf text, slot int, FOREIGN KEY (shelf, slot) REFERENCES books);
  INSERT INTO authors (code, name) SELECT 'a' || n, 'name ' || n FROM generate_series(1, 8) n;
  INSERT INTO books SELECT code, n, id, code FROM authors, generate_series(1, 3) n WHERE code < 'a7';
  INSERT INTO loans (shelf, slot) SELECT shelf, slot FROM books WHERE (ascii(right(shelf, 1)) + slot) % 2 = 0;
  CREATE TABLE folders (id bigint PRIMARY KEY, parent_id bigint REFERENCES folders, files int DEFAULT 0, marks text[]);
  INSERT INTO folders SELECT 500 + n, nullif(499 + n, 500) FROM generate_series(1, 14) n`;

let proxy: Awaited<ReturnType<typeof serve>>;
let url: string;
beforeAll(async () => {
  [proxy, url] = await Promise.all([serve(adminUrl()), createDatabase(SCHEMA)]);
});
afterAll(() => proxy.stop());
beforeEach(async () => void (await proxy.reset()));

const FIRST_BOOKS = (column) => `SELECT ${column} FROM books WHERE slot = 1`;
const AUTHORS = 'SELECT id FROM authors';

/** Runs the loop through the proxy, and gives its keys by column, its rows and its one finding. */
async function runLoop(parent, child, inline = false) {
  const loop = await withClient(proxy.through(url), async (client) => {
    await client.query('BEGIN');
    const [keys, rows] = [await rowsOf(client, parent), []];
    for (const key of keys) {
      rows.push(...(await (inline ? rowsOf(client, child.replace('$1', `'${key[0]}'`)) : rowsOf(client, child, key))));
    }
    await client.query('ROLLBACK');
    return { arrays: keys[0].map((_, at) => keys.map((key) => key[at])), rows };
  });
  const { findings } = await proxy.report();
  expect(findings).toHaveLength(1);
  return { ...loop, finding: findings[0] };
}

test.each([
  ['a lookup', FIRST_BOOKS('author_id'), 'SELECT id, name FROM authors WHERE id = $1 LIMIT 1', []],
  ['a natural key', FIRST_BOOKS('editor_code'), 'SELECT name FROM authors a WHERE a.code = $1', []],
  ['a collection', AUTHORS, 'SELECT shelf, slot FROM books WHERE author_id = $1 AND slot IN (1, 3)', [[1, 3]]],
  [
    'a composite key',
    'SELECT shelf, slot FROM loans',
    'SELECT author_id FROM books WHERE shelf = $1 AND slot = $2',
    [],
  ],
  ['counts, zeros included', AUTHORS, 'SELECT count(*) FROM books WHERE author_id = $1', []],
  ['EXISTS', AUTHORS, 'SELECT EXISTS (SELECT FROM books WHERE author_id = $1)', []],
  [
    'the last two of each',
    AUTHORS,
    'SELECT shelf, slot FROM books WHERE author_id = $1 ORDER BY slot DESC LIMIT 2',
    [2],
  ],
  ['deletes', 'SELECT id FROM loans', 'DELETE FROM loans WHERE id = $1 RETURNING shelf, slot', []],
])("a finding's batched SQL returns the rows that the loop did: %s", async (_, parent, child, others) => {
  const { arrays, rows, finding } = await runLoop(parent, child);
  const { sql, arrayParameters } = finding.batched;
  expect(arrayParameters).toEqual(arrays.map((_, at) => at + 1));
  const batch = await withClient(url, async (client) => {
    await client.query('BEGIN');
    return rowsOf(client, sql, [...arrays, ...others]);
  });
  const skip = sql.includes('LATERAL') ? arrays.length : 0;
  expect(bag(batch.map((row) => row.slice(skip, skip + rows[0].length)))).toEqual(bag(rows));
});

test('inlined keys become one array, and the plain SQL cure runs as it is', async () => {
  const { arrays, rows, finding } = await runLoop(AUTHORS, 'SELECT * FROM books WHERE author_id = $1', true);
  expect(finding.cure).toMatchObject({ orm: 'sql', guessed: false });
  await withClient(url, async (client) => {
    expect(bag(await rowsOf(client, finding.batched.sql, arrays))).toEqual(bag(rows));
    expect(bag(await rowsOf(client, finding.cure.options[0].code, arrays))).toEqual(bag(rows));
  });
});

/** Does `work` in one request of a Python app whose ORM is none that we know, and gives the one finding. */
async function inRequest(work) {
  const app = await speaker(proxy.through(url));
  app.say({ models: { orm: 'other', tables: [] } });
  app.say({ unit: { id: 1, kind: 'request' }, stack: 1, frames: [['/srv/app/views.py', 4, 'index']] });
  await app.sql('BEGIN');
  const result = await work(app.sql, () =>
    app.say({ unit: { id: 1, kind: 'request' }, stack: 2, frames: [['/srv/app/views.py', 6, 'index']] }),
  );
  await app.sql('ROLLBACK');
  await app.end();
  const { findings } = await proxy.report();
  expect(findings).toHaveLength(1);
  return { finding: findings[0], result };
}

test('a walk up a tree gets a recursive query, which its proof finds equal', async () => {
  const { finding } = await inRequest(async (sql, enterLoop) => {
    let [row] = await sql('SELECT id, parent_id FROM folders ORDER BY id DESC LIMIT 1');
    enterLoop();
    while (row.parent_id)
      [row] = await sql('SELECT "a"."id", "a"."parent_id" FROM "folders" AS "a" WHERE "a"."id" = $1', row.parent_id);
  });
  expect(finding.cure).toMatchObject({ orm: 'sql', options: [{ code: expect.stringMatching(/^WITH RECURSIVE/) }] });
  expect(await withClient(url, (client) => rowsOf(client, finding.batched.sql, [[513]]))).toHaveLength(13);
  const proof = await fetch(`${proxy.http}/api/findings/${finding.id}/proof`, { method: 'POST' });
  expect(await proof.json()).toMatchObject({ equal: true });
});

const KEYS = 'SELECT id FROM folders CROSS JOIN generate_series(1, 2) ORDER BY id LIMIT 9';

test('a counter whose keys repeat is counted each time', async () => {
  const FILES = 'SELECT sum(files)::int AS files FROM folders';
  const { finding, result: keys } = await inRequest(async (sql, enterLoop) => {
    const ids = (await sql(KEYS)).map(({ id }) => id);
    enterLoop();
    for (const id of ids) await sql('UPDATE folders SET files = files + 1 WHERE id = $1', id);
    return ids;
  });
  await withClient(url, async (client) => {
    await client.query('BEGIN');
    await client.query(finding.batched.sql, [1, keys]);
    expect(await rowsOf(client, FILES)).toEqual([[9]]);
  });
});

test('a write of arrays gets words', async () => {
  const { finding } = await inRequest(async (sql, enterLoop) => {
    const rows = await sql(KEYS);
    enterLoop();
    for (const { id } of rows) await sql('UPDATE folders SET marks = $1 WHERE id = $2', [`m${id}`], id);
  });
  expect([finding.batched, finding.cure.options]).toEqual([undefined, []]);
});
