import { assign, type Candidate, candidate } from './assignment.js';
import { associationsBetween, isEcho } from './association.js';
import { Company } from './company.js';
import type { Execution } from './execution.js';
import { rememberedRows } from './keys.js';
import { firstWhere, pushTo } from './lists.js';
import { Lookups } from './lookups.js';
import { type Loop, loopFrom, type Parent } from './loop.js';
import { prove } from './proof.js';
import { batchesIn, servedParents } from './served.js';
import type { Window } from './window.js';

/** How far back from a lookup its parent is looked for: in statements, and in results of several rows. */
const NEAR_STATEMENTS = 32;
const NEAR_LISTS = 64;
const NEAR_LISTS_AT_FIRST = 512;
const NEAR_LOOPS = 256;

/** Rows that a job queue hands out are meant to be worked on one by one, and a write's are no read. */
const mayFeed = ({ cells, shape, binding }: Execution) =>
  cells.length > 0 && binding.written.length === 0 && shape.query?.locking !== 'skip-locked';

/** A locking read has a purpose of its own. */
const mayBeFed = ({ binding, shape }: Execution) => binding.conditions.length > 0 && shape.query?.locking === 'none';

/** Two routes are two requests. */
const mayShareRequest = ({ tags: { route } }: Execution, other: Execution | undefined) =>
  route === undefined || route === (other?.tags.route ?? route);

/** Which results fed which lookups in a window. */
export class Lineage {
  readonly window: Window;
  readonly loops: Loop[] = [];
  /** By position. */
  private readonly owners: (Loop | undefined)[];
  private readonly lists: Execution[] = [];
  /** Proven loops as parents: their results count together, so that an inner loop is seen whole. */
  private readonly outers = new Map<Loop, Parent>();
  private readonly outerList: Parent[] = [];
  private batches: ReadonlyMap<string, readonly Execution[]> | undefined;

  constructor(window: Window) {
    this.window = window;
    this.owners = window.work.map(() => undefined);
    if (window.work.length < 2) return;
    const shapes = new Map<string, Execution[]>();
    for (const execution of window.work) {
      const { binding, tags } = execution;
      if (mayBeFed(execution))
        pushTo(shapes, tags.route === undefined ? binding.key : `${binding.key} ${tags.route}`, execution);
      if (mayFeed(execution) && rememberedRows(execution) > 1) this.lists.push(execution);
    }
    // Shapes come in order of their first execution, so an outer loop is known before the loops that it feeds.
    for (const members of shapes.values()) this.explain(members);
    for (const loop of this.loops) {
      loop.outer = this.loopOf(loop.parent.first);
      loop.outer?.nested.push(loop);
    }
  }

  /** The loop or link that an execution is a child of. */
  loopOf(execution: Execution): Loop | undefined {
    return execution.position < 0 ? undefined : this.owners[execution.position];
  }

  /** Whether all work between two statements is explained by lineage; only on their connection, if they share one. */
  isTight(from: Execution, to: Execution): boolean {
    const { window } = this;
    const shared = from.caller.connection === to.caller.connection;
    const before = (it: Execution) => (shared ? window.previousOnConnection(it) : window.work[it.position - 1]);
    for (let it = before(to), steps = 0; it && it.position > from.position; it = before(it)) {
      if (!this.loopOf(it) || ++steps > 1_000) return false;
    }
    return true;
  }

  private explain(members: readonly Execution[]): void {
    const binding = members.at(-1)?.binding;
    if (!binding) return;
    const lookups = new Lookups(this.window, binding, members);
    const candidates = this.candidatesFor(lookups);
    if (candidates.every(({ offers }) => offers.length === 0)) return;
    this.markServed(candidates);
    const assignment = assign(candidates, lookups);
    if (assignment.matches.length === 0) return;
    const company = new Company(lookups, candidates, assignment);
    for (const match of assignment.matches) {
      const { children } = match;
      const proof = prove(match, this.window, children.length > 1 ? company.standing(match) : 'clear');
      if (!proof) continue;
      const loop = loopFrom(match, proof);
      this.loops.push(loop);
      for (const child of children) this.owners[child.position] = loop;
      const results = loop.proven ? children.filter(mayFeed) : [];
      const [first] = results;
      if (!first) continue;
      const outer = { binding: first.binding, results, first };
      this.outers.set(loop, outer);
      this.outerList.push(outer);
    }
  }

  /** Only among concurrent requests: a parent that ran alone and then looped, despite a preload, is a common fault. */
  private markServed(candidates: readonly Candidate[]): void {
    const lists = candidates.filter(({ single }) => !single);
    if (lists.filter(({ parent }) => this.window.overlaps(parent.first)).length < 2) return;
    this.batches ??= batchesIn(this.window);
    const served = servedParents(lists, this.batches, this.window);
    for (const list of lists) list.served = served.has(list.parent);
  }

  private candidatesFor(lookups: Lookups): Candidate[] {
    const { binding, members } = lookups;
    const { work } = this.window;
    const candidates: Candidate[] = [];
    const seen = new Set<Execution | Parent>();
    const add = (parent: Parent) => {
      if (seen.has(parent) || !mayShareRequest(parent.first, members[0])) return;
      seen.add(parent);
      const source = this.loopOf(parent.first)?.parent.binding;
      const [direct] = source ? associationsBetween(source, binding) : [];
      for (const association of associationsBetween(parent.binding, binding)) {
        // Two loops over one list are siblings: the first only passes on the keys that it got from there.
        const relays =
          direct &&
          direct.tier < association.tier &&
          association.feeds.every(({ from }) => from.every((column) => isEcho(parent.binding, column)));
        if (!relays) candidates.push(candidate(parent, association, lookups));
      }
    };
    let unrelated = -1;
    const consider = (result: Execution | undefined) => {
      if (!result || result.binding.serial === unrelated || !mayFeed(result)) return;
      if (associationsBetween(result.binding, binding).length === 0) {
        unrelated = result.binding.serial;
        return;
      }
      const loop = this.loopOf(result);
      const outer = loop && this.outers.get(loop);
      if (!outer && seen.has(result)) return;
      seen.add(result);
      add(outer ?? { binding: result.binding, results: [result], first: result });
    };

    let statements = 0;
    let lists = 0;
    for (const { position } of members) {
      for (statements = Math.max(statements, position - NEAR_STATEMENTS); statements < position; statements++) {
        consider(work[statements]);
      }
      const end = firstWhere(this.lists, (list) => list.position >= position);
      const reach = lists === 0 ? NEAR_LISTS_AT_FIRST : NEAR_LISTS;
      for (lists = Math.max(lists, end - reach); lists < end; lists++) consider(this.lists[lists]);
    }
    // A parent may lie far back, behind a long loop that it fed first.
    for (const outer of this.outerList.slice(-NEAR_LOOPS)) {
      add(outer);
      const { parent } = this.loopOf(outer.first) ?? {};
      consider(parent?.first);
    }
    return candidates;
  }
}
