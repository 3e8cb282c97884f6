import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { serve } from '../support/cli.js';
import { adminUrl, createDatabase, withClient, withDatabase } from '../support/database.js';

/** The same tables and traffic are an `eager-non-pk-join` or an `n-plus-one`: only the catalog can tell which. */
const tables = (primaryKey, schema = 'public') => `
  CREATE TABLE ${schema}.authors (id int UNIQUE, code text UNIQUE, name text, PRIMARY KEY (${primaryKey}));
  CREATE TABLE ${schema}.books (id int PRIMARY KEY, writer text REFERENCES ${schema}.authors (code));
  INSERT INTO ${schema}.authors SELECT n, 'code' || n, 'name' FROM generate_series(1, 8) n;
  INSERT INTO ${schema}.books SELECT 100 + id, code FROM ${schema}.authors;`;
const BY_ID = 'eager-non-pk-join public.authors foreign-key';
const BY_CODE = 'n-plus-one public.authors foreign-key';

async function loop(client, select = 'SELECT *') {
  const { rows } = await client.query('SELECT * FROM books ORDER BY id');
  for (const { writer } of rows) await client.query(`${select} FROM authors WHERE code = $1`, [writer]);
}

const freshName = () => `t_${randomBytes(6).toString('hex')}`;

let proxy: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => {
  proxy = await serve(adminUrl());
});
afterAll(() => proxy.stop());
beforeEach(async () => void (await proxy.reset()));

const through = (url, work, via = proxy) => withClient(via.through(url), work);

async function found(via = proxy) {
  const { findings, complete } = await via.report();
  expect(complete).toBe(true);
  return findings
    .map(({ rule, schema, table, evidence }) => `${rule} ${schema}.${table} ${evidence.chain.at(-1).link.basis}`)
    .sort();
}

describe('under a test runner', () => {
  test('one database is created, migrated, used and dropped again and again, with other keys', async () => {
    const name = freshName();
    await through(adminUrl(), async (admin) => {
      for (const [key, expected] of [
        ['id', BY_ID],
        ['code', BY_CODE],
        ['id', BY_ID],
      ]) {
        await admin.query(`CREATE DATABASE ${name}`);
        await through(withDatabase(adminUrl(), name), async (client) => {
          await client.query(tables(key));
          await loop(client);
        });
        await admin.query(`DROP DATABASE ${name}`);
        expect(await found()).toEqual([expected]);
        await proxy.reset();
      }
    });
    expect((await proxy.report()).notices).toEqual([]);
  });

  test('a template that was just used is copied, and the copy dropped', async () => {
    const [template, copy] = [await createDatabase(), freshName()];
    await through(template, (client) => client.query(`${tables('id')} SELECT * FROM books`));
    await through(adminUrl(), async (admin) => {
      await admin.query(`CREATE DATABASE ${copy} TEMPLATE ${new URL(template).pathname.slice(1)}`);
      await through(withDatabase(adminUrl(), copy), loop);
      await admin.query(`DROP DATABASE ${copy}`);
    });
    expect(await found()).toEqual([BY_ID]);
  });

  test('a template that was made around the proxy is copied, and the copy dropped at once', async () => {
    const [template, copy] = [await createDatabase(tables('code')), freshName()];
    await through(adminUrl(), async (admin) => {
      await admin.query(`CREATE DATABASE ${copy} TEMPLATE ${new URL(template).pathname.slice(1)}`);
      await through(withDatabase(adminUrl(), copy), loop);
      await admin.query(`DROP DATABASE ${copy}`);
    });
    expect(await found()).toEqual([BY_CODE]);
  });

  test('tables are made in a transaction that never commits', async () => {
    await through(await createDatabase(), async (client) => {
      await client.query(`BEGIN; ${tables('id')}`);
      await loop(client);
      await client.query('ROLLBACK');
    });
    expect(await found()).toEqual([BY_ID]);
  });

  const REKEY = 'ALTER TABLE authors DROP CONSTRAINT authors_pkey, ADD PRIMARY KEY (code)';
  test.each([
    ['committed', [REKEY], BY_CODE],
    ['uncommitted', ['BEGIN', REKEY], BY_CODE],
    ['hidden in a DO block', [`DO $$ BEGIN ${REKEY}; END $$`], BY_CODE],
    ['rolled back', ['BEGIN', REKEY, 'ROLLBACK'], BY_ID],
    ['rolled back to a savepoint', ['BEGIN', 'SAVEPOINT a', REKEY, 'SAVEPOINT b', 'ROLLBACK TO a'], BY_ID],
    [
      'released from a savepoint',
      ['BEGIN', 'SAVEPOINT a', REKEY, 'RELEASE a', 'SAVEPOINT b', 'ROLLBACK TO b'],
      BY_CODE,
    ],
    ['a table made again', ['DROP TABLE books, authors', tables('code')], BY_CODE],
  ])('DDL in mid-run: %s', async (_, statements, expected) => {
    await through(await createDatabase(tables('id')), async (client) => {
      await loop(client);
      expect(await found()).toEqual([BY_ID]);
      await proxy.reset();
      for (const sql of statements) await client.query(sql);
      await loop(client);
    });
    expect(await found()).toEqual([expected]);
  });
});

describe('of two schemas with the same table names, the one on the path is meant', () => {
  const TWO = `CREATE SCHEMA shop; ${tables('code')} ${tables('id', 'shop')}`;
  // A count names no table in its RowDescription, so only the path can tell.
  const loops = async (client) => {
    await loop(client);
    await loop(client, 'SELECT count(*)');
  };
  const IN_SHOP = ['eager-non-pk-join shop.authors foreign-key', 'n-plus-one shop.authors foreign-key'];

  test.each([
    'SET search_path TO shop, public',
    "SELECT set_config('search_path', 'shop', false)",
    "BEGIN; SET LOCAL search_path = 'shop'",
  ])('by %s', async (sql) => {
    await through(await createDatabase(TWO), async (client) => {
      await client.query(sql);
      await loops(client);
    });
    expect(await found()).toEqual(IN_SHOP);
  });

  test('by a start-up option', async () => {
    await withClient(`${proxy.through(await createDatabase(TWO))}?options=-c%20search_path%3Dshop`, loops);
    expect(await found()).toEqual(IN_SHOP);
  });

  test("by the role's setting", async () => {
    const role = freshName();
    const url = new URL(
      await createDatabase(
        `${TWO} CREATE ROLE ${role} LOGIN SUPERUSER PASSWORD 'secret'; ALTER ROLE ${role} SET search_path = shop`,
      ),
    );
    url.username = role;
    await through(url.href, loops);
    expect(await found()).toEqual(IN_SHOP);
  });

  test('by default', async () => {
    await through(await createDatabase(TWO), loops);
    expect(await found()).toEqual([BY_CODE, BY_CODE]);
  });
});

test.each([
  ['no', () => new URL(adminUrl()).host, /login|user/],
  ['wrong', () => adminUrl().replace(':secret@', ':hunter2@'), /password authentication failed/],
])('with %s credentials, detection goes on and the report says what is missing', async (_, upstream, cause) => {
  const blind = await serve(upstream());
  onTestFinished(async () => void (await blind.stop()));

  await through(
    await createDatabase(tables('id').replaceAll('writer', 'author_code')),
    async (client) => {
      const { rows } = await client.query('SELECT * FROM books');
      for (const row of rows) await client.query('SELECT * FROM authors WHERE code = $1', [row.author_code]);
    },
    blind,
  );
  const report = await blind.report();
  expect(report.findings).toMatchObject([{ rule: 'n-plus-one', table: 'authors', statements: 8 }]);
  expect(report.notices).toEqual([{ kind: 'catalog-unavailable', message: expect.stringMatching(cause) }]);
  expect(report.rules).toContainEqual(expect.objectContaining({ rule: 'eager-non-pk-join', state: 'blind' }));
  expect(JSON.stringify([report, blind.output])).not.toContain('hunter2');

  await blind.reset();
  await through(
    await createDatabase(),
    async (client) => {
      await client.query(tables('id'));
      await loop(client);
    },
    blind,
  );
  expect(await found(blind)).toEqual([BY_ID]);
});
