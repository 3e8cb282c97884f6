// Feeds mutated inputs to the protocol decoder and the SQL scanner: npm run fuzz -- [--runs N] [--seed N]
// Input number i depends only on seed + i, so `--seed S --runs 1` repeats the one that a failure names.
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { fuzzDecoder } from './decoder.js';
import { seeded } from './random.js';
import { fuzzScanner } from './scanner.js';

const TARGETS = { decoder: fuzzDecoder, scanner: fuzzScanner };
const HANG_MS = 10_000;
const HEAP_MB = 256;

/** The inputs run in a worker, so that a hang or runaway memory can be stopped and named. */
async function supervise(target, seed, runs) {
  const progress = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { target, seed, runs, progress },
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
  let seen = -1;
  const watchdog = setInterval(() => {
    if (progress[0] === seen) worker.emit('error', new Error(`no progress in ${HANG_MS / 1000} s`));
    seen = progress[0];
  }, HANG_MS);
  try {
    const [{ statements, refused }] = await once(worker, 'message');
    console.log(`${target}: ${runs} inputs, ${refused} with a loss, ${statements} statements; no crash, no hang`);
  } catch (error) {
    console.error(`${target} failed with --seed ${seed + progress[0]} --runs 1\n`, error);
    process.exitCode = 1;
  } finally {
    clearInterval(watchdog);
    await worker.terminate();
  }
}

if (isMainThread) {
  const options = { runs: { type: 'string', default: '1000000' }, seed: { type: 'string', default: '1' } };
  const { runs, seed } = parseArgs({ options }).values;
  if (!/^[1-9]\d{0,8}$/.test(runs) || !/^\d{1,9}$/.test(seed)) {
    console.error('--runs and --seed take whole numbers below a billion, and --runs one above 0.');
    process.exit(2);
  }
  for (const target of Object.keys(TARGETS)) await supervise(target, Number(seed), Number(runs));
} else {
  const { target, seed, runs, progress } = workerData;
  const tally = { statements: 0, refused: 0 };
  for (let run = 0; run < runs; run++) {
    Atomics.store(progress, 0, run);
    TARGETS[target](seeded(seed + run), tally);
  }
  parentPort.postMessage(tally);
}
