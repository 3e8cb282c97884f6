import { once } from 'node:events';
import { beforeAll, describe, expect, test } from 'vitest';
import { launch, serve } from '../../support/cli.js';
import { adminUrl } from '../../support/database.js';
import { builtHooks, hookVariables } from '../support.js';
import { app, install, python, unharmed } from './support.js';

beforeAll(install);

describe('a script gives the same results, errors and exit code, and each statement names its line', () => {
  test('psycopg2', async () => {
    const run = await unharmed('drivers', ['with_psycopg2.py']);
    expect(run.plain.code).toBe(3);
    run.expectOwnLines(['plain', 'factory', 'constructed', 'named', 'copy', 'shared', 'pooled', 'async']);
    expect(run.saying('within a subclass').map(run.line)).toEqual(Array(2).fill(expect.stringContaining('super()')));
    expect(run.notes).toEqual([]);
    expect(new Set(run.saying('at:').map(({ library }) => library))).toEqual(new Set(['sql']));
  });

  test('psycopg 3', async () => {
    const run = await unharmed('drivers', ['with_psycopg.py']);
    expect(run.plain.code).toBe(3);
    run.expectOwnLines(['prepared', 'client', 'stream', 'copy', 'named', 'piped-first', 'piped-second', 'pooled']);
    run.expectOwnLines(['task', 'awaited', 'executor', 'cancelled']);
    expect(run.notes).toEqual([]);
  });

  test('asyncpg', async () => {
    const run = await unharmed('drivers', ['with_asyncpg.py']);
    expect(run.plain.code).toBe(3);
    run.expectOwnLines(['plain', 'simple', 'prepared', 'cursor', 'cancelled', 'gathered']);
    expect(run.saying('at:gathered')).toHaveLength(10);
    expect(run.notes).toEqual([]);
  });

  test('pg8000', async () => {
    const run = await unharmed('drivers', ['with_pg8000.py']);
    run.expectOwnLines(['simple', 'bound', 'prepared']);
    expect(run.notes).toEqual([]);
  });
});

test('a forked child is a process of its own', async () => {
  const run = await unharmed('drivers', ['hostile.py', 'fork']);
  const processes = run.records.filter(({ kind }) => kind === 'context').map(({ process }) => process);
  expect(new Set(processes).size).toBe(3);
  for (const context of [...run.saying('child'), ...run.saying('parent')])
    expect(run.line(context)).toContain('execute');
});

test('under gevent, each greenlet keeps its request', async () => {
  const run = await unharmed('drivers', ['hostile.py', 'green']);
  const requests = [0, 1, 2, 3].map((number) => run.saying(`green ${number}`).map(({ request }) => request));
  for (const [first, second] of requests) expect(second).toBe(first);
  expect(new Set(requests.flat().filter(Boolean)).size).toBe(4);
  run.expectOwnLines(['spawned']);
  expect(run.saying('at:spawned')).toMatchObject([{ route: 'GET /spawned' }]);
});

test("a test's mocks neither see the hook nor stop it", async () => {
  const run = await unharmed('drivers', ['hostile.py', 'mocked']);
  expect(run.stdout).toContain('called: []');
  expect(run.saying('mocked').map(run.line)).toEqual(Array(2).fill(expect.stringContaining('execute')));
});

test("wrappers keep their kind and signature, and a connection names the app's own server", async () => {
  const run = await unharmed('drivers', ['hostile.py', 'inspected']);
  expect(run.saying('inspected')).toHaveLength(1);
});

test("a unit's end is never written to a file that has taken the hook's descriptor", async () => {
  const run = await unharmed('drivers', ['hostile.py', 'daemon']);
  expect(run.stdout).toContain('[0, 0, 0, 0, 0, 0, 0, 0]');
});

test("when the proxy has gone, the errors are the driver's own", async () => {
  const proxy = await serve(adminUrl());
  const apps = [{}, hookVariables(builtHooks, {})].map((hooks) =>
    launch(python, ['hostile.py', 'cut_off'], { cwd: app('drivers'), env: { APP_URL: proxy.through(), ...hooks } }),
  );
  await Promise.all(apps.map(({ child, done }) => Promise.race([once(child.stdout, 'data'), done])));
  proxy.child.kill('SIGKILL');
  await proxy.done;
  for (const { child } of apps) child.stdin.end('\n');
  const [plain, hooked] = await Promise.all(apps.map(({ done }) => done));
  expect(plain.stdout).toContain('OperationalError');
  expect(hooked).toEqual(plain);
});
