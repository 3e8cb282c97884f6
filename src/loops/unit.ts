import type { Execution } from '../executions/execution.js';
import type { UnitKind } from '../units/membership.js';
import type { Lineage } from './lineage.js';
import type { Loop, Repeat, Weighed } from './loop.js';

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
  const byStart = <Run extends Weighed>(runs: readonly Run[]) =>
    new Map(runs.map((run) => [run.children.find(({ reported }) => !reported), run]));
  const [loops, repeats] = [byStart(lineage.loops), byStart(lineage.repeats)];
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
      const loop = loops.get(execution);
      const repeat = repeats.get(execution);
      if (loop) unit.loops.push(loop);
      if (repeat) unit.repeats.push(repeat);
    }
    return unit;
  });
}
