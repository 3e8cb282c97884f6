import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freePort, startPostgres } from '../../../scripts/postgres.js';
import { run, scratch, succeed } from '../../support/cli.js';
import { adminUrl, withClient } from '../../support/database.js';
import { check } from '../support.js';
import { hooked, labelled } from './support.js';

/** A second server, on a random port, which takes only TLS over TCP. */
let server;
let port: string;
let sockets: string;
let certificate: string[];
let keys: string;

beforeAll(async () => {
  keys = mkdtempSync(join(tmpdir(), 'pgsleuth-keys-'));
  const [cert, key] = [join(keys, 'cert'), join(keys, 'key')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost'.split(' ');
  await succeed('openssl', [...request, '-out', cert, '-keyout', key]);
  certificate = ['--tls-cert', cert, '--tls-key', key];
  server = await startPostgres({
    settings: { ssl: 'on' },
    files: {
      'server.crt': readFileSync(cert),
      'server.key': readFileSync(key),
      'pg_hba.conf': 'local all all scram-sha-256\nhostssl all all 127.0.0.1/32 scram-sha-256\n',
    },
  });
  port = new URL(server.url).port;
  const shown = await withClient({ connectionString: server.url, ssl: { rejectUnauthorized: false } }, (client) =>
    client.query('SHOW unix_socket_directories'),
  );
  sockets = shown.rows[0].unix_socket_directories;
});

afterAll(async () => {
  await server?.stop();
  rmSync(keys, { recursive: true, force: true });
});

const ruby = (script: string) => ['ruby', '-rpg', '-e', script];

test.each([
  ['pg', ''],
  [
    'a pg that cannot ask libpq to parse, as 1.2',
    'def (PG::Connection).respond_to?(name, *) = name != :conninfo_parse && super',
  ],
])('%s is led through with settings in every form, to several servers', async (_name, preamble) => {
  const passfile = join(scratch(), 'passwords');
  writeFileSync(passfile, `127.0.0.1:${port}:*:postgres:secret\n`, { mode: 0o600 });
  const script = `${preamble}
    def try(*args) = PG.connect(*args) { |db| db.exec('SELECT 1 AS led'); db.reset.exec('SELECT 1 AS again') }
    try '${adminUrl()}'
    try 'postgresql://postgres:secr%65t@localhost:${port}/postgres?sslmode=require'
    try "host=127.0.0.1 port=${port} user=postgres password='secret'"
    try host: '${sockets}', port: ${port}, user: 'postgres', password: 'secret'
    try '127.0.0.1', ${port}, nil, nil, 'postgres', 'postgres', 'secret'
    try host: '127.0.0.1', port: ${port}, user: 'postgres', passfile: '${passfile}'
    ENV.update('PGHOST' => '127.0.0.1', 'PGPORT' => '${port}', 'PGUSER' => 'postgres', 'PGPASSWORD' => 'secret')
    ENV.update('PGSSLMODE' => 'verify-ca', 'PGSSLROOTCERT' => '${certificate[1]}')
    try`;
  const { code, log, report } = await check(ruby(script));
  expect([code, report.notices]).toEqual([0, []]);
  for (const label of ['led', 'again'])
    expect(labelled(log, label).map(({ source }) => source.line)).toEqual(Array(7).fill(2));
});

test('a connection that was led reports its own settings, and is still led after a reset', async () => {
  const script = `[{ host: 'localhost', sslmode: 'require' }, { host: '${sockets}' }].each do |settings|
    db = PG.connect(port: ${port}, user: 'postgres', password: 'secret', **settings).tap(&:reset)
    p [db.host, db.port, db.hostaddr, db.conninfo_hash.slice(:host, :port, :sslmode)]
    PG.connect(db.conninfo_hash.compact).exec('SELECT 1 AS copied')
    db.exec('SELECT 1 AS reset')
  end
  db = PG::Connection.connect_start('${server.url}')
  IO.select([db.socket_io], [db.socket_io]) until [PG::PGRES_POLLING_OK, PG::PGRES_POLLING_FAILED].include?(db.connect_poll)
  db.exec('SELECT 1 AS polled')`;
  const [command, ...args] = ruby(script);
  const bare = await succeed(command, args);
  const { stdout, log, report } = await check(ruby(script));
  expect(stdout.slice(0, bare.stdout.length)).toBe(bare.stdout);
  expect(['copied', 'reset', 'polled'].map((label) => labelled(log, label).length)).toEqual([2, 2, 1]);
  expect(report.notices).toEqual([]);
});

test('a connection that cannot be led through works, and is reported as not seen', async () => {
  const script = `puts PG.connect('${server.url}', channel_binding: 'require').exec('SELECT 42').getvalue(0, 0)`;
  const { stdout, report } = await check(ruby(script));
  expect(stdout).toMatch(/^42\n/);
  const { message } = report.notices.find(({ kind }) => kind === 'connection-unseen');
  expect(message).toContain(`127.0.0.1:${port}: channel_binding=require`);
});

test('with an upstream, it leads a connection to another server too, and writes nothing beneath TLS', async () => {
  const script = `[ENV['DATABASE_URL'], '${server.url}'].each do |url|
    puts PG.connect(url, sslmode: 'require').exec('SELECT 42 AS sealed').getvalue(0, 0)
  end`;
  const { stdout, report, log } = await check(ruby(script), { args: ['--upstream', adminUrl(), ...certificate] });
  expect(stdout).toMatch(/^42\n42\n/);
  expect(labelled(log, 'sealed')).toMatchObject([undefined, { source: { line: 2 } }]);
  expect(JSON.stringify(report.notices)).toContain('pg speaks TLS to the proxy');
});

test('connects as the app meant to when the door has gone', async () => {
  const notes = join(scratch(), 'notes');
  const door = { PGSLEUTH_HOOK_DOOR: String(await freePort()), PGSLEUTH_HOOK_SECRET: 's', PGSLEUTH_HOOK_NOTES: notes };
  const [command, ...args] = ruby(`2.times { puts PG.connect('${server.url}').exec('SELECT 42').getvalue(0, 0) }`);
  expect(await run(command, args, { env: hooked(door) })).toMatchObject({ code: 0, stdout: '42\n42\n', stderr: '' });
  expect(JSON.parse(readFileSync(notes, 'utf8'))).toEqual({
    runtime: 'ruby',
    kind: 'unseen',
    server: `127.0.0.1:${port}`,
    detail: `127.0.0.1:${port}: pgsleuth did not answer`,
  });
});
