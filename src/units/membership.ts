// Decides which unit of work a statement belongs to.
import { databaseOf, type Execution } from '../executions/execution.js';
import type { UnitKind } from './unit-kind.js';

export interface Membership {
  /** Equal for the statements of one unit. */
  readonly name: string;
  readonly kind: UnitKind;
  /** How its loops are found. Statements that a hook describes never share a unit with others. */
  readonly way: 'by-call-site' | 'by-values';
  /** The id by which a hook will say that it has ended. */
  readonly unitId?: string;
}

/** No database's name contains a NUL, so the names of different kinds of unit cannot collide. */
export function membershipOf({ context, scope, caller }: Execution, trace: string | undefined): Membership {
  const within = `\0${scope ?? ''}\0`;
  if (!context) {
    const way = 'by-values';
    if (trace !== undefined) return { name: `${within}t${trace}`, kind: 'trace', way };
    if (scope !== undefined) return { name: within, kind: 'scope', way };
    return { name: databaseOf(caller, caller.database), kind: 'burst', way };
  }
  const { unit, test, process, origin } = context;
  const way = 'by-call-site';
  // A test may pass its results to the app's code, so the two share a unit. Fixtures and migrations get their own.
  const part = origin === 'setup' || origin === 'migration' ? 'fixture' : '';
  // One trace may span several requests, so a hook's unit comes first.
  if (unit) return { name: `${within}u${unit.id} ${part}`, kind: unit.kind, way, unitId: unit.id };
  if (trace !== undefined) return { name: `${within}h${trace}`, kind: 'trace', way };
  if (test) return { name: `${within}u${test.id} ${part}`, kind: scope ? 'scope' : 'test', way, unitId: test.id };
  return { name: `${within}p${process} ${part}`, kind: scope ? 'scope' : 'burst', way };
}
