import type { Execution } from '../executions/execution.js';
import { firstWhere } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import { type Lookups, newStamp } from './lookups.js';
import type { Parent } from './loop.js';
import { THRESHOLDS } from './weights.js';

/** Rows that a job queue hands out are meant to be worked on one by one. */
const mayFeed = ({ fields, rows, shape }: Execution) =>
  rows > 0 && fields.length > 0 && shape.query?.locking !== 'skip-locked';

export const reachIn = ({ certain }: Window) => (certain ? THRESHOLDS.reachInRequest : THRESHOLDS.reach);

/** The results of a window that may have fed lookups. Those of one loop count as one, so that an inner loop is seen whole. */
export class Parents {
  private readonly window: Window;
  private readonly lists: Execution[];
  /** By position. */
  private readonly alone: (Parent | undefined)[];
  private readonly joined: (Parent | undefined)[];
  private readonly seenIn: number[];

  constructor(window: Window) {
    this.window = window;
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
      return same ? known : { binding: first.binding, results, first };
    });
    for (const { position } of members) this.joined[position] = undefined;
    for (const parent of parents) for (const { position } of parent.results) this.joined[position] = parent;
  }

  /** Calls `found` for each parent within reach of any of the lookups; in other lanes too, with `triesPool`. */
  near(lookups: Lookups, triesPool: boolean, found: (parent: Parent) => void): void {
    const { window, lists } = this;
    const search = newStamp();
    const { members } = lookups;
    const { route } = (members[0] as Execution).tags;
    const consider = (result: Execution) => {
      // Two routes are two requests.
      if (!mayFeed(result) || (route !== undefined && route !== (result.tags.route ?? route))) return;
      const parent = this.of(result, lookups);
      if (this.seenIn[parent.first.position] === search) return;
      this.seenIn[parent.first.position] = search;
      found(parent);
    };
    for (const lane of lookups.byLane().values()) {
      let done = 0;
      for (const member of lane) {
        const { step, rank, visit, opensVisit } = window.at(member);
        for (let it = window.previousInLane(member); it && it.position >= done; it = window.previousInLane(it)) {
          const entry = window.at(it);
          if (step - entry.step > reachIn(window)) break;
          // An earlier request's results feed nothing, unless the lookups only look like the start of one.
          if (entry.visit < visit && !opensVisit && !triesPool) break;
          if (members.length === 1 && rank - entry.rank > THRESHOLDS.linkReach) break;
          consider(it);
        }
        done = member.position;
      }
    }
    let statement = 0;
    let list = 0;
    for (const { position } of triesPool ? members : []) {
      const reach = members.length === 1 ? THRESHOLDS.linkReach : THRESHOLDS.poolReach;
      for (statement = Math.max(statement, position - reach); statement < position; statement++)
        consider(window.work[statement] as Execution);
      const end = members.length === 1 ? 0 : firstWhere(lists, (it) => it.position >= position);
      for (list = Math.max(list, end - reach); list < end; list++) consider(lists[list] as Execution);
    }
  }
}
