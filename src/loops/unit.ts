import type { Execution } from '../executions/execution.js';
import type { UnitKind } from '../units/membership.js';
import type { Lineage } from './lineage.js';
import type { Loop, Repeat } from './loop.js';

/** The statements of one request, test or job, and the loops among them. */
export interface Unit {
  readonly kind: UnitKind;
  /** In order of start. */
  readonly executions: readonly Execution[];
  readonly first: Execution;
  readonly loops: readonly Loop[];
  readonly repeats: readonly Repeat[];
  /** Of the whole window that the unit was found in. */
  readonly lineage: Lineage;
}

/** Gives each group of statements the loops that begin in it. */
export function unitsOf(groups: readonly (readonly Execution[])[], lineage: Lineage): Unit[] {
  const repeats = new Map(lineage.repeats.map((it) => [it.first, it]));
  return groups.flatMap((executions) => {
    const [first] = executions;
    if (!first) return [];
    const unit = {
      kind: lineage.window.kind,
      executions,
      first,
      loops: [] as Loop[],
      repeats: [] as Repeat[],
      lineage,
    };
    for (const execution of executions) {
      const loop = lineage.loopOf(execution);
      const repeat = repeats.get(execution);
      if (loop?.first === execution) unit.loops.push(loop);
      if (repeat) unit.repeats.push(repeat);
    }
    return unit;
  });
}
