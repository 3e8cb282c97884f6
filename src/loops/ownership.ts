import { type Execution, sameTransaction } from '../executions/execution.js';
import { keyAskedFor } from '../executions/keys.js';
import { firstWhere, median, pushTo } from '../executions/lists.js';
import type { Assignment, Candidate } from './assignment.js';
import type { Lookups } from './lookups.js';
import type { Match } from './loop.js';

/** Executions looked at around a match for each of its own. */
export const REACH = 20;

/** A one-row result this few statements before a lookup may be its real parent. */
const NEAR = 3;

/** Which match explains each execution of a shape, and which executions are left over: the strays. */
export class Ownership {
  readonly lookups: Lookups;
  readonly owners = new Map<Execution, Match>();
  /** Children that a one-row result would explain as well. */
  readonly contested = new Set<Execution>();
  private readonly assignment: Assignment;
  private readonly byConnection = new Map<number, Execution[]>();
  /** True if most loops kept to their connections, which shows that requests do. */
  private readonly keepsConnections: boolean;

  constructor(lookups: Lookups, candidates: readonly Candidate[], assignment: Assignment) {
    this.lookups = lookups;
    this.assignment = assignment;
    for (const match of assignment.matches) {
      // Lookups of a table that refers to itself lead from one to another by luck, which explains none of them.
      const wanders = match.parent.binding.key === match.first.binding.key && match.parent.first.rows === 1;
      if (!wanders || match.children.length > 2) for (const child of match.children) this.owners.set(child, match);
    }
    for (const member of lookups.members) pushTo(this.byConnection, member.caller.connection, member);
    const fed = new Set(assignment.matches.map(({ parent }) => parent));
    for (const it of candidates) {
      if (it.single && it.offers.length > 0 && !this.owners.has(it.parent.first)) this.contest(it, fed.has(it.parent));
    }

    const loops = assignment.matches.filter(({ children }) => children.length > 1);
    const exact = loops.filter((match) => assignment.exact.has(match)).length;
    this.keepsConnections = exact >= 3 && exact >= 0.6 * loops.length;
  }

  /** Whether the match ran key after key on its own connection, and that cannot be luck. */
  isAnchored(match: Match): boolean {
    return this.assignment.exact.has(match) && (match.distinct >= 8 || this.keepsConnections);
  }

  isStray(member: Execution, match: Match): boolean {
    return !this.owners.has(member) && !Number.isNaN(keyAskedFor(member, match.association.to));
  }

  /** Unexplained lookups among the children, and in a run that goes on after them at the same beat. */
  straysAround(match: Match): Execution[] {
    if (this.owners.size === this.lookups.members.length) return [];
    const { window, members } = this.lookups;
    const { children, first, last, parent } = match;
    const narrow = match.oneConnection && children.every(({ caller }) => caller.connection === first.caller.connection);
    const lane = narrow ? (this.byConnection.get(first.caller.connection) ?? []) : members;
    const place = (execution: Execution) => (narrow ? window.rank(execution) : execution.position);
    const from = firstWhere(lane, ({ position }) => position > parent.first.position);
    const to = Math.min(lane.length, from + REACH * (children.length + 4));
    const strays: Execution[] = [];
    let previous = last;
    let beat: number | undefined;
    for (let at = from; at < to; at++) {
      const member = lane[at] as Execution;
      if (member.position > last.position) {
        if (this.owners.has(member) || (match.oneTransaction && !sameTransaction(member, last))) break;
        beat ??= Math.max(
          1,
          median(children.slice(1).map((child, index) => place(child) - place(children[index] ?? child))),
        );
        if (place(member) - place(previous) > beat) break;
        previous = member;
      }
      if (this.isStray(member, match)) strays.push(member);
    }
    return strays;
  }

  private contest({ parent: { first: result }, association, offers }: Candidate, fed: boolean): void {
    const { window } = this.lookups;
    const lookups = offers[0]?.hits[0]?.demand.lookups ?? [];
    const from = firstWhere(lookups, ({ execution }) => execution.start >= result.end);
    const rival = lookups.slice(from, from + REACH).find(({ execution: lookup }) => {
      const owner = this.owners.get(lookup);
      if (!owner || owner.children.length === 1 || this.contested.has(lookup)) return false;
      if (owner.association.tier < association.tier) return false;
      const between = owner.parent.first.position < result.position;
      const held = owner.oneTransaction || this.assignment.exact.has(owner);
      const near =
        result.caller.connection === lookup.caller.connection && window.rank(lookup) - window.rank(result) <= NEAR;
      if (held) return between && near;
      return !fed && (between || window.overlaps(result));
    });
    if (rival) this.contested.add(rival.execution);
  }
}
