// Turns a capture's records of stacks and contexts into those of analysis, and migrates the ones of format 2.
import { isTestFile, originOf } from '../executions/origin.js';
import { withoutCredentials, withoutParameters } from '../executions/test-names.js';
import { type Context, PHASES, type Stack, type StackFrame } from '../statements/context.js';
import type { ContextRecord } from './records.js';

/** Format 2 has names as they were given, and the Python and JVM hooks gave them with their parameters. */
const testName = (name: string, runtime: string) =>
  withoutCredentials(runtime === 'python' || runtime === 'jvm' ? withoutParameters(name) : name);

/** Format 2 knew requests alone, and stored a statement's origin in place of the facts that give it. */
function fromFormat2(record: ContextRecord, stack: Stack | undefined): ContextRecord {
  const { request, origin, test, runtime } = record;
  return {
    ...record,
    unit: request === undefined ? undefined : { id: request, kind: 'request' },
    phase: PHASES.find((it) => it === origin),
    test: test && {
      ...test,
      name: testName(test.name, runtime),
      file: origin === 'test' ? stack?.frames[0]?.file : undefined,
    },
  };
}

/**
 * Format 2 has no flags on its frames. Any test may then be calling the app in a loop, and any outermost function may be
 * a package's callback, so that outside a request it takes a parent to show the app's own loop.
 */
export function framesOf(frames: readonly StackFrame[], version: number): readonly StackFrame[] {
  if (version !== 2) return frames;
  return frames.map((frame, at) => {
    if (isTestFile(frame.file)) return { ...frame, loop: true };
    return at === frames.length - 1 ? { ...frame, callback: true } : frame;
  });
}

export function contextOf(record: ContextRecord, stack: Stack | undefined, version: number): Context {
  const { process, runtime, unit, route, test, phase, library, built, call, fromSession, pagedInMemory } =
    version === 2 ? fromFormat2(record, stack) : record;
  const context = {
    process,
    runtime,
    unit,
    route,
    test,
    phase,
    library,
    stack,
    built,
    call,
    fromSession,
    pagedInMemory,
  };
  return Object.assign(context, { origin: originOf(context) });
}
