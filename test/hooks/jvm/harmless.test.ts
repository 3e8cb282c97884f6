import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../scripts/postgres.js';
import { eventually, pemFile } from '../../proxy/support.js';
import { launch, run, scratch, serve, succeed } from '../../support/cli.js';
import { createDatabase, jdbcUrl } from '../../support/database.js';
import { check } from '../support.js';
import { AGENT, buildPlain, jar, java, LIBRARY, loopLines, plain, THE_LOOP } from './support.js';

let url: string;
beforeAll(async () => {
  await buildPlain();
  url = await createDatabase(LIBRARY);
});

const start = ([command, ...args], options = {}) => run(command, args, { cwd: plain, ...options });

/** Runs with the agent alone, and also gives the notes that it wrote. */
async function noting(command, env = {}) {
  const file = join(scratch(), 'notes');
  writeFileSync(file, '');
  const result = await start(command, { env: { PGSLEUTH_HOOK_NOTES: file, ...env } });
  const lines = readFileSync(file, 'utf8').split('\n').filter(Boolean);
  return { ...result, notes: lines.map((line) => JSON.parse(line)) };
}

test('COPY, batches, cursors, cancels, errors and their traces are the same when led through', async () => {
  const command = java('plain.Workout', [], { url: jdbcUrl(url) });
  const [bare, hooked] = await Promise.all([start(command), check(command, { cwd: plain })]);
  expect(bare).toMatchObject({ code: 3, stdout: expect.stringContaining('cancelled with 57014\n620\n') });
  expect(hooked.stdout.slice(0, bare.stdout.length)).toBe(bare.stdout);
  expect(hooked.stdout + hooked.stderr).toContain('exited with code 3');
  expect(hooked.report.notices).toEqual([]);
  const copy = hooked.log.find(({ shape }) => shape.includes('to stdout'));
  expect(copy.context.source.file).toBe('src/plain/Workout.java');
});

test('and over TLS to the proxy, with the agent named twice', async () => {
  const proxy = await serve(url, ['--tls-cert', pemFile('proxy.crt'), '--tls-key', pemFile('proxy.key')], {
    cwd: plain,
  });
  onTestFinished(proxy.stop);
  const secure = `${jdbcUrl(proxy.through())}&sslmode=require&channelBinding=disable`;
  const bare = await start(java('plain.Workout', [], { url: secure }));
  await proxy.reset();
  expect(await start(java('plain.Workout', [], { url: secure, options: [AGENT, AGENT] }))).toEqual(bare);
  expect(bare.code).toBe(3);
  expect(loopLines(await proxy.report())).toContain(THE_LOOP);
});

test('when the proxy goes, the driver reports it in its own way', async () => {
  const proxy = await serve(url);
  onTestFinished(proxy.stop);
  const [command, ...args] = java('plain.Survivor', [], { url: jdbcUrl(proxy.through()), options: [AGENT] });
  const { child, output, done } = launch(command, args);
  await eventually(() => output.stdout).toBe('16\n');
  proxy.child.kill('SIGKILL');
  await proxy.done;
  child.stdin.end('\n');
  const { stdout, stderr } = await done;
  expect(stdout).toBe('16\nlost with 08006\n');
  expect(stderr).toMatch(/PSQLException: Connection to .* refused/);
  expect(stderr).not.toContain('pgsleuth');
});

test('with a door that has gone, the app connects by itself', async () => {
  const door = { PGSLEUTH_HOOK_DOOR: String(await freePort()), PGSLEUTH_HOOK_SECRET: 'old' };
  expect(await noting(java('plain.Script', [jdbcUrl(url)], { options: [AGENT] }), door)).toMatchObject({
    code: 0,
    stdout: '16\n',
    stderr: '',
    notes: [{ runtime: 'jvm', kind: 'unseen', detail: `${new URL(url).host}: the proxy did not answer` }],
  });
});

test('a driver of an unknown shape is left as it is', async () => {
  const folder = scratch();
  mkdirSync(join(folder, 'classes'));
  const source = `package org.postgresql.core.v3;
    public class QueryExecutorImpl { public static void main(String[] args) { System.out.println("ran"); } }`;
  writeFileSync(join(folder, 'QueryExecutorImpl.java'), source);
  await succeed('javac', ['-d', 'classes', 'QueryExecutorImpl.java'], { cwd: folder });
  const classPath = join(folder, 'classes');
  expect(await noting(['java', AGENT, '-cp', classPath, 'org.postgresql.core.v3.QueryExecutorImpl'])).toMatchObject({
    stdout: 'ran\n',
    stderr: '',
    notes: [{ kind: 'stepped-aside', detail: expect.stringContaining('this version of pgjdbc is not known') }],
  });
});

test('a version outside the supported range is left as it is, and reported', async () => {
  const future = join(scratch(), 'postgresql-43.0.1.jar');
  copyFileSync(jar('pgjdbc'), future);
  const classPath = join(plain, 'target/classes') + delimiter + future;
  expect(await noting(['java', AGENT, '-cp', classPath, 'plain.Script', jdbcUrl(url)])).toMatchObject({
    stdout: '16\n',
    stderr: '',
    notes: [{ kind: 'stepped-aside', detail: 'pgjdbc 43.0.1 is not known' }],
  });
});

test('the classes that run first load on Java 6', async () => {
  const hook = AGENT.replace('-javaagent:', '');
  const { stdout } = await succeed('javap', [
    '-v',
    '-p',
    '-cp',
    hook,
    'pgsleuth.Agent',
    'pgsleuth.Notes',
    'pgsleuth.Json',
  ]);
  expect(stdout.match(/major version: \d+/g)).toEqual(Array(3).fill('major version: 50'));
  expect(stdout).not.toContain('invokedynamic');
  expect(new Set(stdout.match(/pgsleuth\/\w+(?=[.;\s])/g))).toEqual(
    new Set(['pgsleuth/Agent', 'pgsleuth/Notes', 'pgsleuth/Json']),
  );
});

test('on a Java that is too old, the hook says so and does nothing', async () => {
  const hook = AGENT.replace('-javaagent:', '');
  expect(await noting(java('plain.OldJava', [], { options: [`-Xbootclasspath/a:${hook}`] }))).toMatchObject({
    code: 0,
    stderr: '',
    notes: [{ kind: 'stepped-aside', detail: 'Java 1.8 is too old: the hook needs 11 or later' }],
  });
});
