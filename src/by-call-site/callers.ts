// Whose loop is it? A service that loops, and a test that calls a service ten times, have stacks that look alike.
import type { Execution } from '../executions/execution.js';
import { grouped } from '../executions/lists.js';
import { isTestCode } from '../executions/origin.js';
import { type Explanation, sharedFunctions } from '../parent/explain.js';
import type { StackFrame } from '../statements/context.js';
import { fullestOf } from './call-paths.js';

/** Code outside the app that may have called it once for each execution. */
export interface RepeatingCaller {
  /** A test's own loop, or a package that hands out work which no hook names, as an unknown job queue does. */
  readonly kind: 'test' | 'dispatcher';
  /** The app's frames within one such call. */
  readonly frames: readonly StackFrame[];
}

export function repeatingCallerOf(run: readonly Execution[]): RepeatingCaller | undefined {
  const { context } = fullestOf(run);
  if (!context?.stack || context.unit || context.origin !== 'app') return undefined;
  const { frames } = context.stack;
  const firstOfTest = frames.findIndex((frame) => isTestCode(frame, context.test));
  const end = firstOfTest >= 0 ? firstOfTest : frames.findIndex(({ callback }) => callback) + 1;
  const isInLoop = frames.slice(end).some(({ loop }) => loop);
  if (firstOfTest >= 0) {
    const testLoops = frames.some((frame) => frame.loop && isTestCode(frame, context.test));
    return testLoops ? { kind: 'test', frames: frames.slice(0, end) } : undefined;
  }
  return end > 0 && !isInLoop ? { kind: 'dispatcher', frames: frames.slice(0, end) } : undefined;
}

/**
 * Splits a run into the caller's separate calls. The hook may have numbered them. Otherwise a parent that ran within the
 * call marks each with a result. With neither, the run is one call if the app's own code has a loop there.
 */
export function splitIntoCalls(
  run: readonly Execution[],
  { frames }: RepeatingCaller,
  explanation: Explanation | undefined,
): (readonly Execution[])[] {
  const appLoops = frames.some(({ loop }) => loop);
  const parentFrames = explanation?.parent.first.context?.stack?.frames ?? [];
  const ranWithinCall = explanation !== undefined && sharedFunctions(frames.slice(-1), parentFrames) > 0;
  // A library may call the app back for each row of the app's own query, as a serializer does.
  if (run[0]?.context?.call !== undefined && (appLoops || !ranWithinCall))
    return grouped(run, ({ context }) => context?.call);
  if (ranWithinCall && !(appLoops && parentFrames.some((it) => it.loop && sharedFunctions(frames, [it]) > 0)))
    return grouped(run, (it) => explanation.resultOf(it));
  return appLoops ? [run] : run.map((it) => [it]);
}

/** Whether the app ran the parent and then waited for the package, as a script does that hands a list to a serializer. */
export function callsBackForEachRow(run: readonly Execution[], { parent }: Explanation): boolean {
  const parentFrames = parent.first.context?.stack?.frames ?? [];
  return parent.results.length === 1 && sharedFunctions(fullestOf(run).context?.stack?.frames ?? [], parentFrames) > 0;
}
