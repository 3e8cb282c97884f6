// psql has no hook, and takes each part of an address from wherever it finds one.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freePort, startPostgres } from '../../scripts/postgres.js';
import { check } from '../hooks/support.js';
import { run, scratch } from '../support/cli.js';

/** To pgsleuth, any host but localhost is a remote one. */
const REMOTE = '127.0.0.2';
const WHERE = "SELECT current_setting('cluster_name') || ' ' || current_database() || ' ' || current_user";
const login = { PGUSER: 'postgres', PGPASSWORD: 'secret', PGDATABASE: 'postgres' };
let local;
let remote;
let second;

beforeAll(async () => {
  local = await startPostgres({ settings: { cluster_name: 'local' } });
  remote = await startPostgres({ settings: { cluster_name: 'remote', listen_addresses: REMOTE, port: local.port } });
  second = await startPostgres({ settings: { cluster_name: 'second' } });
});
afterAll(() => Promise.all([local, remote, second].map((server) => server?.stop())));

/** Runs psql once with each line of options. Where that reaches no server, the line says `none`. */
async function reached(env, lines, args = []) {
  const script = lines.map((options) => `psql -XAtw ${options} -c "${WHERE}" 2>/dev/null || echo none`).join('\n');
  const options = { env: { HOME: scratch(), ...env }, cwd: scratch() };
  const without = await run('sh', ['-c', script], options);
  const { stdout, report, stderr, code } = await check(['sh', '-c', script], { args, ...options });
  const seen = report.databases.map(({ server, database }) => `${server} ${database}`).sort();
  return { without: without.stdout.trim().split('\n'), under: stdout.trim().split('\n'), seen, stderr, code };
}

test('with a remote PGHOST, -h, -p and -d lead where they do without pgsleuth', async () => {
  const env = { ...login, PGHOST: REMOTE, PGPORT: local.port };
  const { without, under, seen, stderr, code } = await reached(env, [
    '',
    '-d template1',
    '-h localhost',
    `-p ${second.port}`,
  ]);
  expect(without).toEqual(['remote postgres postgres', 'remote template1 postgres', 'local postgres postgres', 'none']);
  expect(under).toEqual(without);
  expect(seen).toEqual([`${REMOTE}:${local.port} postgres`, `${REMOTE}:${local.port} template1`]);
  expect(stderr).toContain(`Used postgres, template1 on ${REMOTE}:${local.port}.`);
  expect(code).toBe(0);
});

test('with a local PGHOST, -p leads to its own server, and -h to no other than its own', async () => {
  const env = { ...login, PGHOST: 'localhost', PGPORT: local.port };
  const { under, seen } = await reached(env, ['', '-h 127.0.0.1', `-p ${second.port}`, `-h ${REMOTE}`]);
  expect(under).toEqual(['local postgres postgres', 'local postgres postgres', 'second postgres postgres', 'none']);
  expect(seen).toEqual([`localhost:${local.port} postgres`]);
});

test('a socket directory, and PGPORT alone, are followed', async () => {
  const socket = await reached({ ...login, PGHOST: remote.socketDirectory, PGPORT: local.port }, ['', '-h localhost']);
  expect(socket.under).toEqual(['remote postgres postgres', 'local postgres postgres']);
  expect(socket.seen).toEqual([`${remote.socketDirectory}/.s.PGSQL.${local.port} postgres`]);
  const port = await reached({ ...login, PGPORT: second.port }, ['-h localhost']);
  expect(port).toMatchObject({ under: ['second postgres postgres'], seen: [`localhost:${second.port} postgres`] });
});

test('DATABASE_URL and PG* each keep their own server, and one that is dead or unreadable costs nothing', async () => {
  const env = {
    ...login,
    PGHOST: REMOTE,
    PGPORT: local.port,
    DATABASE_URL: second.url,
    SPRING_DATASOURCE_URL: `jdbc:postgresql://127.0.0.1:${await freePort()}/dead`,
    SPRING_R2DBC_URL: 'r2dbc:postgresql://[broken',
  };
  const both = await reached(env, ['', '"$DATABASE_URL"']);
  expect(both).toMatchObject({ code: 0, under: ['remote postgres postgres', 'second postgres postgres'] });
  expect(both.seen).toHaveLength(2);
  for (const DATABASE_URL of ['postgres://[broken', `postgres://127.0.0.1:${await freePort()}/dead`])
    expect(await reached({ ...env, DATABASE_URL }, [''])).toMatchObject({
      code: 0,
      under: ['remote postgres postgres'],
    });
});

test.each([[[]], [['--no-hooks']], [['--listen', '0']]])(
  'a service and a password file are followed, with %j',
  async (args) => {
    const HOME = scratch();
    const service = `[shop]\nhost=${REMOTE}\nport=${local.port}\nuser=postgres\ndbname=template1\n`;
    writeFileSync(join(HOME, '.pg_service.conf'), service);
    writeFileSync(join(HOME, '.pgpass'), `${REMOTE}:${local.port}:*:postgres:secret\n`, { mode: 0o600 });
    const { without, under, seen } = await reached({ HOME, PGSERVICE: 'shop' }, ['', '-h localhost'], args);
    expect([without, under]).toEqual(Array(2).fill(['remote template1 postgres', 'none']));
    expect(seen).toEqual([`${REMOTE}:${local.port} template1`]);
  },
);
