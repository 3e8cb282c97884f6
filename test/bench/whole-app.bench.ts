import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bin, run, scratch } from '../support/cli.js';
import { recordSimulation } from '../support/recording.js';
import { seeded } from '../support/simulation.js';
import { WORKLOAD_SCHEMA, workload } from '../support/workload.js';
import { heading, interleaved, median, print, ratio, seconds, summary } from './measure.js';

const REQUESTS = Number(process.env.BENCH_REQUESTS ?? 6_000);
const PEAK = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;

/** Writes a capture of so many requests, six at a time, and gives how many of its statements are in loops. */
function record(file, count) {
  const { requests, looped } = workload(count);
  recordSimulation(file, WORKLOAD_SCHEMA, (simulation) =>
    simulation.runConcurrently(requests, { pool: 6, inFlight: 6, pinned: true, random: seeded(1) }),
  );
  return looped;
}

test('traffic like that of a whole application', async () => {
  const cwd = scratch();
  const sizes = { tenth: REQUESTS / 10, whole: REQUESTS };
  const captureOf = (size) => join(cwd, `${size}.capture`);
  const looped = new Map(Object.values(sizes).map((size) => [size, record(captureOf(size), size)]));
  let [statements, peak] = [0, 0];
  const results = await interleaved(sizes, (size) =>
    seconds(async () => {
      const args = ['--import', PEAK, bin, 'analyze', captureOf(size), '--json', '-'];
      const { stdout, stderr } = await run(process.execPath, args, { cwd });
      const { complete, findings, totals } = JSON.parse(stdout);
      expect([complete, findings.reduce((sum, it) => sum + it.statements, 0)]).toEqual([true, looped.get(size)]);
      statements = Math.max(statements, totals.statements);
      peak = Math.max(peak, (Number(/peak (\d+)/.exec(stderr)[1]) * 1024) / 1e6);
    }),
  );
  heading('analyze', 'A tenth (seconds)', 'Whole (seconds)', 'Times as long', 'Statements per second', 'Peak memory');
  const rate = Math.round(statements / median(results.whole)).toLocaleString('en');
  const name = `${statements.toLocaleString('en')} statements of a whole application`;
  print(
    name,
    summary(results.tenth),
    summary(results.whole),
    ratio(results.whole, results.tenth),
    rate,
    `${Math.round(peak)} MB`,
  );
});
