// Starts analysis threads, the first of them early so that the app need not wait for it.
import { Worker } from 'node:worker_threads';
import { WORKER_HEAP_MB, WORKER_YOUNG_MB } from './limits.js';
import { tuneForLiveTraffic } from './tuning.js';

let spare: Worker | undefined;

function spawn(): Worker {
  tuneForLiveTraffic();
  return new Worker(new URL('../worker/worker.js', import.meta.url), {
    resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB, maxYoungGenerationSizeMb: WORKER_YOUNG_MB },
  });
}

/** Lets an analysis thread load its code while the caller still reads its options. */
export function warmUp(): void {
  spare = spawn()
    .on('error', () => {})
    .on('exit', () => {
      spare = undefined;
    });
}

/** An analysis thread that waits for its setup. */
export function takeWorker(): Worker {
  const worker = spare ?? spawn();
  spare = undefined;
  return worker;
}
