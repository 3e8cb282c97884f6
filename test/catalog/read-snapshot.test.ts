import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readSnapshot } from '../../src/catalog/read-snapshot.js';
import { adminUrl, createDatabase, withClient, withDatabase } from '../support/database.js';
import { dial, snapshotOf } from './support.js';

const SCHEMA = `
  CREATE SCHEMA empty; CREATE SCHEMA shop;
  CREATE TABLE shop.authors (id int PRIMARY KEY, code char(3) UNIQUE);
  CREATE TABLE books (gone int, id bigint, code char(3) REFERENCES shop.authors (code));
  ALTER TABLE books DROP gone`;

const nameOf = (url) => new URL(url).pathname.slice(1);
const failure = (reading) => reading.then(expect.unreachable, (error) => error);

/** A server that answers the StartupMessage with `answer`. `closed` settles when its one client has gone. */
async function mock(answer) {
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const closed = once(server, 'connection').then(([socket]) => {
    socket.once('data', () => answer(socket));
    return new Promise((resolve) => socket.on('error', () => {}).on('close', resolve));
  });
  return {
    closed,
    reading: readSnapshot(dial(server.address().port), { user: 'u', password: 'hunter2', database: 'd' }),
  };
}

test("the login's own search path is not taken for everyone's", async () => {
  const url = await createDatabase();
  const role = `${nameOf(url)}_reader`;
  await withClient(url, (client) =>
    client.query(`CREATE ROLE ${role} LOGIN PASSWORD 'p'; ALTER ROLE ${role} SET search_path = monitoring`),
  );
  const { searchPaths } = await snapshotOf(url, { user: role, password: 'p' });
  expect(searchPaths).toMatchObject({ '': '"$user", public', [role]: 'monitoring' });
});

test('a role without any privilege reads keys, schemas and search paths', async () => {
  const url = await createDatabase(SCHEMA);
  const [database, role] = [nameOf(url), `${nameOf(url)}_role`];
  await withClient(url, (client) =>
    client.query(`
      CREATE ROLE ${role} LOGIN PASSWORD 'p'; CREATE ROLE ${role}2;
      ALTER ROLE ${role} SET search_path = general; ALTER ROLE ${role} IN DATABASE ${database} SET search_path = "My", shop;
      ALTER ROLE ${role}2 SET search_path = other; ALTER DATABASE ${database} SET search_path = shop`),
  );
  const snapshot = await snapshotOf(url, { user: role, password: 'p' });
  expect(snapshot.schemas).toEqual(['empty', 'public', 'shop']);
  expect(snapshot.searchPaths).toMatchObject({ '': 'shop', [role]: '"My", shop', [`${role}2`]: 'other' });
  expect(snapshot.tables).toMatchObject([
    {
      name: 'books',
      columns: [
        { name: 'id', number: 2, type: 'bigint' },
        { name: 'code', number: 3, type: 'bpchar' },
      ],
      primaryKey: [],
      foreignKeys: [{ columns: ['code'], target: { schema: 'shop', name: 'authors' }, targetColumns: ['code'] }],
    },
    { schema: 'shop', name: 'authors', primaryKey: ['id'], uniqueKeys: [['code']], indexes: [['id'], ['code']] },
  ]);
});

test('it does not wait behind an open migration, and does not see it', async () => {
  const url = await createDatabase(SCHEMA);
  await withClient(url, async (client) => {
    await client.query('BEGIN; LOCK shop.authors; ALTER TABLE books ADD PRIMARY KEY (id); CREATE TABLE later ()');
    expect((await snapshotOf(url)).tables).toMatchObject([{ name: 'books', primaryKey: [] }, { name: 'authors' }]);
  });
});

test('an index whose build failed is no key', async () => {
  const url = await createDatabase('CREATE TABLE t AS VALUES (1), (1)');
  await failure(withClient(url, (client) => client.query('CREATE UNIQUE INDEX CONCURRENTLY ON t (column1)')));
  expect((await snapshotOf(url)).tables).toMatchObject([{ uniqueKeys: [], indexes: [] }]);
});

test('reads under way let TEMPLATE and DROP DATABASE succeed', async () => {
  const url = await createDatabase(SCHEMA);
  await withClient(adminUrl(), async (client) => {
    for (const sql of [`CREATE DATABASE ${nameOf(url)}_copy TEMPLATE`, 'DROP DATABASE']) {
      const reads = Promise.allSettled([snapshotOf(url), snapshotOf(url)]);
      await client.query(`${sql} ${nameOf(url)}`);
      await reads;
    }
  });
  expect((await snapshotOf(`${url}_copy`)).tables).toHaveLength(2);
});

test('PG* variables are not used', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  const variables = {
    PGPASSWORD: 'secret',
    PGUSER: 'postgres',
    PGSSLMODE: 'require',
    PGSSLNEGOTIATION: 'direct',
    PGOPTIONS: '-c absent=1',
    PGREPLICATION: 'true',
  };
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  expect((await snapshotOf(adminUrl())).schemas).toContain('public');
  expect((await failure(snapshotOf(adminUrl(), { password: undefined }))).message).toContain('a password is required');
  expect((await failure(snapshotOf(adminUrl(), { user: '' }))).message).toContain('no user is given');
});

test('a refusal names cause and remedy on one line, and keeps its SQLSTATE', async () => {
  const wrong = await failure(snapshotOf(adminUrl(), { password: 'hunter2' }));
  expect([wrong.code, wrong.message]).toEqual([
    '28P01',
    'Cannot read the catalog of database "postgres": password authentication failed for user "postgres". Put a valid user and password in the upstream URL.',
  ]);
  const absent = await failure(snapshotOf(withDatabase(adminUrl(), 'x'), { database: 'two\nlines' }));
  expect([absent.code, absent.message]).toEqual(['3D000', expect.stringMatching(/^.*"two lines" does not exist.*$/)]);
});

test('a failure to connect does not pass the password on', async () => {
  const reading = readSnapshot(() => Promise.reject(new Error('bad postgres://u:hunter2@h')), {
    user: 'u',
    password: 'hunter2',
    database: 'd',
  });
  expect((await failure(reading)).message).toContain('postgres://u:***@h');
});

test.each([
  ['stays silent', () => {}, /no answer within 3 s/],
  ['hangs up', (socket) => socket.end(), /terminated unexpectedly/],
  ['asks for GSS', (socket) => socket.write(Buffer.from('520000000800000007', 'hex')), /authentication/i],
])('a server that %s gives an error, and the socket is closed', async (_, answer, cause) => {
  const { reading, closed } = await mock(answer);
  expect((await failure(reading)).message).toMatch(cause);
  await closed;
});
