import { setFlagsFromString } from 'node:v8';

/** Call before the SQL parser is loaded. The flags hold for every thread. */
export function tuneV8(): void {
  // Optimising the parser's WebAssembly takes 35 MB and holds up the start, to save a fifth of a parse for each shape.
  setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
  // Helper threads make a collection shorter and dearer, and the cores are the app's and the database's.
  setFlagsFromString('--no-parallel-scavenge');
}
