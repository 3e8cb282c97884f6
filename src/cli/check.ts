import { closeGate, openGate } from './gate.js';
import type { Flags } from './options.js';
import { watchRun } from './watched-run.js';

export async function check(flags: Flags<'check'>, command: readonly string[]): Promise<number> {
  const gate = await openGate(flags, [
    ['--record', flags.record],
    ['--log', flags.log],
  ]);
  // Standard output is the command's.
  return watchRun(flags, gate.settings, command, 'inherit', (run) => closeGate(gate, run, process.stderr));
}
