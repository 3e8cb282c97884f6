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

function beginningIn<Run extends Weighed>(runs: readonly Run[]): (executions: readonly Execution[]) => Run[] {
  const byStart = new Map(runs.map((run) => [run.children.find(({ reported }) => !reported), run]));
  return (executions) => executions.map((it) => byStart.get(it)).filter((run) => run !== undefined);
}

/** Gives each group of statements the loops that begin in it. */
export function unitsOf(groups: readonly (readonly Execution[])[], lineage: Lineage): Unit[] {
  const [loopsIn, repeatsIn] = [beginningIn(lineage.loops), beginningIn(lineage.repeats)];
  const { kind } = lineage.window;
  return groups.flatMap((executions) => {
    const first = executions[0];
    return first
      ? { kind, executions, first, loops: loopsIn(executions), repeats: repeatsIn(executions), lineage }
      : [];
  });
}
