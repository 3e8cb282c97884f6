import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { redirectVariables } from '../../src/cli/redirects.js';
import { isListed } from '../../src/cli/unwatched.js';
import { Destinations } from '../../src/proxy/destinations.js';
import { tcpSockets } from '../../src/proxy/socket-table.js';
import { scratch } from '../support/cli.js';
import { adminUrl } from '../support/database.js';

// What else listens on this machine must not decide these tests.
vi.mock('../../src/proxy/socket-table.js', () => ({
  hasSocketTable: true,
  tcpSockets: vi.fn(async () => []),
  localPostgresPorts: async () => [],
}));

/** No server is contacted but the suite's own, so the names need not exist. */
async function redirect(given, { unwatched = [], offersTls = false, HOME = scratch() } = {}) {
  const isUnwatched = (server) => isListed(unwatched, server);
  const destinations = new Destinations({ isUnwatched }, { addEvent() {}, addLogin() {} });
  onTestFinished(() => destinations.close());
  return redirectVariables({ env: { HOME, ...given }, destinations, scratch: scratch(), offersTls });
}

/** With the addresses that were chosen at random as words. */
const plain = (text) => text.replace(/127\.[1-9]\d+\.\d+\.\d+/, 'ALIAS').replace(/\b\d{5}\b/, 'PORT');
const changed = async (...args) =>
  Object.fromEntries(Object.entries((await redirect(...args)).variables).map(([name, text]) => [name, plain(text)]));

test.each([
  ['DATABASE_URL', 'postgres://app:p%40@db.test/shop?schema=s', 'postgres://app:p%40@ALIAS:PORT/shop?schema=s'],
  ['DATABASE_URL', 'postgres://localhost:1', 'postgres://localhost:PORT'],
  ['DATABASE_URL', 'postgres://127.0.0.1/shop', 'postgres://127.0.0.1:PORT/shop'],
  ['DATABASE_URL', 'postgres://db.test/shop?sslmode=require&x=1', 'postgres://ALIAS:PORT/shop?x=1&sslmode=disable'],
  ['DATABASE_URL', 'postgresql+asyncpg://db.test/shop?ssl=require', 'postgresql+asyncpg://ALIAS:PORT/shop'],
  ['DATABASE_URL', 'postgres:///shop?host=/nowhere', 'postgres://127.0.0.1:PORT/shop'],
  ['DATABASE_URL', 'host=db.test dbname=shop sslmode=require', 'host=ALIAS port=PORT sslmode=disable dbname=shop'],
  ['SPRING_DATASOURCE_URL', 'jdbc:postgresql://db.test/shop?ssl=true', 'jdbc:postgresql://ALIAS:PORT/shop'],
  ['ConnectionStrings__Shop', 'Host=db.test;Username=app', 'Host=ALIAS;Port=PORT;Username=app'],
])('of %s=%s, only the address and TLS change, and no variable is added', async (name, given, redirected) => {
  expect(await changed({ [name]: given, PGUSER: 'me', PGDATABASE: 'dev' })).toEqual({ [name]: redirected });
});

test.each([
  { PGUSER: 'me', PGDATABASE: 'dev' },
  { DATABASE_URL: 'mysql://db.test/shop' },
  { DATABASE_URL: '/data/shop.db' },
  { DATABASE_URL: 'postgres://a.test,b.test/shop' },
  { DATABASE_URL: 'postgres:///shop' },
  { DATABASE_URL: 'postgres://db.test/shop?channel_binding=require' },
  { DATABASE_URL: 'postgres://db.test/shop', PGHOSTADDR: '127.0.0.2' },
  { DATABASE_URL: 'postgres://db.test/shop', PGPORT: '5433' },
  { SPRING_DATASOURCE_URL: 'jdbc:postgresql://db.test/shop?socketFactory=x.Y' },
  { ConnectionStrings__Sql: 'Server=db.test;Database=shop;User Id=sa' },
  { ConnectionStrings__My: 'Host=db.test;Port=3306;Username=app' },
  { PGHOST: 'a.test,b.test' },
  { PGHOST: 'db.test', PGPORT: 'none' },
  { PGSERVICE: 'undefined' },
  { PGHOST: '/nowhere', PGPORT: '5432' },
])('%j has no safe redirect, and gets none', async (env) => {
  expect(await redirect(env)).toEqual({ variables: {}, redirects: [] });
});

test('a login by the default client certificate, and an unwatched server, are left alone', async () => {
  const env = { DATABASE_URL: 'postgres://db.test/shop', PGHOST: 'db.test' };
  expect(await changed(env, { unwatched: ['*.test'] })).toEqual({});
  const HOME = scratch();
  mkdirSync(join(HOME, '.postgresql'));
  writeFileSync(join(HOME, '.postgresql', 'postgresql.crt'), '');
  expect(await changed(env, { HOME })).toEqual({});
});

test('of PGHOST and PGPORT, one changes, and only one that is set', async () => {
  const { port } = new URL(adminUrl());
  expect(await changed({ PGHOST: 'db.test', PGPORT: port })).toEqual({ PGHOST: 'ALIAS' });
  expect(await changed({ PGHOST: 'localhost', PGPORT: port })).toEqual({ PGPORT: 'PORT' });
  const borrowing = { PGHOST: 'localhost', PGPORT: port, REPORTS: 'postgres://db.test/reports' };
  expect(await changed(borrowing)).toEqual({ PGHOST: 'ALIAS' });
});

test('a socket directory stands in where TLS is demanded, or another port of the address may be a local server', async () => {
  const env = { PGHOST: 'db.test', PGPORT: '15432' };
  const folder = { PGHOST: expect.stringMatching(/^\/.*db\.test$/) };
  expect(await changed({ ...env, PGSSLMODE: 'require' })).toEqual(folder);
  vi.mocked(tcpSockets).mockResolvedValue([{ local: { host: '0.0.0.0', port: 5433 } }]);
  onTestFinished(() => vi.mocked(tcpSockets).mockResolvedValue([]));
  expect(await changed(env)).toEqual(folder);
});

test('a group holds the variables that its redirect relies on, and R2DBC is in none', async () => {
  const { variables, redirects } = await redirect({
    PGHOST: 'db.test',
    PGPORT: '15432',
    SPRING_R2DBC_URL: 'r2dbc:postgresql://db.test/a',
  });
  expect(plain(variables.SPRING_R2DBC_URL)).toBe('r2dbc:postgresql://ALIAS:PORT/a');
  expect(redirects).toMatchObject([
    {
      PGHOST: { original: 'db.test', redirected: variables.PGHOST },
      PGPORT: { original: '15432', redirected: '15432' },
      PGSERVICE: { original: null, redirected: null },
    },
  ]);
});

test('variables that were equal stay equal, and each server has its own proxy', async () => {
  const url = 'postgres://a.test/shop';
  const { variables } = await redirect({
    DATABASE_URL: url,
    TEST_URL: url,
    ConnectionStrings__B: 'postgres://b.test/shop',
  });
  expect(variables.TEST_URL).toBe(variables.DATABASE_URL);
  expect(new Set([url, variables.DATABASE_URL, variables.ConnectionStrings__B]).size).toBe(3);
});

test("the password file's copy gives a server's password to its own proxy alone", async () => {
  const HOME = scratch();
  writeFileSync(join(HOME, '.pgpass'), 'db.test:*:*:me:one\nother.test:*:*:me:two\n', { mode: 0o600 });
  const { variables } = await redirect({ PGHOST: 'db.test', PGPORT: '15432' }, { HOME });
  expect(readFileSync(variables.PGPASSFILE, 'utf8')).toBe(
    `${variables.PGHOST}:15432:*:me:one\ndb.test:*:*:me:one\nother.test:*:*:me:two\n`,
  );
});

test('with a certificate on offer, a URL still demands TLS', async () => {
  expect(await changed({ DATABASE_URL: 'postgres://db.test/a?sslmode=require' }, { offersTls: true })).toEqual({
    DATABASE_URL: 'postgres://ALIAS:PORT/a?sslmode=require',
    PGCHANNELBINDING: 'disable',
  });
});

test.each([
  ['db.test', 'DB.test:5432', true],
  ['db.test:5433', 'db.test:5432', false],
  ['db', 'db.test:5432', false],
  ['localhost:5433', '127.0.0.1:5433', true],
  ['127.0.0.1', '[::1]:5433', true],
  ['*:6432', 'db.test:6432', true],
  ['/run/postgresql', '/run/postgresql/.s.PGSQL.5432', true],
])('unwatched %s and the server %s: %s', (pattern, server, listed) => {
  expect(isListed([pattern], server)).toBe(listed);
});
