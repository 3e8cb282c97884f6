import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { bin, scratch, succeed } from '../support/cli.js';
import { createDatabase, withClient } from '../support/database.js';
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
    await mixedTraffic(sidecar.through(database), MILLION, sidecar);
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

test('tables created in one run', async () => {
  const tables = Number(process.env.BENCH_TABLES ?? 2_000);
  const sidecar = await sidecarForTest();
  await withClient(sidecar.through(await createDatabase()), async (client) => {
    await client.query('CREATE TABLE t0 (id int PRIMARY KEY); INSERT INTO t0 VALUES (1), (2), (3)');
    for (let table = 1; table <= tables; table++) {
      const columns = `id int PRIMARY KEY, t0_id int REFERENCES t0, code text UNIQUE, name text, created date, size int`;
      await client.query(`CREATE TABLE t${table} (${columns})`);
      await client.query(`INSERT INTO t${table} SELECT id, id FROM t0`);
      await client.query(`SELECT * FROM t${table}`);
    }
    for (const id of [1, 2, 3]) await client.query('SELECT *, 1 FROM t0 WHERE id = $1', [id]);
  });
  expect(await sidecar.report()).toMatchObject({ complete: true, findings: [{ table: 't0', statements: 3 }] });
  print(
    `peak memory with ${tables.toLocaleString('en')} tables created in one run`,
    `${megabytes(sidecar, 'VmHWM')} MB`,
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
