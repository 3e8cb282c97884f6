import type { Execution } from '../executions/execution.js';
import { pushTo } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import type { Loop, OwnerOf } from './loop.js';

/** Which loop or link has each of a window's lookups. */
export class Owners {
  /** By statement, the loops of earlier windows. */
  readonly past = new Map<string, Loop[]>();
  private readonly byPosition: (Loop | undefined)[];

  constructor({ work }: Window, past: readonly Loop[]) {
    this.byPosition = new Array(work.length).fill(undefined);
    this.take(past);
    for (const loop of past) pushTo(this.past, loop.first.binding.key, loop);
  }

  readonly of: OwnerOf = ({ position }: Execution) => (position < 0 ? undefined : this.byPosition[position]);

  take(loops: readonly Loop[]): void {
    for (const loop of loops) this.give(loop.children, loop);
  }

  free(loops: readonly Loop[]): void {
    for (const { children } of loops) this.give(children, undefined);
  }

  private give(lookups: readonly Execution[], owner: Loop | undefined): void {
    for (let at = 0; at < lookups.length; at++) this.byPosition[(lookups[at] as Execution).position] = owner;
  }
}
