import type { Execution } from '../executions/execution.js';
import type { Window } from '../units/window.js';
import { type Lookups, newStamp } from './lookups.js';
import type { Parent } from './loop.js';
import { THRESHOLDS } from './weights.js';

/** Rows that a job queue hands out are meant to be worked on one by one. */
export const mayFeed = ({ fields, rows, shape }: Execution) =>
  rows > 0 && fields.length > 0 && shape.query?.locking !== 'skip-locked';

export const reachIn = ({ certain }: Window) => (certain ? THRESHOLDS.reachInRequest : THRESHOLDS.reach);

/** The results of a window that may have fed lookups. Those of one loop count as one, so that an inner loop is seen whole. */
export class Parents {
  /** The results of several rows, where there is more than one lane. */
  readonly lists: readonly Execution[];
  /** Each parent that was made of a loop's results, oldest first. */
  readonly made: Parent[] = [];
  /** By position. */
  private readonly alone: (Parent | undefined)[];
  private readonly joined: (Parent | undefined)[];
  private readonly seenIn: number[];

  constructor(window: Window) {
    this.lists = window.lanes.size > 1 ? window.work.filter(({ rows }) => rows > 1) : [];
    this.alone = window.work.map(() => undefined);
    this.joined = window.work.map(() => undefined);
    this.seenIn = window.work.map(() => 0);
  }

  /** What a result counts as for some lookups. To its own statement it stays single, as one level of a walk. */
  of(result: Execution, { binding }: Lookups): Parent {
    const { position } = result;
    const joined = result.binding.key === binding.key ? undefined : this.joined[position];
    if (joined) return joined;
    this.alone[position] ??= { binding: result.binding, results: [result], first: result };
    return this.alone[position];
  }

  /** Makes one parent of each of the `runs`, and parts the other `members` again. */
  join(members: readonly Execution[], runs: readonly (readonly Execution[])[]): void {
    const parents = runs.flatMap((run) => {
      const results = run.filter(mayFeed);
      const [first] = results;
      if (!first || results.length === 1) return [];
      const known = this.joined[first.position];
      const same = known?.results.length === results.length && known.results.every((it, at) => it === results[at]);
      if (!same) this.made.push({ binding: first.binding, results, first });
      return (same ? known : this.made.at(-1)) as Parent;
    });
    for (const { position } of members) this.joined[position] = undefined;
    for (const parent of parents) for (const { position } of parent.results) this.joined[position] = parent;
  }

  isJoined({ position }: Execution): boolean {
    return this.joined[position] !== undefined;
  }

  /** Gives a test that is true for each parent once. */
  newSearch(): (parent: Parent) => boolean {
    const search = newStamp();
    return ({ first: { position } }) => {
      const isNew = this.seenIn[position] !== search;
      this.seenIn[position] = search;
      return isNew;
    };
  }
}
