import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { createDatabase } from '../support/database.js';
import { range } from '../support/simulation.js';
import { WORKLOAD_ROWS, WORKLOAD_SCHEMA, workload } from '../support/workload.js';
import { heading, median, print, seconds } from './measure.js';
import { startSidecar } from './ways.js';

const SECONDS = Number(process.env.BENCH_TRAFFIC_SECONDS ?? 300);
const CLIENTS = 8;
/** With the time that a statement takes, this gives some 700 statements a second in all. */
const THINK_MS = 10;
const REPORT_EVERY_MS = 5_000;

test('a report under serve, during concurrent traffic without hooks', async () => {
  const database = await createDatabase(`${WORKLOAD_SCHEMA}; ${WORKLOAD_ROWS}`);
  const sidecar = await startSidecar();
  const pool = new pg.Pool({ connectionString: sidecar.through(database), max: CLIENTS });
  onTestFinished(() => pool.end().then(() => sidecar.stop()));
  // No session is looked up, so nothing shows where a request begins.
  const pages = workload(300).requests.map((statements) => statements.slice(1));
  const until = Date.now() + SECONDS * 1000;
  let [next, sent] = [0, 0];
  async function browse() {
    while (Date.now() < until) {
      for (const { sql, args } of pages[next++ % pages.length]) {
        await Promise.all([pool.query(sql, args), sleep(THINK_MS)]);
        sent++;
      }
    }
  }
  const traffic = Promise.all(range(CLIENTS).map(browse));
  const during = [];
  while (Date.now() < until) {
    await sleep(REPORT_EVERY_MS);
    during.push(await seconds(() => sidecar.report()));
  }
  await traffic;
  let report;
  const after = await seconds(async () => {
    report = await sidecar.report();
  });
  expect(report).toMatchObject({ complete: true, totals: { statements: sent } });
  expect(report.findings.length).toBeGreaterThan(0);
  heading('A report under serve (seconds)', 'Statements', 'Median', 'At worst', 'After the traffic');
  const figures = [median(during), Math.max(...during), after].map((it) => it.toFixed(2));
  print(`${SECONDS} s of ${CLIENTS} clients on a pool, without hooks`, sent.toLocaleString('en'), ...figures);
});
