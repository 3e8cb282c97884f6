import { beforeAll, expect, test } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { eventually, firstRow, identity, pemFile, proxyTo, startTlsPostgres } from '../proxy/support.js';
import { launch, run, scratch } from '../support/cli.js';

let postgres: Awaited<ReturnType<typeof startTlsPostgres>>;
beforeAll(async () => {
  await run('psql', ['--version']).catch(() => {
    throw new Error('These tests need psql. Install postgresql-client.');
  });
  postgres = await startTlsPostgres();
  return postgres.stop;
});

const proxyWith = (certificate) =>
  proxyTo(`postgres://localhost:${postgres.port}?sslmode=verify-full&sslrootcert=${pemFile('root.crt')}`, {
    tls: certificate && identity(certificate),
  });

const psql = (port, settings, sql = 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()') =>
  launch('psql', ['-XAtwc', sql, `host=127.0.0.1 port=${port} user=only_tls dbname=postgres ${settings}`], {
    env: { PGPASSWORD: 'secret', HOME: scratch(), LC_ALL: 'C' },
  });

test.each([
  [undefined, ''],
  ['proxy', ''],
  ['proxy', 'sslmode=require channel_binding=disable'],
  ['proxy', `sslmode=verify-full sslrootcert='${pemFile('proxy.crt')}' channel_binding=disable`],
  ['server', 'sslmode=require channel_binding=require'],
])('with certificate %s, psql reaches a TLS and SCRAM upstream given %j', async (certificate, settings) => {
  const { port } = await proxyWith(certificate);
  expect(await psql(port, settings).done).toMatchObject({ code: 0, stdout: 't\n' });
});

test.each([
  [undefined, 'sslmode=require', /server does not support SSL/],
  [undefined, 'channel_binding=require', /channel binding required/],
  ['proxy', 'sslmode=require', /pgsleuth: .*Set channel_binding=disable/],
  ['proxy', 'channel_binding=require', /pgsleuth: .*Set channel_binding=disable/],
])('with certificate %s, psql is told why %s fails', async (certificate, settings, cause) => {
  const { port } = await proxyWith(certificate);
  expect(await psql(port, settings).done).toMatchObject({ code: 2, stderr: expect.stringMatching(cause) });
});

test('Ctrl-C in psql cancels a statement across two TLS legs', async () => {
  const { port } = await proxyWith('server');
  const { child, done } = psql(port, 'sslmode=require', 'SELECT pg_sleep(100)');
  const sleepers = "SELECT count(*)::int FROM pg_stat_activity WHERE wait_event = 'PgSleep'";
  await eventually(() => firstRow(postgres.url, sleepers)).toEqual({ count: 1 });
  child.kill('SIGINT');
  expect((await done).stderr).toContain('canceling statement due to user request');
});

test('psql and pg_isready see an upstream that is down', async () => {
  const { port } = await proxyTo(`127.0.0.1:${await freePort()}`);
  expect((await psql(port, '').done).stderr).toMatch(/FATAL: +pgsleuth: Cannot connect to Postgres at .*refused/);
  expect((await run('pg_isready', ['-h', '127.0.0.1', '-p', String(port)])).code).toBe(1);
});
