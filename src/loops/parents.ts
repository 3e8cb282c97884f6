import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { rememberedRows } from '../executions/keys.js';
import { firstWhere } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import { type Candidate, candidate } from './assignment.js';
import { type Association, associationsBetween, isEcho } from './association.js';
import type { Lookups } from './lookups.js';
import type { Loop, Parent } from './loop.js';
import { batchesIn, servedParents } from './served.js';

/** How far back from a lookup its parent is looked for: in statements, in results of several rows, and in loops. */
const NEAR_STATEMENTS = 32;
const NEAR_LISTS = 64;
const NEAR_LISTS_AT_FIRST = 512;
const NEAR_LOOPS = 256;

/** Rows that a job queue hands out are meant to be worked on one by one, and a write's are no read. */
const mayFeed = ({ cells, shape, binding }: Execution) =>
  cells.length > 0 && binding.written.length === 0 && shape.query?.locking !== 'skip-locked';

/** Two routes are two requests. */
const mayShareRequest = ({ tags: { route } }: Execution, other: Execution | undefined) =>
  route === undefined || route === (other?.tags.route ?? route);

/** Whether a parent only passes on the keys that its statement was asked for. */
const relays = ({ binding }: Parent, { feeds }: Association) =>
  feeds.every(({ from }) => from.every((column) => isEcho(binding, column)));

/** The results of a window that may have fed lookups. Those of a proven loop count as one, so that an inner loop is seen whole. */
export class Parents {
  private readonly window: Window;
  private readonly loopOf: (execution: Execution) => Loop | undefined;
  private readonly lists: Execution[];
  /** By position: the result's parent, made when first needed, and the search that last saw that parent's first result. */
  private readonly parents: (Parent | undefined)[];
  private readonly seenIn: number[];
  private readonly outers: Parent[] = [];
  private searches = 0;
  private batches: ReadonlyMap<string, readonly Execution[]> | undefined;

  constructor(window: Window, loopOf: (execution: Execution) => Loop | undefined) {
    this.window = window;
    this.loopOf = loopOf;
    this.lists = window.work.filter((execution) => rememberedRows(execution) > 1 && mayFeed(execution));
    this.parents = window.work.map(() => undefined);
    this.seenIn = window.work.map(() => 0);
  }

  /** What a result counts as now. */
  of(result: Execution): Parent {
    const parent = this.parents[result.position] ?? { binding: result.binding, results: [result], first: result };
    this.parents[result.position] = parent;
    return parent;
  }

  join({ children }: Loop): void {
    const results = children.every(mayFeed) ? children : children.filter(mayFeed);
    const [first] = results;
    if (!first) return;
    const outer = { binding: first.binding, results, first };
    for (const { position } of results) this.parents[position] = outer;
    this.outers.push(outer);
  }

  split({ children }: Loop): void {
    for (const { position } of children) this.parents[position] = undefined;
  }

  candidatesFor(lookups: Lookups): Candidate[] {
    const { binding, members } = lookups;
    const { work } = this.window;
    const search = ++this.searches;
    const candidates: Candidate[] = [];
    let last: Binding | undefined;
    let associations: readonly Association[] = [];
    const consider = (result: Execution | undefined) => {
      if (!result || !mayFeed(result)) return;
      if (result.binding !== last) associations = associationsBetween(result.binding, binding);
      last = result.binding;
      if (associations.length === 0) return;
      const parent = this.of(result);
      if (this.seenIn[parent.first.position] === search) return;
      this.seenIn[parent.first.position] = search;
      if (!mayShareRequest(parent.first, members[0])) return;
      const source = this.loopOf(parent.first)?.parent.binding;
      const directTier = (source && associationsBetween(source, binding)[0]?.tier) ?? Infinity;
      let covered: { tier: number; keys: number } | undefined;
      for (const association of associations) {
        // Two loops over one list are siblings, and neither is the other's parent.
        if (directTier < association.tier && relays(parent, association)) continue;
        const it = candidate(parent, association, lookups);
        // A column that is less well tied must explain more than a better one whose keys are all asked for.
        if (
          covered &&
          covered.tier < association.tier &&
          it.offers.every(({ hitsDistinct }) => hitsDistinct <= (covered?.keys ?? 0))
        )
          continue;
        const whole = it.offers.find(
          ({ hitsDistinct, offeredDistinct }) => hitsDistinct === offeredDistinct && hitsDistinct >= 3,
        );
        if (whole) covered ??= { tier: association.tier, keys: whole.hitsDistinct };
        candidates.push(it);
      }
    };

    let statement = 0;
    let list = 0;
    let listEnd = firstWhere(this.lists, ({ position }) => position >= (members[0]?.position ?? 0));
    let reach = NEAR_LISTS_AT_FIRST;
    for (const { position } of members) {
      for (statement = Math.max(statement, position - NEAR_STATEMENTS); statement < position; statement++) {
        consider(work[statement]);
      }
      while ((this.lists[listEnd]?.position ?? position) < position) listEnd++;
      for (list = Math.max(list, listEnd - reach); list < listEnd; list++) consider(this.lists[list]);
      reach = NEAR_LISTS;
    }
    // A parent may lie far back, behind a long loop that it fed first.
    for (const { first } of this.outers.slice(-NEAR_LOOPS)) {
      consider(first);
      consider(this.loopOf(first)?.parent.first);
    }
    return candidates;
  }

  /** Only among concurrent requests: a parent that ran alone and then looped, despite a preload, is a common fault. */
  markServed(candidates: readonly Candidate[]): void {
    const lists = candidates.filter(({ single }) => !single);
    if (lists.filter(({ parent }) => this.window.overlaps(parent.first)).length < 2) return;
    this.batches ??= batchesIn(this.window);
    const served = servedParents(lists, this.batches, this.window);
    for (const list of lists) list.served = served.has(list.parent);
  }
}
