import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { bin, launch, pgsleuth, run, scratch } from '../support/cli.js';
import { adminUrl } from '../support/database.js';
import { unlessGone } from '../support/proc.js';

const PG = JSON.stringify(createRequire(import.meta.url).resolve('pg'));
const PATIENT = { timeout: 30_000 };

/** A program that runs one statement, with node-postgres and the PG* variables, and then `rest`. */
const program = (rest = '', url = '') => [
  process.execPath,
  '-e',
  `const db = new (require(${PG}).Client)(${url});
   db.connect().then(() => db.query('SELECT 1')).then(() => db.end()).then(async () => { ${rest} })`,
  '--',
];

const args = (flags, command) => ['check', '--upstream', adminUrl(), ...flags, '--', ...command];

function check(flags, command, { cwd = scratch(), ...options } = {}) {
  const report = () => JSON.parse(readFileSync(join(cwd, 'out/report.json'), 'utf8'));
  const done = pgsleuth(args(['--json', 'out/report.json', ...flags], command), { cwd, ...options });
  return done.then((result) => ({ ...result, report }));
}

async function isRunning(pid) {
  if (process.platform !== 'linux') return (await run('ps', ['-p', pid])).code === 0;
  // Where nothing reaps orphans, as in a container, an ended process stays as a zombie.
  const stat = unlessGone(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  return stat !== undefined && !/\) Z /.test(stat);
}

test('the command keeps its arguments and streams, and inherited settings do not lead it astray', async () => {
  const echo =
    'console.log(JSON.stringify(process.argv.slice(1))); console.error("own"); process.stdin.pipe(process.stdout)';
  const given = ['007', '1e3', '', '--json', '$HOME *'];
  const { code, stdout, stderr, report } = await check([], [...program(echo), ...given], {
    input: 'typed',
    env: { PGSSLMODE: 'prefer', PGPORT: '1', PGSLEUTH_URL: 'stale', PGSLEUTH_DASHBOARD: 'not for check' },
  });
  expect(code, stderr).toBe(0);
  expect(stdout).toBe(`${JSON.stringify(given)}\ntyped`);
  expect(stderr).toMatch(/^own\n.*Passed/s);
  expect(report()).toMatchObject({ version: 1, complete: true, totals: { statements: 1 }, verdict: { exitCode: 0 } });
});

test('--listen fixes the port, --max-statements fails the run, and the API cannot wipe it', async () => {
  const url = new URL(adminUrl());
  url.port = String(await freePort());
  const reset = 'console.log((await fetch(process.env.PGSLEUTH_URL + "/api/reset", { method: "POST" })).status)';
  const result = await check(['--listen', url.host, '--max-statements', '0'], program(reset, `'${url}'`));
  expect(result).toMatchObject({ code: 1, stdout: '403\n' });
  expect(result.stderr).toMatch(/statements +0 +1 +\+1\n +set in --max-statements/);
});

test('a command that bypasses the proxy gives no verdict', async () => {
  const { code, stderr } = await check(['--no-hooks'], program('', `'${adminUrl()}'`));
  expect(code).toBe(3);
  expect(stderr).toMatch(/(No statement came through|around) the proxy.*DATABASE_URL.*--listen/);
});

test('a failed command gives 4, with its own code and the report, and spares the baseline', async () => {
  const cwd = scratch();
  const baseline = '{ "version": 1, "findings": [] } // untouched';
  writeFileSync(join(cwd, 'pgsleuth.baseline.json'), baseline);
  const { code, stderr, report } = await check(['--update-baseline'], program('process.exit(42)'), { cwd });
  expect(code).toBe(4);
  expect(stderr).toContain('exited with code 42');
  expect(report().totals.statements).toBe(1);
  expect(readFileSync(join(cwd, 'pgsleuth.baseline.json'), 'utf8')).toBe(baseline);
});

test('a command that cannot start gives 4, and its words are not echoed', async () => {
  const { code, stderr } = await check([], ['PASSWORD=hunter2 npm test']);
  expect(code).toBe(4);
  expect(stderr).toMatch(/did not start.*sh -c/);
  expect(stderr).not.toContain('hunter2');
});

test('a command in quotes is told how to write it', async () => {
  const { code, stderr } = await check([], ['npm test']);
  expect(code).toBe(4);
  expect(stderr).toContain('Write it without quotes, as in: -- npm test');
});

test.each(['SIGTERM', 'SIGINT'])('%s is passed on, and a run cut short is not green', async (signal) => {
  const wait = `process.on('${signal}', () => { console.log('got it'); process.exit(0) });
    console.log('ready'); setTimeout(() => {}, 50000)`;
  const { child, output, done } = launch(process.execPath, [bin, ...args([], program(wait))], { cwd: scratch() });
  await expect.poll(() => output.stdout, PATIENT).toBe('ready\n');
  child.kill(signal);
  expect(await done).toMatchObject({ code: 3, stdout: 'ready\ngot it\n', stderr: expect.stringContaining(signal) });
});

test('no process is left behind, not even a daemon that ignores SIGTERM', async () => {
  const daemon = `process.on('SIGTERM', () => {}); console.log('up'); setTimeout(() => {}, 50000)`;
  const start = `const { spawn } = require('node:child_process');
    const plain = spawn('sleep', ['50'], { stdio: 'ignore' });
    const daemon = spawn(process.execPath, ['-e', ${JSON.stringify(daemon)}], { detached: true });
    daemon.stdout.on('data', () => { console.log(plain.pid + ' ' + daemon.pid); process.exit(0) })`;
  const bystander = launch('sleep', ['50']).child;
  onTestFinished(() => bystander.kill());
  const { code, stdout } = await check([], program(start));
  expect(code).toBe(0);
  const pids = [...stdout.trim().split(' '), String(bystander.pid)];
  expect(await Promise.all(pids.map(isRunning))).toEqual([false, false, true]);
});

test.each([
  ['8.14', true],
  ['4.4.1', false],
])('a daemon of Gradle %s and its workers are left running: %s', async (version, left) => {
  const daemon = `console.log(require('node:child_process').spawn('sleep', ['50']).pid); setTimeout(() => {}, 50000)`;
  const words = ['-e', daemon, 'org.gradle.launcher.daemon.bootstrap.GradleDaemon', version];
  // From a file, as the words would mark the command itself.
  const cwd = scratch();
  writeFileSync(join(cwd, 'words.json'), JSON.stringify(words));
  const start = `const daemon = require('node:child_process').spawn(process.execPath, require('./words.json'));
    daemon.stdout.on('data', (worker) => { console.log(daemon.pid + ' ' + worker); process.exit(0) })`;
  const first = await check([], program(start), { cwd });
  const pids = first.stdout.trim().split(' ');
  onTestFinished(() => {
    for (const pid of pids.map(Number)) if (left && pid > 0) process.kill(pid);
  });
  expect(await Promise.all(pids.map(isRunning))).toEqual([left, left]);
});

test('bad input is one line, with no stack and no password, before the command runs', async () => {
  const taken = createServer().listen(0, '127.0.0.1');
  await once(taken, 'listening');
  onTestFinished(() => taken.close());
  const cwd = scratch();
  writeFileSync(join(cwd, 'bad.json'), '{ "budgts": {} }');
  for (const [flags, code, message] of [
    [['--upstream', 'mysql://u:hunter2@127.0.0.1/d'], 2, 'not a Postgres URL'],
    [['--upstream', `postgres://u:hunter2@127.0.0.1:${await freePort()}/d`], 3, '127.0.0.1'],
    [['--listen', `127.0.0.1:${taken.address().port}`], 2, 'already in use'],
    [['--config', 'bad.json'], 2, 'bad.json:1:3'],
    [['--junit', 'bad.json/x.xml'], 2, 'Cannot write'],
    [['--record', 'pgsleuth.baseline.json'], 2, 'given twice'],
    [['--tls-cert', 'x.pem'], 2, '--tls-key'],
  ]) {
    const result = await check(flags, ['echo', 'ran'], { cwd });
    expect(result).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(/^pgsleuth: [^\n]+\n$/) });
    expect(result.stderr).toContain(message);
    expect(result.stderr).not.toContain('hunter2');
  }
});

test('when an output fails after the run, no baseline is written, and the other outputs say so', async () => {
  const cwd = scratch();
  const spoiler = program('require("node:fs").mkdirSync("junit.xml")');
  const { code, stderr, report } = await check(['--update-baseline', '--junit', 'junit.xml'], spoiler, { cwd });
  expect(code).toBe(2);
  expect(stderr).toContain('Cannot write junit.xml: it is a folder');
  expect(stderr).toContain('pgsleuth.baseline.json was not written, as a file could not be.');
  expect(report().verdict.baseline.state).toBe('not-updated');
  expect(existsSync(join(cwd, 'pgsleuth.baseline.json'))).toBe(false);
});
