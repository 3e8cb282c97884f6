import { replayCaptures } from '../engine/replay.js';
import { closeGate, openGate } from './gate.js';
import type { Flags } from './options.js';
import { outputsOf } from './outputs.js';
import { showProgress } from './progress.js';

export async function analyze(flags: Flags<'analyze'>, captures: readonly string[]): Promise<number> {
  const gate = await openGate(
    flags,
    captures.map((file) => ['a capture', file]),
  );
  const progress = showProgress(process.stderr);
  const views = await replayCaptures(captures, {
    policy: gate.settings.policy,
    showValues: flags.values ?? false,
    reportOnly: flags.html === undefined,
    onProgress: progress.update,
  }).finally(progress.clear);

  const whenEmpty = 'No statement was recorded. Check that the app connected through the proxy.';
  const stream = outputsOf(flags).some(({ file }) => file === '-') ? process.stderr : process.stdout;
  return closeGate(gate, { report: await views.report(), views, whenEmpty }, stream);
}
