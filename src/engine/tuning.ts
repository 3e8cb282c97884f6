// The V8 flags that analysis sets. docs/performance.md has the measured gain of each.
import { setFlagsFromString } from 'node:v8';

/** Optimising the SQL parser's WebAssembly costs more memory and CPU than it saves, as each shape is parsed only once. */
const NO_WASM_OPTIMISER = '--no-wasm-tier-up --no-wasm-dynamic-tiering';

/** Call it before the analysis thread starts. */
export function tuneForLiveTraffic(): void {
  setFlagsFromString(NO_WASM_OPTIMISER);
}

export function tuneForReplay(): void {
  setFlagsFromString(NO_WASM_OPTIMISER);
  // A replay is short, and Node 20 would spend much of it optimising code that is only warm. Later V8s have no such flag.
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=400000');
  // Left alone, V8 lets the heap grow to several times what is live.
  setFlagsFromString('--heap-growing-percent=30');
}
