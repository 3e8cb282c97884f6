import postgres from 'postgres';
import { beforeAll, describe, expect, test } from 'vitest';
import { keyOfText, NO_KEY } from '../../src/wire/key.js';
import { createDatabase, withClient } from '../support/database.js';
import { outline, record, recordClient } from './traffic.js';

let url: string;
beforeAll(async () => {
  url = await createDatabase(`
    CREATE TABLE books (id int PRIMARY KEY, title text);
    INSERT INTO books VALUES (1, 'Emma'), (2, 'Kim'), (3, NULL);
    CREATE TABLE late (id int UNIQUE DEFERRABLE INITIALLY DEFERRED);`);
});

describe('node-postgres', () => {
  test('a result has its columns, keys and size', async () => {
    const sql = 'SELECT id, title, 1.5::float8 AS price FROM books WHERE id = ANY($1) AND id <> $2 ORDER BY id';
    const [statement] = await recordClient((client) => client.query(sql, [[1, 3], 9]), url);
    const { rows } = await withClient(url, (client) => client.query(`SELECT 'books'::regclass::oid`));
    expect(statement).toMatchObject({
      session: { connection: 7, user: 'postgres', database: new URL(url).pathname.slice(1), standardStrings: true },
      sql,
      args: [[1, 3], 9],
      shownArgs: ['{"1","3"}', '9'],
      fields: [
        { name: 'id', tableOid: rows[0].oid, columnNumber: 1, typeOid: 23 },
        { name: 'title', tableOid: rows[0].oid, columnNumber: 2, typeOid: 25 },
        { name: 'price', tableOid: 0, columnNumber: 0, typeOid: 701 },
      ],
      cells: [1, keyOfText('Emma'), NO_KEY, 3, NO_KEY, NO_KEY],
      rows: 2,
      bytes: 27 + 23,
      transaction: 0,
      opensRoundTrip: true,
      pipelined: false,
      error: undefined,
    });
  });

  test('a named statement keeps its text and fields when its format changes', async () => {
    const named = { name: 'book', text: 'SELECT id * 100 FROM books WHERE id = $1' };
    const [text, binary, absent] = await recordClient(async (client) => {
      await client.query({ ...named, values: [2] });
      await client.query({ ...named, values: [2], binary: true });
      await client.query({ ...named, values: [null] });
    }, url);
    expect([text.cells, binary.cells, absent.cells]).toEqual([[200], [200], []]);
    expect(binary.fields).toBe(text.fields);
    expect(absent).toMatchObject({ sql: named.text, args: [NO_KEY], shownArgs: [null] });
  });

  test('a Query has a statement for each part, up to the one that fails', async () => {
    const statements = await recordClient(async (client) => {
      await client.query('-- nothing');
      await client.query('SELECT 5;; UPDATE books SET id = id; SELECT 1 / 0; SELECT 6').catch(() => {});
    }, url);
    expect(statements).toMatchObject([
      { part: 0, cells: [5], opensRoundTrip: true, pipelined: false },
      { part: 1, rows: 3, fields: [], opensRoundTrip: false, pipelined: true },
      { part: 2, error: { code: '22012', message: 'division by zero' } },
    ]);
  });

  test('errors in Parse, Bind, Execute and the commit belong to their statements', async () => {
    const failing = [
      ['SELEC $1', '42601'],
      ['SELECT $1::uuid', '22P02'],
      ['SELECT 1 / (id - 1 - $1) FROM books', '22012'],
      ['INSERT INTO late VALUES ($1), ($1)', '23505'],
    ];
    const statements = await recordClient(async (client) => {
      for (const [sql] of failing) await client.query(sql, [1]).catch(() => {});
    }, url);
    expect(outline(statements)).toEqual(failing.map(([sql, code]) => `${sql} -> ${code}`));
  });

  test('a portal fetched in pieces is one statement', async () => {
    const statements = await recordClient((client) => client.query({ text: 'SELECT id FROM books', rows: 1 }), url);
    expect(statements).toMatchObject([{ rows: 3, cells: [1, 2, 3] }]);
  });

  test('notices and notifications pass unnoticed', async () => {
    const sqls = ['LISTEN news', 'NOTIFY news', `DO $$ BEGIN RAISE NOTICE 'hello'; END $$`, 'SELECT 1'];
    const statements = await recordClient(async (client) => {
      for (const sql of sqls) await client.query(sql);
    });
    expect(statements.map(({ sql }) => sql)).toEqual(sqls);
  });

  test('the session follows the settings', async () => {
    const options = encodeURIComponent('-c search_path=shop,\\ public');
    const [before, same, , after] = await recordClient(async (client) => {
      await client.query('SELECT 1');
      await client.query('SET application_name = jobs; SET standard_conforming_strings = off');
      await client.query('SELECT 2');
    }, `${url}?application_name=web&options=${options}`);
    expect(before.session).toMatchObject({ application: 'web', searchPath: 'shop, public', standardStrings: true });
    expect(same.session).toBe(before.session);
    expect(after.session).toMatchObject({ application: 'jobs', standardStrings: false });
  });

  test('a failed login leaves nothing', async () => {
    const login = (through) => expect(withClient(through, () => {})).rejects.toThrow('password');
    expect(await record(login, url.replace('secret', 'wrong'))).toEqual([]);
  });

  test('a FATAL error ends the statement in flight', async () => {
    const sql = 'SELECT pg_terminate_backend(pg_backend_pid()), pg_sleep($1)';
    const kill = (client) => expect(client.on('error', () => {}).query(sql, [10])).rejects.toThrow();
    expect(outline(await recordClient(kill))).toEqual([`${sql} -> 57P01`]);
  });
});

describe('postgres.js', () => {
  const recordSql = (work) =>
    record(async (through) => {
      const sql = postgres(through, { max: 1, fetch_types: false });
      await work(sql).finally(() => sql.end());
    }, url);

  test('a statement is described with Flush, and then pipelined without Describe', async () => {
    const statements = await recordSql(async (sql) => {
      const title = (id) => sql`SELECT title FROM books WHERE id = ${id}`;
      await title(3);
      await Promise.all([title(1), title(2)]);
    });
    expect(statements).toMatchObject([
      { args: [3], shownArgs: [3], cells: [NO_KEY], opensRoundTrip: true, pipelined: false },
      { args: [1], cells: [keyOfText('Emma')], opensRoundTrip: true, pipelined: false },
      { args: [2], cells: [keyOfText('Kim')], opensRoundTrip: true, pipelined: true },
    ]);
    expect(statements[2].fields).toBe(statements[0].fields);
  });

  test('a cursor that is left early has the rows that it fetched', async () => {
    const statements = await recordSql(async (sql) => {
      for await (const [row] of sql`SELECT generate_series(1, 100) AS n`.cursor(2)) if (row.n === 3) break;
    });
    expect(statements).toMatchObject([{ rows: 4, cells: [1, 2, 3, 4], error: undefined }]);
  });

  test('a savepoint stays within its transaction', async () => {
    const statements = await recordSql(async (sql) => {
      await sql.begin((outer) => outer.savepoint((inner) => inner`SELECT 1 / 0`).catch(() => {}));
      await sql`SELECT 1`;
    });
    expect(statements.map(({ transaction }) => transaction)).toEqual([1, 1, 1, 1, 1, 0]);
  });
});
