import { join } from 'node:path';
import { beforeAll, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { recordSimulation } from '../support/recording.js';
import { seeded } from '../support/simulation.js';
import { hookedWorkload, runSuite, runWideJob, WORKLOAD_SCHEMA } from '../support/workload.js';
import { analyzeHeading, timeAnalyze } from './time-analyze.js';

const SCALE = Number(process.env.BENCH_SCALE ?? 1);

function runRequests(simulation, count) {
  const { requests, looped } = hookedWorkload(count);
  simulation.runConcurrently(requests, { pool: 6, inFlight: 6, pinned: true, random: seeded(1) });
  return looped;
}

beforeAll(() => analyzeHeading('analyze, with hooks'));

test.each([
  ['requests', 15_000, runRequests],
  ['tests', 50_000, runSuite],
  ['call paths in one job', 10_000, runWideJob],
])('%s', async (name, size, play) => {
  const folder = process.env.BENCH_CAPTURES ?? scratch();
  await timeAnalyze(`${(size * SCALE).toLocaleString('en')} ${name}`, size * SCALE, (count) => {
    const file = join(folder, `${name.replace(/\W+/g, '-')}-${count}.capture`);
    return { file, looped: recordSimulation(file, WORKLOAD_SCHEMA, (simulation) => play(simulation, count)) };
  });
});
