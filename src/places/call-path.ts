// Reads from a statement's stack, and its parent's, which frame holds the loop.
import type { Execution } from '../executions/execution.js';
import { isTestFile } from '../executions/origin.js';
import { TextCache } from '../sql/text-cache.js';
import type { Context, Frame, Origin, StackFrame } from '../statements/context.js';
import { lineOf, sameLine } from './labels.js';
import { MAX_HELPER_DEPTH } from './limits.js';

/** As much of a stack as it takes to name a place, whichever of its lines turn out to be helpers. */
export interface CallPath {
  /** Innermost first. The numbers below are indexes into these. */
  readonly frames: readonly StackFrame[];
  /** The frames that stand in a loop. */
  readonly loops: readonly number[];
  /** Where the stack parts from the parent's. It lies past the last frame if a test ran the parent. */
  readonly parting: number | undefined;
  /** How many of the innermost frames the parent passed through too, as both do through a wrapper of `execute`. */
  readonly wrappers: number;
  readonly parent: readonly Frame[];
}

const testFiles = new TextCache<boolean>();

function isInTest({ file }: Frame, test: Context['test']): boolean {
  let isTest = testFiles.get(file);
  if (isTest === undefined) {
    isTest = isTestFile(file);
    testFiles.set(file, isTest);
  }
  return isTest || file === test?.file;
}

/** The tests that call the app's code are no part of its places. */
export function withoutTests(frames: readonly StackFrame[], test: Context['test']): readonly StackFrame[] {
  const first = frames.findIndex((frame) => isInTest(frame, test));
  return first > 0 ? frames.slice(0, first) : frames;
}

/** A statement's innermost frames, as far as helpers may reach. */
export const innermostOf = (execution: Execution | undefined): readonly Frame[] =>
  withoutTests(execution?.context?.stack?.frames ?? [], execution?.context?.test).slice(0, MAX_HELPER_DEPTH + 1);

const sameFunction = (a: Frame, b: Frame | undefined) => a.file === b?.file && a.function === b.function;

/** The outermost frame whose function ran the parent from another line. */
function partingOf(frames: readonly Frame[], parent: readonly Frame[]): number {
  const met = (frame: Frame, onSameLine: boolean) =>
    parent.some((it) => sameFunction(frame, it) && (it.line === frame.line) === onSameLine);
  const parting = frames.findLastIndex((frame) => met(frame, false) && !met(frame, true));
  if (parting >= 0) return parting;
  // Both ran on one line, or the parent ran in code that has returned.
  const shared = (at: number) => sameFunction(frames.at(-at) as Frame, parent.at(-at));
  let callers = 0;
  while (callers < frames.length && shared(callers + 1)) callers++;
  return frames.length - Math.max(1, callers);
}

export function callPathOf(
  { context }: Execution,
  origin: Origin,
  parent: Execution | undefined,
  parentRanOnce: boolean,
): CallPath | undefined {
  const all = context?.stack?.frames;
  if (!all?.length) return undefined;
  const parentFrames = parent?.context?.stack?.frames;
  // A loop that the parent ran in too, and only once, is not the one that repeats the statement.
  const isLoop = (frame: StackFrame) =>
    frame.loop && !(parentRanOnce && parentFrames?.some((it) => it.loop && sameLine(it, frame)));
  const own = withoutTests(all, context?.test);
  const testsLoop = origin === 'test' ? all.findIndex((frame, at) => at >= own.length && isLoop(frame)) : -1;
  const usable = testsLoop >= 0 ? all.slice(0, testsLoop + 1) : own;
  const loops = testsLoop >= 0 ? [testsLoop] : usable.flatMap((frame, at) => (isLoop(frame) ? at : []));
  const parting = parentFrames && partingOf(all, parentFrames);
  const frames = usable.slice(0, Math.max(MAX_HELPER_DEPTH, parting ?? 0, loops[0] ?? 0) + 1);
  const differs = all.findIndex((it, at) => !sameFunction(it, parentFrames?.[at]) || !sameLine(it, parentFrames?.[at]));
  return {
    frames,
    loops: loops.filter((at) => at < frames.length),
    parting: parting && Math.min(parting, frames.length),
    wrappers: Math.max(0, Math.min(differs, parting ?? 0)),
    parent: innermostOf(parent),
  };
}

export const keyOfCallPath = ({ frames, loops, parting, wrappers, parent }: CallPath) =>
  [frames.map(lineOf), loops, parting, wrappers, parent.map(lineOf)].join('\0');

/** The frames from the statement out to its loop, and to the function that ran its parent. */
export const framesToLoop = ({ frames, loops, parting }: CallPath, loop = loops[0]): readonly StackFrame[] =>
  frames.slice(0, Math.max(loop ?? 0, parting ?? 0) + 1);
