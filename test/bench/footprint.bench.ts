import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { bin, scratch, succeed } from '../support/cli.js';
import { withClient } from '../support/database.js';
import { cpuOf, heading, interleaved, print, seconds, summary } from './measure.js';
import { createLibrary, LOOPED, mixedTraffic } from './traffic.js';
import { startSidecar } from './ways.js';

const IDLE_SECONDS = 30;
const MILLION = 1_000_000;

let database;

beforeAll(async () => {
  database = await createLibrary();
  heading('Footprint', 'Figure');
});

function megabytes({ child }, field) {
  const status = readFileSync(`/proc/${child.pid}/status`, 'utf8');
  return Math.round((Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)[1]) * 1024) / 1e6);
}

function cpuSeconds(sidecar) {
  const { main, others } = cpuOf(sidecar);
  return main + others;
}

async function sidecarForTest() {
  const sidecar = await startSidecar();
  onTestFinished(() => sidecar.stop());
  return sidecar;
}

test('idle', async () => {
  const sidecar = await sidecarForTest();
  await withClient(sidecar.through(database), async (client) => {
    await client.query('SELECT * FROM authors WHERE id = 1');
    expect((await sidecar.report()).totals.statements).toBe(1);
    await sleep(5_000);
    const before = cpuSeconds(sidecar);
    await sleep(IDLE_SECONDS * 1000);
    print('idle, share of a core', `${((100 * (cpuSeconds(sidecar) - before)) / IDLE_SECONDS).toFixed(2)}%`);
    print('idle, resident memory', `${megabytes(sidecar, 'VmRSS')} MB`);
  });
});

test('five million statements', async () => {
  const sidecar = await sidecarForTest();
  const resident = [];
  for (let million = 1; million <= 5; million++) {
    await mixedTraffic(sidecar.through(database), MILLION);
    resident.push(megabytes(sidecar, 'VmRSS'));
  }
  const report = await sidecar.report();
  expect(report).toMatchObject({
    complete: true,
    totals: { statements: 5 * MILLION },
    findings: [{ statements: LOOPED * 5 * MILLION }],
  });
  print(
    'resident memory after each of five million statements',
    `${resident.join(', ')} MB; peak ${megabytes(sidecar, 'VmHWM')} MB`,
  );
});

test('check around one statement', async () => {
  const psql = ['psql', '-Xc', 'SELECT * FROM authors WHERE id = 1'];
  const commands = {
    alone: [...psql, database],
    checked: [process.execPath, bin, 'check', '--upstream', database, '--', ...psql],
  };
  const cwd = scratch();
  const { alone, checked } = await interleaved(commands, ([command, ...args]) =>
    seconds(() => succeed(command, args, { cwd })),
  );
  print('seconds that check adds to one statement', summary(checked.map((value, round) => value - alone[round])));
});
