import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../proxy/support.js';
import { scratch } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { accountedFor, noticeKinds, openClient, startSidecar } from '../support/sidecar.js';

test("the log's pipe closes", async () => {
  const sidecar = await startSidecar(await createDatabase());
  sidecar.child.stdout.destroy();
  sidecar.child.stderr.destroy();
  await sidecar.expectServing();
  await eventually(async () => noticeKinds(await sidecar.report())).toContain('log-failed');
  await sidecar.expectServing();
  expect(await sidecar.report()).toMatchObject({ complete: true, totals: { statements: 4 } });
  expect((await sidecar.stopAndReplay()).totals.statements).toBe(4);
});

/** A named pipe that is open for reading, and never read. */
function unreadPipe() {
  const path = join(scratch(), 'pipe');
  execFileSync('mkfifo', [path]);
  const descriptor = openSync(path, 'r+');
  onTestFinished(() => closeSync(descriptor));
  return path;
}

test.each([
  ['standard output', () => []],
  ['a named pipe', () => ['--log', unreadPipe()]],
])("the log's reader stalls: %s", async (_, args) => {
  const sidecar = await startSidecar(await createDatabase(), args());
  sidecar.child.stdout.pause();
  const app = await openClient(sidecar.url);
  for (let round = 0; round < 20; round++) await app.query('SELECT 1;'.repeat(500));
  await sidecar.expectServing();
  expect(accountedFor(await sidecar.report())).toBe(10_002);

  const exit = new Promise((resolve) => sidecar.child.once('exit', resolve));
  sidecar.child.kill('SIGTERM');
  expect(await exit).toBe(0);
});

test('SIGTERM under load', async () => {
  const log = join(scratch(), 'log');
  const sidecar = await startSidecar(await createDatabase(), ['--log', log]);
  let answered = 0;
  const apps = await Promise.all(Array.from({ length: 8 }, () => openClient(sidecar.url)));
  const load = Promise.allSettled(
    apps.map(async (app) => {
      for (; ; answered++) await app.query('SELECT $1::int', [answered]);
    }),
  );
  await eventually(() => answered).toBeGreaterThan(1_000);

  const replayed = await sidecar.stopAndReplay();
  await load;
  // Each app may have had one more statement on its way.
  expect(accountedFor(replayed)).toBeGreaterThanOrEqual(answered);
  expect(accountedFor(replayed)).toBeLessThanOrEqual(answered + apps.length);
  const lines = readFileSync(log, 'utf8').trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line))).toHaveLength(replayed.totals.statements);
});
