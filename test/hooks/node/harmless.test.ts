import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../scripts/postgres.js';
import { eventually } from '../../proxy/support.js';
import { launch, run, scratch, serve } from '../../support/cli.js';
import { adminUrl } from '../../support/database.js';
import { builtHooks, check } from '../support.js';
import { expectDoor } from './door.js';
import { expectUnharmed } from './support.js';

const apps = join(import.meta.dirname, 'apps');
const NODE_OPTIONS = `--require="${join(builtHooks, 'node/hook.cjs')}"`;

test('results, errors and their stacks are the same', async () => {
  const { log } = await expectUnharmed(apps, ['errors.js']);
  expect(log.filter(({ context }) => context?.source).length).toBeGreaterThan(5);
});

test('sockets, TLS, password functions and several databases go through the door', () => expectDoor());

test('a crash has the same message and exit code', async () => {
  async function crash(env) {
    const code = "require('pg'); require('./missing')";
    const result = await run(process.execPath, ['-e', code], { cwd: apps, env: { DEBUG: '*', ...env } });
    // The wrapper of `require` has frames of its own.
    return { ...result, stderr: result.stderr.replace(/\n +at .*/g, '') };
  }
  const plain = await crash({});
  expect(plain.code).toBe(1);
  expect(await crash({ NODE_OPTIONS })).toEqual(plain);
});

test("the app's preloads run once, and the built-in prototypes have nothing new", async () => {
  const code = `import('postgres').then(() => console.log([Object, Function].map((it) => Reflect.ownKeys(it.prototype))))`;
  const start = (env) => run(process.execPath, ['--require', './preload.cjs', '-e', code], { cwd: apps, env });
  const plain = await start({});
  expect(plain.stdout).toMatch(/^preloaded\n.*hasOwnProperty/s);
  expect(await start({ NODE_OPTIONS })).toEqual(plain);
});

test('with a door that has gone, the app connects by itself, and that is noted once', async () => {
  const notes = join(scratch(), 'notes');
  const door = { PGSLEUTH_HOOK_DOOR: `${await freePort()}`, PGSLEUTH_HOOK_SECRET: 'old', PGSLEUTH_HOOK_NOTES: notes };
  const env = { NODE_OPTIONS, APP_DATABASE: adminUrl(), ...door };
  expect(await run(process.execPath, ['outlives.js'], { cwd: apps, env })).toMatchObject({
    code: 7,
    stdout: 'fulfilled,fulfilled\n'.repeat(2),
    stderr: '',
  });
  const server = new URL(adminUrl()).host;
  const detail = `${server} (pgsleuth did not answer)`;
  expect(JSON.parse(readFileSync(notes, 'utf8'))).toEqual({ runtime: 'node', kind: 'unseen', detail, server });
});

test("when the proxy goes, the app gets its driver's errors, and ends as it meant to", async () => {
  const proxy = await serve(adminUrl());
  onTestFinished(async () => void (await proxy.stop()));
  const env = { NODE_OPTIONS, APP_DATABASE: proxy.through() };
  const app = launch(process.execPath, ['outlives.js'], { cwd: apps, env });
  await eventually(() => app.output.stdout).toContain('fulfilled');
  await proxy.stop();
  app.child.stdin.end();
  expect(await app.done).toMatchObject({ code: 7, stdout: 'fulfilled,fulfilled\nrejected,rejected\n', stderr: '' });
});

test('the summary tells of SQLite, of pg-native and of a driver that is not known', async () => {
  const { stdout, stderr } = await check([process.execPath, join(apps, 'strangers.cjs')], { cwd: scratch() });
  for (const words of ['SQLite', 'pg-native', 'pg 99.0.0 is not known', 'postgres 99.0.0 is not known']) {
    expect(stdout + stderr).toContain(words);
  }
});
