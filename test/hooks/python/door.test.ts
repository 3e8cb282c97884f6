import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freePort, startPostgres } from '../../../scripts/postgres.js';
import { scratch } from '../../support/cli.js';
import { adminUrl } from '../../support/database.js';
import { builtHooks, hookVariables } from '../support.js';
import { hooked, install, unharmed, unhooked } from './support.js';

/** A second server, on a random port, that takes TCP connections only with TLS. */
let server: Awaited<ReturnType<typeof startPostgres>>;
let certificate: string;
let login: Record<string, string>;

beforeAll(async () => {
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-keyout', '-'];
  const pem = execFileSync('openssl', ['req', '-x509', ...key, ...subject], { encoding: 'utf8', stdio: 'pipe' });
  certificate = pem.slice(pem.indexOf('-----BEGIN CERTIFICATE'));
  const files = {
    'server.key': pem,
    'server.crt': certificate,
    'pg_hba.conf': 'local all all scram-sha-256\nhostssl all all 127.0.0.1/32 scram-sha-256\n',
  };
  [server] = await Promise.all([startPostgres({ settings: { ssl: 'on' }, files }), install()]);
  login = { host: 'localhost', port: `${server.port}`, user: 'postgres', password: 'secret', dbname: 'postgres' };
});

afterAll(() => server?.stop());

const connect = (...settings) => ['connect.py', ...settings.map((each) => JSON.stringify(each))];

function write(name, text) {
  const path = join(scratch(), name);
  writeFileSync(path, text, { mode: 0o600 });
  return path;
}

test('every driver is led to several servers: over TLS, by a Unix socket, and with a password file', async () => {
  const { password, ...nameless } = login;
  const settings = [
    { ...login, sslmode: 'verify-full' },
    { ...login, host: server.socketDirectory },
    { ...nameless, dbname: 'template1' },
    { ...login, host: '127.0.0.1', port: new URL(adminUrl()).port },
  ];
  const run = await unharmed('drivers', connect(...settings), {
    PGSSLROOTCERT: write('root.crt', certificate),
    PGPASSFILE: write('pgpass', `localhost:${server.port}:*:postgres:${password}\n`),
  });
  expect(run.stdout).not.toContain('Error');
  expect(run.saying('at:connected').filter((context) => context?.source)).toHaveLength(12);
  expect(run.notes).toEqual([]);
});

test('variables and a service file that the app sets itself are followed', async () => {
  const file = write('services', `[other]\nport=1\n[shop]\nhost=localhost\nport=${server.port}\ndbname=template1\n`);
  const env = { PGSERVICEFILE: file, PGSERVICE: 'shop', PGUSER: 'postgres', PGPASSWORD: 'secret', PGDATABASE: 'none' };
  const script = `import os, psycopg, psycopg2
os.environ.update(${JSON.stringify(env)})
for driver in psycopg, psycopg2:
    cursor = driver.connect("channel_binding=prefer sslmode=require").cursor()
    cursor.execute("select current_database(), 'served'")
    print(cursor.fetchone())`;
  const run = await unharmed('drivers', ['-c', script]);
  expect(run.stdout).toContain('template1');
  expect(run.saying('served')).toHaveLength(2);
});

test("a connection that fails does so with the driver's own error", async () => {
  const settings = [
    { ...login, password: 'wrong' },
    { ...login, dbname: 'missing' },
    { ...login, sslmode: 'disable' },
    { ...login, port: `${await freePort()}` },
    { ...login, nonsense: '1' },
  ];
  const run = await unharmed('drivers', connect(...settings));
  expect(run.stdout.match(/^\w+Error/gm)).toHaveLength(15);
  expect(run.notes).toEqual([]);
});

test('with a door that has gone, the app connects as it meant to, and the hook says so', async () => {
  const notes = write('notes', '');
  const door = { PGSLEUTH_HOOK_DOOR: `${await freePort()}`, PGSLEUTH_HOOK_SECRET: 's', PGSLEUTH_HOOK_NOTES: notes };
  const { stdout, stderr } = await unhooked('drivers', connect(login), { ...hookVariables(builtHooks, {}), ...door });
  expect(stdout + stderr).toBe("('postgres', 'postgres', 'at:connected')\n".repeat(3));
  const unseen = { server: `localhost:${server.port}`, detail: `localhost:${server.port} (pgsleuth did not answer)` };
  expect(JSON.parse(readFileSync(notes, 'utf8'))).toEqual({ runtime: 'python', kind: 'unseen', ...unseen });
});

test('with an upstream, a connection that goes elsewhere is led through too', async () => {
  const run = await hooked('drivers', connect({ ...login, sslmode: 'require' }), { args: ['--upstream', adminUrl()] });
  expect(run.stdout.match(/at:connected/g)).toHaveLength(3);
  expect(run.saying('at:connected')).toHaveLength(3);
  expect(run.notes).toEqual([]);
});

test('asyncpg is led with a password function, and left alone with certificates that cannot be passed on', async () => {
  const script = `import asyncio, asyncpg, ssl
async def main():
    for extra in {}, {"ssl": ssl.create_default_context(cafile=${JSON.stringify(write('root.crt', certificate))})}:
        conn = await asyncpg.connect(host="localhost", port=${server.port}, user="postgres", password=lambda: "secret", **extra)
        print(await conn.fetchval("select 'asked'"))
        await conn.close()
asyncio.run(main())`;
  const run = await unharmed('drivers', ['-c', script]);
  expect(run.saying('asked')).toHaveLength(1);
  expect(run.notes).toMatchObject([{ kind: 'unseen', detail: expect.stringContaining('SSLContext') }]);
});
