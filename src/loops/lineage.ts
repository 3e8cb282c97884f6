import type { Execution } from '../executions/execution.js';
import { pushTo } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import { assign } from './assignment.js';
import { Company } from './company.js';
import { narrowFeedsInCrowd } from './feeds.js';
import { Lookups, type Offer } from './lookups.js';
import { coversKeys, type Loop, loopFrom, OVERWHELMING, type Parent } from './loop.js';
import { spansRequests } from './openers.js';
import { Ownership } from './ownership.js';
import { Parents } from './parents.js';
import { prove } from './proof.js';
import { withRepeats } from './repeats.js';

const LONG_LIST = 8;

/** A locking read has a purpose of its own. */
const mayBeFed = ({ binding, shape }: Execution) => binding.conditions.length > 0 && shape.query?.locking === 'none';

/** Which results fed which lookups in a window. */
export class Lineage {
  readonly window: Window;
  loops: Loop[] = [];
  /** The keys of long lists that no loop has used up. They may be feeding one that is too young to tell. */
  readonly unspent: Offer[] = [];
  /** By position. */
  private readonly owners: (Loop | undefined)[];

  constructor(window: Window) {
    this.window = window;
    this.owners = window.work.map(() => undefined);
    if (window.work.length < 2) return;
    const shapes = new Map<string, Execution[]>();
    for (const execution of window.work) {
      const { binding, tags } = execution;
      if (mayBeFed(execution))
        pushTo(shapes, tags.route === undefined ? binding.key : `${binding.key} ${tags.route}`, execution);
    }
    const parents = new Parents(window, (execution) => this.loopOf(execution));
    // Shapes come in order of their first execution, so an outer loop is mostly known before the loops that it feeds.
    const explained = [...shapes.values()].map((members) => ({ members, tried: this.explain(members, parents) }));
    // Not so where the inner shape also ran earlier, say for the signed-in user. It is then looked at again.
    for (const { members, tried } of explained) {
      const isOutdated = (parent: Parent) =>
        parents.of(parent.first) !== parent && parent.binding.key !== members[0]?.binding.key;
      if (tried.some(isOutdated)) this.explain(this.release(members, isOutdated, parents), parents);
    }
    if (window.kind !== 'trace') this.separateRequests();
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

  /** Finds the loops among one shape's executions. Returns the parents that had keys to offer. */
  private explain(members: readonly Execution[], parents: Parents): Parent[] {
    const binding = members.at(-1)?.binding;
    if (!binding) return [];
    const lookups = new Lookups(this.window, binding, members);
    const candidates = parents.candidatesFor(lookups);
    const tried = candidates.filter(({ offers }) => offers.length > 0).map(({ parent }) => parent);
    if (tried.length === 0) return tried;
    parents.markServed(candidates);
    narrowFeedsInCrowd(candidates, lookups);
    const assignment = assign(candidates, lookups);

    const ownership = new Ownership(lookups, candidates, assignment);
    const company = new Company(ownership, candidates);
    const spent = new Set<Parent>();
    for (const found of assignment.matches) {
      // It may have become part of an earlier match, as a repeat.
      if (found.children.some((child) => this.loopOf(child))) continue;
      const match = withRepeats(found, ownership);
      const proof = prove(match, this.window, match.children.length > 1 ? company.standing(match) : 'clear');
      if (!proof) continue;
      const loop = loopFrom(match, proof);
      this.loops.push(loop);
      for (const { position } of loop.children) this.owners[position] = loop;
      if (loop.proven) parents.join(loop);
      if (loop.proven && coversKeys(loop)) spent.add(loop.parent);
    }
    for (const { parent, rows, offers } of candidates)
      if (rows >= LONG_LIST && !spent.has(parent)) this.unspent.push(...offers);
    return tried;
  }

  /** Dissolves a shape's loops whose parents are outdated. Returns all its executions that are then in no loop. */
  private release(
    members: readonly Execution[],
    isOutdated: (parent: Parent) => boolean,
    parents: Parents,
  ): Execution[] {
    const outdated = new Set(
      members.flatMap((member) => this.loopOf(member) ?? []).filter(({ parent }) => isOutdated(parent)),
    );
    for (const loop of outdated) {
      parents.split(loop);
      for (const { position } of loop.children) this.owners[position] = undefined;
    }
    if (outdated.size > 0) this.loops = this.loops.filter((loop) => !outdated.has(loop));
    return members.filter((member) => !this.loopOf(member));
  }

  /** Takes back the loops that turn out to run through several requests. */
  private separateRequests(): void {
    const loopOf = (execution: Execution) => this.loopOf(execution);
    const doubted = new Set<Loop | undefined>();
    this.loops = this.loops.filter((loop) => {
      const { children, parent, distinct } = loop;
      if (children.length === 1 || distinct >= OVERWHELMING) return true;
      // One lookup in each of several requests was only a loop because theirs was taken for one.
      const follows = doubted.has(loopOf(parent.first)) && children.length < 2 * parent.results.length;
      if (!follows && !spansRequests(loop, this.window, loopOf)) return true;
      doubted.add(loop);
      loop.proven = false;
      loop.doubt = 'Each lookup came with a statement that seems to open a new request.';
      return distinct >= OVERWHELMING / 2;
    });
  }
}
