import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

// V8's defaults suit a small hot core. Analysis is many functions that are all warm, and its data is short-lived.

const ANALYSIS = [
  // Optimising the parser's WebAssembly takes 35 MB and holds up the start, to save a fifth of a parse for each shape.
  '--no-wasm-tier-up --no-wasm-dynamic-tiering',
  // Most statements outlive one collection and die before the next, which V8 takes for a reason to keep them for long.
  '--no-allocation-site-pretenuring',
];

/** Call it before the thread starts. */
export function tuneForLiveTraffic(): void {
  // Helper threads make a collection shorter and dearer, and the cores are the app's and the database's.
  setFlagsFromString([...ANALYSIS, '--no-parallel-scavenge'].join(' '));
}

export function tuneForReplay(): void {
  const flags = [
    ...ANALYSIS,
    // A run takes seconds, and the optimiser would spend a third of the CPU on compiling the same helpers into each caller.
    '--max-inlined-bytecode-size-cumulative=150',
  ];
  // Later versions have a cheaper compiler for code that is only warm, and no such flag.
  if (process.versions.v8.startsWith('11.')) flags.push('--interrupt-budget=400000');
  setFlagsFromString(flags.join(' '));
}

const ROOMY_BYTES = 150 * 2 ** 20;
/** Both halves of the young generation, as Node 20 bounds them. Later versions let them grow to 128 MB. */
const YOUNG_BYTES = 30 * 2 ** 20;
let pace = '';

/** Left alone, V8 lets the heap grow to several times what is live. Holding it back costs CPU, so that waits until it is large. */
export function paceHeap(): void {
  const old = process.memoryUsage.rss() < ROOMY_BYTES ? 120 : 30;
  const young = getHeapSpaceStatistics().some((it) => it.space_name === 'new_space' && it.space_size >= YOUNG_BYTES)
    ? 1
    : 2;
  const wanted = `--heap-growing-percent=${old} --semi-space-growth-factor=${young}`;
  if (wanted !== pace) setFlagsFromString(wanted);
  pace = wanted;
}
