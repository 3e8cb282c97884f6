// Divides a window's statements into the units that the report shows, and runs the rules on them.
import type { Execution } from '../executions/execution.js';
import type { UnitEnd } from '../executions/traffic.js';
import type { FoundLoops } from '../loops/loop.js';
import { type Unit, unitsOf } from '../loops/unit.js';
import { splitIntoBursts } from '../units/bursts.js';
import type { JudgedUnit } from './judge-unit.js';

export type Judge = (unit: Unit) => JudgedUnit;
export type Groups = readonly (readonly Execution[])[];

export interface Judged {
  readonly units: readonly JudgedUnit[];
  /** True if a loop may be hidden in rows that were not remembered. */
  readonly missesRows: boolean;
}

/** The statements of a window that have not been reported, in the groups that are shown as units. */
export function groupsIn({ window, loopOf }: FoundLoops): Groups {
  const fresh = window.executions.filter(({ reported }) => !reported);
  return window.kind === 'burst' ? splitIntoBursts(fresh, (it) => loopOf(it)?.parent.first) : [fresh];
}

export const without = (groups: Groups, left: ReadonlySet<Execution>): Groups =>
  groups.map((group) => group.filter((it) => !left.has(it)));

export function judgeGroups(groups: Groups, found: FoundLoops, judge: Judge, end?: UnitEnd): Judged {
  return { units: unitsOf(groups, found, end).map(judge), missesRows: found.missesRows };
}
