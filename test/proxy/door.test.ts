import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { freePort, startPostgres } from '../../scripts/postgres.js';
import { check } from '../hooks/support.js';
import { bin, launch, pgsleuth, run, scratch } from '../support/cli.js';
import { adminUrl, createDatabase, withClient, withDatabase } from '../support/database.js';
import { knock } from '../support/speaker.js';
import { fakeServer } from './support.js';

/** Only the catalog connects `ref` with `code`, and says whether that is the primary key. */
const schema = (key) => `
  CREATE TABLE makers (code int ${key}, name text);
  CREATE TABLE parts (id int PRIMARY KEY, ref int REFERENCES makers (code));
  INSERT INTO makers SELECT n, 'maker' FROM generate_series(1, 6) n;
  INSERT INTO parts SELECT 10 + n, n FROM generate_series(1, 6) n`;

// The program speaks for itself, so Node's hook is kept out of it.
const led = (...urls) => ['env', '-u', 'NODE_OPTIONS', process.execPath, join(import.meta.dirname, 'led.js'), ...urls];
const node = (code) => [process.execPath, '-e', code];

test('reads the catalog of each server with the login of the app, where two have a database of one name', async () => {
  const other = await startPostgres();
  onTestFinished(() => other.stop());
  const first = await createDatabase(schema('PRIMARY KEY'));
  const name = new URL(first).pathname.slice(1);
  await withClient(other.url, (client) => client.query(`CREATE DATABASE ${name}`));
  const second = withDatabase(other.url, name);
  await withClient(second, (client) => client.query(schema('UNIQUE')));

  const keys = async (...urls) => {
    const { report } = await check(led(...urls));
    expect(report.notices).toEqual([]);
    return report.findings.map(({ evidence, statements }) => [evidence.chain[1].link.to.key, statements]);
  };
  expect(await keys(first)).toEqual([['primary', 6]]);
  expect(await keys(first, second)).toEqual([['unique', 12]]);
});

test("finds the password in libpq's file, which the new port would no longer match", async () => {
  const url = new URL(await createDatabase(schema('PRIMARY KEY')));
  const file = join(scratch(), 'passwords');
  writeFileSync(file, `# note\nelsewhere:*:*:*:wrong\n127.0.0.1:${url.port}:*:postgres:${url.password}\n`, {
    mode: 0o600,
  });
  url.password = '';
  const { report } = await check(led(url.href), { env: { PGPASSFILE: file } });
  expect(report).toMatchObject({ notices: [], findings: [{ confidence: 'high' }] });
});

test('refuses a server that does not answer, and that spoils no verdict', async () => {
  const url = await createDatabase(schema('PRIMARY KEY'));
  const { stdout, code } = await check(led(`postgres://me@127.0.0.1:${await freePort()}/none`, url));
  expect(stdout).toMatch(/^Cannot connect to Postgres at [\d.:]+ connection refused\nled\n$/);
  expect(code).toBe(1);
});

test("a test's mock of Postgres gets only the connection that the app makes", async () => {
  const firstPackets = [];
  const address = await fakeServer((socket) =>
    socket.once('data', (packet) => {
      firstPackets.push(packet.toString('latin1'));
      // AuthenticationOk, and ReadyForQuery.
      socket.write('R\0\0\0\x08\0\0\0\0Z\0\0\0\x05I');
      socket.once('data', () => socket.end());
    }),
  );
  const connect = `const db = new (require('pg').Client)('postgres://mocked@${address}/none');
    db.connect().then(() => db.end())`;
  await check(node(connect), { cwd: import.meta.dirname });
  expect(firstPackets).toEqual([expect.stringContaining('user\0mocked')]);
});

test("opens only to the run's secret, and closes with the run", async () => {
  const tell = 'console.log(process.env.PGSLEUTH_HOOK_DOOR, process.env.PGSLEUTH_HOOK_SECRET); process.stdin.resume()';
  const { child, output, done } = launch(process.execPath, [bin, 'check', '--', ...node(tell)]);
  while (!output.stdout.includes('\n')) await sleep(20);
  const [port, secret] = output.stdout.trim().split(' ');
  const settings = { host: '127.0.0.1', port: new URL(adminUrl()).port };
  const wrong = [
    { settings },
    { secret: 'x', settings },
    { secret: '0'.repeat(secret.length), settings },
    { secret },
    'GET /',
  ];
  for (const request of wrong)
    expect(await knock(request, port)).toEqual({ refused: expect.stringContaining('not a request') });
  const certified = { secret, settings: { ...settings, sslcert: 'me.crt' } };
  expect(await knock(certified, port)).toEqual({ refused: 'it logs in with a client certificate' });
  const answer = await knock({ secret, settings }, port);
  expect(answer).toEqual({ port: expect.any(Number) });
  expect(await knock({ secret, settings: { ...settings, port: answer.port } }, port)).toEqual(answer);
  child.stdin.end();
  await done;
  await expect(knock({ secret, settings }, port)).rejects.toThrow('ECONNREFUSED');
});

test('leads a connection to another server through where an upstream is known, beside one to the upstream', async () => {
  const other = await startPostgres();
  onTestFinished(() => other.stop());
  const [first, second] = [await createDatabase(schema('UNIQUE')), await createDatabase(schema('UNIQUE'), other.url)];
  const command = ['sh', '-c', 'exec "$@" "$DATABASE_URL"', 'sh', ...led(second, first)];
  const { report } = await check(command, { args: ['--upstream', first] });
  expect(report).toMatchObject({ notices: [], totals: { statements: 21 }, findings: [{ statements: 18 }] });
});

test('describes the run to hooks in a file that only the user can read', async () => {
  const show = `const file = process.env.PGSLEUTH_HOOK_RUN;
    console.log(JSON.stringify([fs.statSync(file).mode & 0o777, require(file), process.env]))`;
  const [mode, { variables, loaders, redirects }, env] = JSON.parse((await check(node(show))).stdout);
  expect([mode, redirects]).toEqual([0o600, []]);
  expect(env).toMatchObject(variables);
  const names = ['DOOR', 'SECRET', 'NOTES', 'RUN'].map((it) => `PGSLEUTH_HOOK_${it}`);
  expect(Object.keys(variables)).toEqual(expect.arrayContaining([...names, 'PGSLEUTH_URL']));
  expect(loaders.map(({ name }) => name).join()).toMatch(/^JAVA_TOOL_OPTIONS,PYTHONPATH,NODE_OPTIONS,RUBYLIB,RUBYOPT/);
  for (const { name, part } of loaders) expect(env[name]).toContain(part);
});

test('sets nothing for hooks with --no-hooks, and drops what an outer run has set', async () => {
  const names = node(
    'console.log(Object.keys(process.env).filter((it) => /HOOK_|NODE_OPTIONS/.test(it)).sort().join())',
  );
  const args = ['--upstream', adminUrl()];
  const outer = { PGSLEUTH_HOOK_DOOR: '1', PGSLEUTH_HOOK_SECRET: 'outer' };
  expect((await check(names, { args: [...args, '--no-hooks'], env: outer })).stdout).toBe('\n');
  expect((await check(names, { args, env: { PGSLEUTH_HOOKS: 'false' } })).stdout).toBe('\n');
  expect(await pgsleuth(['check', '--no-hooks', '--', 'true'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('No upstream'),
  });
});

const noting = (kind, detail, exit = 0) =>
  node(
    `require('fs').appendFileSync(process.env.PGSLEUTH_HOOK_NOTES, 'junk\\n' + JSON.stringify(${JSON.stringify({ runtime: 'jvm', kind, detail })}) + '\\n'); process.exitCode = ${exit}`,
  );

test('says why it saw nothing, and what to change', async () => {
  const said = async (command, args = []) => {
    const { verdict } = (await check(command, { args })).report;
    return [verdict.exitCode, ...verdict.problems, ...verdict.warnings].join(' ');
  };
  expect(await said(['true'])).toMatch(/^3 .*no upstream was given.*Pass --upstream/);
  expect(await said(noting('other-database', 'H2'))).toMatch(/^3 .*ran on H2.*select the Postgres profile/);
  expect(await said(noting('other-database', 'H2', 1), ['--upstream', adminUrl()])).toMatch(
    /^4 .*could not start with.*set up for H2/,
  );
  expect(await said(noting('unseen', 'db:5432'), ['--upstream', adminUrl()])).toMatch(/^3 .*not seen: db:5432/);
  expect(await said(noting('stepped-aside', 'pgjdbc 99'))).toMatch(/stepped aside.*pgjdbc 99 \(JVM\)/);
});

test('serve runs a command behind the dashboard, and ends with it', async () => {
  const url = await createDatabase(schema('PRIMARY KEY'));
  const serve = (...command) => pgsleuth(['serve', '--dashboard', '127.0.0.1:0', '--', ...command]);
  const served = await serve(...led(url));
  expect(served).toMatchObject({ code: 0, stdout: 'led\n' });
  expect(served.stderr).toMatch(/Dashboard +http.*parts\.ref -> makers\.code.*7 statements, 1 finding/s);
  expect(await serve('false')).toMatchObject({ code: 4, stderr: expect.stringContaining('exited with code 1') });
});

test('serve stops its command when it is stopped', async () => {
  const args = ['serve', '--upstream', adminUrl(), '--listen', '0', '--dashboard', '0'];
  const { child, output, done } = launch(process.execPath, [
    bin,
    ...args,
    '--',
    ...node('console.log(process.pid); setInterval(() => {}, 99)'),
  ]);
  while (!output.stdout.includes('\n')) await sleep(20);
  child.kill('SIGTERM');
  expect((await done).code).toBe(0);
  expect(() => process.kill(Number(output.stdout), 0)).toThrow('ESRCH');
});

test('hooks writes the hooks, and prints variables that load them from any path', async () => {
  const folder = join(scratch(), 'my hooks');
  const { code, stdout } = await pgsleuth(['hooks', folder]);
  expect(code).toBe(0);
  const env = Object.fromEntries(
    stdout
      .trim()
      .split('\n')
      .map((line) => line.split(/=(.*)/, 2)),
  );
  const hook = join(folder, 'node', 'hook.cjs');
  expect(existsSync(hook)).toBe(true);
  appendFileSync(hook, "\nif (require('node:worker_threads').isMainThread) console.log('loaded');");
  expect(await run(process.execPath, ['-e', ''], { env })).toMatchObject({ code: 0, stdout: 'loaded\n' });
  expect(await pgsleuth(['hooks', join(folder, 'a=b')])).toMatchObject({ code: 2 });
  expect(await pgsleuth(['hooks', hook])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Cannot write the hooks'),
  });
});
