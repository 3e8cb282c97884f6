import { databaseOf, type Execution } from '../executions/execution.js';

/** What holds statements together: a hook's request or test, a trace id, a suite's scope, or only their source. */
export type UnitKind = 'request' | 'test' | 'trace' | 'scope' | 'burst';

export interface Membership {
  readonly name: string;
  readonly kind: UnitKind;
  /** True if the statements are known to be one piece of work. A scope may span many requests. */
  readonly certain: boolean;
}

/** Which statements an execution may share a loop with. No database's name holds a NUL, so the names cannot collide. */
export function membershipOf({ context, scope, caller }: Execution, trace: string | undefined): Membership {
  const within = `\0${scope ?? ''}\0`;
  // One trace may run through several requests, so a hook's word comes first.
  if (context?.unit) return { name: `${within}r${context.unit.id}`, kind: 'request', certain: true };
  if (trace !== undefined) return { name: `${within}t${trace}`, kind: 'trace', certain: true };
  // A test hands its own results to the app's code, but a fixture's are no part of either.
  const part = context?.origin === 'setup' || context?.origin === 'migration' ? 'fixture' : '';
  if (context?.test) {
    return {
      name: `${within}x${context.test.id} ${part}`,
      kind: scope === undefined ? 'test' : 'scope',
      certain: true,
    };
  }
  if (scope !== undefined) return { name: within + part, kind: 'scope', certain: false };
  const name = context ? `${within}p${context.process} ${part}` : databaseOf(caller, caller.database);
  return { name, kind: 'burst', certain: false };
}
