import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { WORKER_HEAP_MB } from './limits.js';

let spare: Worker | undefined;

function spawn(): Worker {
  // Optimising the parser's WebAssembly takes 35 MB and holds up the start, to save a fifth of a parse for each shape.
  setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
  // Helper threads make a collection shorter and dearer, and the cores are the app's and the database's.
  setFlagsFromString('--no-parallel-scavenge');
  // Most statements outlive one collection and die before the next, which V8 takes for a reason to keep them for long.
  setFlagsFromString('--no-allocation-site-pretenuring');
  return new Worker(new URL('../worker/worker.js', import.meta.url), {
    resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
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
