// Records which loop or link each lookup of a window is assigned to.
import type { Execution } from '../executions/execution.js';
import { pushTo } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import type { LoopOf, ScoredLoop } from './scored-loop.js';

export class Assignments {
  /** By statement, the loops of earlier windows. */
  readonly past = new Map<string, ScoredLoop[]>();
  private readonly byPosition: (ScoredLoop | undefined)[];

  constructor({ queries }: Window, past: readonly ScoredLoop[]) {
    this.byPosition = new Array(queries.length).fill(undefined);
    this.take(past);
    for (const loop of past) pushTo(this.past, loop.first.binding.key, loop);
  }

  readonly of: LoopOf = ({ position }: Execution) => (position < 0 ? undefined : this.byPosition[position]);

  take(loops: readonly ScoredLoop[]): void {
    for (const loop of loops) for (const { position } of loop.executions) this.byPosition[position] = loop;
  }

  replace(former: readonly ScoredLoop[], loops: readonly ScoredLoop[]): void {
    for (const { executions } of former) for (const { position } of executions) this.byPosition[position] = undefined;
    this.take(loops);
  }
}
