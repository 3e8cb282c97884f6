// Keeps the possible parents of a window. The results of one loop count as one parent, so that an inner loop is found
// whole.
import type { Execution } from '../executions/execution.js';
import { sameItems } from '../executions/lists.js';
import { addKeyMatches, type KeyMatch } from '../parent/key-matches.js';
import { mayBeParent, type Parent, parentOf } from '../parent/parent.js';
import { OPEN_STATEMENTS } from '../units/limits.js';
import { indexFrom, type Window } from '../units/window.js';
import type { Cluster } from './clusters.js';
import { THRESHOLDS } from './weights.js';

export const reachIn = ({ traced }: Window) => (traced ? THRESHOLDS.reachInTrace : THRESHOLDS.reach);

/** Whether a loop's results lie within reach of some lookups, and hold enough of their keys to be a rival. */
export function isContender(parent: Parent, lookups: Cluster, window: Window): boolean {
  const from = parent.results.at(-1) as Execution;
  const to = lookups.executions[indexFrom(lookups.executions, parent.first.position + 1)];
  if (
    !to ||
    (from.lane === to.lane
      ? to.laneStep - from.laneStep > reachIn(window)
      : to.position - from.position > OPEN_STATEMENTS)
  )
    return false;
  const keyMatches: KeyMatch[] = [];
  addKeyMatches(keyMatches, parent, lookups);
  return keyMatches.some(
    (it) => it.matchedKeys.length > 1 && it.distinctMatched >= THRESHOLDS.some * it.distinctParentKeys,
  );
}

export class Parents {
  /** The results with several rows. It is filled only if the window has more than one lane. */
  readonly lists: readonly Execution[];
  /** Each parent that was made of a loop's results, oldest first. */
  readonly made: Parent[] = [];
  /** By position: each result as a parent by itself, and the parent that it forms with the rest of its loop. */
  private readonly alone: readonly (Parent | undefined)[];
  private readonly joined: (Parent | undefined)[];
  private readonly window: Window;

  constructor(window: Window) {
    const { lanes, queries } = window;
    this.window = window;
    this.lists = lanes.size > 1 ? queries.filter(({ rows }) => rows > 1) : [];
    this.alone = queries.map((it) => (mayBeParent(it) ? parentOf([it]) : undefined));
    this.joined = new Array(queries.length).fill(undefined);
  }

  /**
   * The parent that a result counts as for some lookups. For its own statement it stays separate, as one level of a
   * tree walk.
   */
  of({ position }: Execution, { binding }: Cluster): Parent | undefined {
    const joined = this.joined[position];
    return joined && joined.binding.key !== binding.key ? joined : this.alone[position];
  }

  /** Makes one parent of each of the `runs`, and separates the other `members` again. */
  join(members: readonly Execution[], runs: readonly (readonly Execution[])[]): void {
    const parents: Parent[] = [];
    for (const run of runs) {
      const results = run.filter(mayBeParent);
      if (results.length < 2) continue;
      const known = this.joined[(results[0] as Execution).position];
      const same = known && sameItems(known.results, results);
      if (!same) this.made.push(parentOf(results));
      parents.push((same ? known : this.made.at(-1)) as Parent);
    }
    for (const { position } of members) this.joined[position] = undefined;
    for (const parent of parents) for (const { position } of parent.results) this.joined[position] = parent;
  }

  isJoined({ position }: Execution): boolean {
    return this.joined[position] !== undefined;
  }

  /** The nearest result before an execution in its lane, and from a position on, that is or belongs to a list. */
  listBefore({ position }: Execution, from: number): Execution | undefined {
    const { queries, previous } = this.window;
    let at = previous[position] as number;
    while (at >= from && this.joined[at] === undefined && (queries[at] as Execution).rows < 2)
      at = previous[at] as number;
    return at < from ? undefined : queries[at];
  }
}
