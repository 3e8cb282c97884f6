import { beforeAll, expect, test } from 'vitest';
import { pemFile, startTlsPostgres } from '../../proxy/support.js';
import { scratch } from '../../support/cli.js';
import { createDatabase, jdbcUrl, withClient } from '../../support/database.js';
import { check } from '../support.js';
import { buildPlain, java, LIBRARY, loopLines, plain, THE_LOOP } from './support.js';

/** A second server, on a random port that `check` is never told. */
let other: Awaited<ReturnType<typeof startTlsPostgres>>;
let url: string;

beforeAll(async () => {
  [other] = await Promise.all([startTlsPostgres(), buildPlain()]);
  await withClient(other.url, (client) => client.query(`${LIBRARY}; grant select on authors, books to public`));
  url = await createDatabase(LIBRARY);
  return other.stop;
});

const script = (urls, { args = [], ...options } = {}) =>
  check(java('plain.Script', urls, options), { cwd: plain, args });
const otherAs = (user, more = '', hosts = `localhost:${other.port}`) =>
  `jdbc:postgresql://${hosts}/postgres?user=${user}&password=secret${more}`;
const noticesOf = ({ report }) => report.notices.map(({ kind, message }) => `${kind}: ${message}`);

test('connections to two servers are led through, each with its own login for the catalog', async () => {
  const result = await script([jdbcUrl(url), otherAs('postgres')]);
  expect(result.stdout).toMatch(/^16\n16\n/);
  expect(result.log.filter(({ shape }) => shape.includes('from books'))).toHaveLength(16);
  expect(new Set(loopLines(result.report))).toEqual(new Set([THE_LOOP]));
  expect(result.report.findings[0].confidence).toBe('high');
  expect(noticesOf(result)).toEqual([]);
});

test.each([
  ['42.2.5', 'pgjdbc-42.2', 'postgres'],
  ['9.4, which has no SCRAM', 'pgjdbc-9.4', 'cleartext'],
])('pgjdbc %s', async (_version, driver, user) => {
  const result = await script([otherAs(user)], { jars: [driver] });
  expect(loopLines(result.report)).toEqual([THE_LOOP]);
  expect(noticesOf(result)).toEqual([]);
});

test('the proxy encrypts its own leg as the app asked', async () => {
  const verified = otherAs('only_tls', `&sslmode=verify-full&sslrootcert=${pemFile('root.crt')}`);
  const trusting = otherAs('only_tls', '&ssl=true&sslfactory=org.postgresql.ssl.NonValidatingFactory&sslmode=require');
  const result = await script([verified, trusting]);
  expect(result.log.filter(({ shape }) => shape.includes('from books'))).toHaveLength(16);
  expect(noticesOf(result)).toEqual([]);
});

test('a certificate that the app would refuse is still refused, by the driver', async () => {
  const { stderr, log } = await script([otherAs('only_tls', `&sslmode=verify-ca&sslrootcert=${pemFile('proxy.crt')}`)]);
  expect(stderr).toMatch(/PSQLException: SSL error/);
  expect(log).toEqual([]);
});

test('of several hosts, the driver still chooses', async () => {
  const hosts = `localhost:${other.port},127.0.0.1:${other.port}`;
  const result = await script([otherAs('postgres', '&targetServerType=preferSecondary', hosts)]);
  expect(loopLines(result.report)).toEqual([THE_LOOP]);
});

test("a connection with the app's own socketFactory is left working, and reported", async () => {
  const result = await script([`${jdbcUrl(url)}&socketFactory=plain.OwnSockets`, otherAs('postgres')]);
  expect(result.stdout).toMatch(/^own socket\n16\n16\n/);
  expect(noticesOf(result)).toEqual([
    expect.stringMatching(`^connection-unseen: .*${new URL(url).host}: it has a socketFactory of its own`),
  ]);
});

test('with an upstream, a socketFactory gets its lines, and a connection elsewhere is led through', async () => {
  const [, ...args] = java('plain.Script');
  const command = ['sh', '-c', 'exec java "$@" "$PGSLEUTH_JDBC_URL&socketFactory=plain.OwnSockets" "$0"'];
  const result = await check([...command, otherAs('postgres'), ...args], { cwd: plain, args: ['--upstream', url] });
  expect(result.stdout).toMatch(/^own socket\n16\n16\n/);
  expect(result.log.filter(({ shape }) => shape.includes('from books'))).toHaveLength(16);
  expect(new Set(loopLines(result.report))).toEqual(new Set([THE_LOOP]));
  expect(noticesOf(result)).toEqual([]);
});

test('other databases are named if they are opened, and not for being on the class path', async () => {
  const options = { jars: ['pgjdbc', 'h2', 'hsqldb', 'derby'], options: [`-Dderby.system.home=${scratch()}`] };
  const opened = await script(['jdbc:h2:mem:a', 'jdbc:hsqldb:mem:a', 'jdbc:derby:memory:a;create=true'], options);
  expect(opened.stdout + opened.stderr).toContain('H2 and HSQLDB and Derby');
  expect(noticesOf(await script([jdbcUrl(url)], options))).toEqual([]);
});
