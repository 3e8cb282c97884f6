import { join } from 'node:path';
import { test } from 'vitest';
import { scratch } from '../support/cli.js';
import { recordSimulation } from '../support/recording.js';
import { seeded } from '../support/simulation.js';
import { WORKLOAD_SCHEMA, workload } from '../support/workload.js';
import { analyzeHeading, timeAnalyze } from './time-analyze.js';

const REQUESTS = Number(process.env.BENCH_REQUESTS ?? 6_000);

function record(count) {
  const file = join(scratch(), `${count}.capture`);
  const { requests, looped } = workload(count);
  recordSimulation(file, WORKLOAD_SCHEMA, (simulation) =>
    simulation.runConcurrently(requests, { pool: 6, inFlight: 6, pinned: true, random: seeded(1) }),
  );
  return { file, looped };
}

test('traffic like that of a whole application', async () => {
  analyzeHeading('analyze, without hooks');
  await timeAnalyze(`${REQUESTS.toLocaleString('en')} requests of a whole application`, REQUESTS, record);
});
