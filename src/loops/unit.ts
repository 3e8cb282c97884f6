import type { Execution } from '../executions/execution.js';
import type { UnitEnd } from '../executions/traffic.js';
import type { UnitKind } from '../units/unit-kind.js';
import type { FoundLoops, Loop, Repeat, Run } from './loop.js';

/** The statements of one unit of work, and the loops among them. */
export interface Unit {
  readonly kind: UnitKind;
  /** In order of start. */
  readonly executions: readonly Execution[];
  readonly first: Execution;
  readonly loops: readonly Loop[];
  readonly repeats: readonly Repeat[];
  /** Of the whole window that the unit lies in. */
  readonly found: FoundLoops;
  /** Present once a hook has said that the unit is over. */
  readonly end: UnitEnd | undefined;
}

function beginningIn<Found extends Run>(runs: readonly Found[]): (executions: readonly Execution[]) => Found[] {
  if (runs.length === 0) return () => [];
  const byStart = new Map(runs.map((run) => [run.executions.find(({ reported }) => !reported), run]));
  return (executions) => executions.map((it) => byStart.get(it)).filter((run) => run !== undefined);
}

/** Gives each group of statements the loops that begin in it. */
export function unitsOf(groups: readonly (readonly Execution[])[], found: FoundLoops, end?: UnitEnd): Unit[] {
  const [loopsIn, repeatsIn] = [beginningIn(found.loops), beginningIn(found.repeats)];
  const { kind } = found.window;
  return groups.flatMap((executions) => {
    const first = executions[0];
    return first
      ? { kind, executions, first, loops: loopsIn(executions), repeats: repeatsIn(executions), found, end }
      : [];
  });
}
