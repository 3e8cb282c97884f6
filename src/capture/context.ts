import { originOf } from '../executions/origin.js';
import { withoutCredentials, withoutParameters } from '../executions/test-names.js';
import { type Context, PHASES, type Stack } from '../statements/context.js';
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

export function contextOf(record: ContextRecord, stack: Stack | undefined, version: number): Context {
  const { process, runtime, unit, route, test, phase, library, call, fromSession } =
    version === 2 ? fromFormat2(record, stack) : record;
  const context = { process, runtime, unit, route, test, phase, library, stack, call, fromSession };
  return Object.assign(context, { origin: originOf(context) });
}
