import type { Assignment, Candidate } from './assignment.js';
import { type Execution, sameTransaction } from './execution.js';
import { keyAskedFor, requestOf } from './keys.js';
import { firstWhere, median, pushTo } from './lists.js';
import type { Lookups } from './lookups.js';
import { coversKeys, isRegular, type Match, OVERWHELMING } from './loop.js';

/**
 * `clear`: the shape's other executions are no reason to doubt the match. `mixed`: independent requests may have
 * supplied its children. `chance`: they most likely did.
 */
export type Standing = 'clear' | 'mixed' | 'chance';

/** Lookups that follow each other this closely, in time or in statements, belong to one crowd. */
const CROWD_GAP_MS = 250;
const CROWD_GAP_STATEMENTS = 200;

/** Executions looked at around a match for each of its own. */
const REACH = 20;

/** Repeats of one key that come faster than this are no poll. */
const AT_ONCE_MS = 5;

/** A one-row result this few statements before a lookup may be its real parent. */
const NEAR = 3;

/**
 * Weighs each match against the other executions of its shape. A list followed by lookups of its keys is a loop, unless
 * the same lookup is also being made for keys that no list explains: then it is a request of its own.
 */
export class Company {
  private readonly lookups: Lookups;
  private readonly candidates: readonly Candidate[];
  private readonly assignment: Assignment;
  private readonly owners = new Map<Execution, Match>();
  /** Children that a one-row result would explain as well. */
  private readonly contested = new Set<Execution>();
  private readonly byConnection = new Map<number, Execution[]>();
  private readonly crowds = new Map<Execution, Standing>();
  /** True if most loops kept to their connections, which shows that requests do. */
  private readonly keepsConnections: boolean;

  constructor(lookups: Lookups, candidates: readonly Candidate[], assignment: Assignment) {
    this.lookups = lookups;
    this.candidates = candidates;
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

  /** The match with the lookups that repeat it, if every key is asked for again and no other is. */
  withRepeats(match: Match): Match {
    const { window } = this.lookups;
    const { children, distinct, association, parent } = match;
    if (this.owners.get(match.first) !== match) return match;
    const strays = distinct === 2 || association.tier === 2 ? [] : this.straysAround(match);
    if (strays.length === 0 || (window.kind !== 'trace' && !match.oneTransaction && window.isBusyAt(parent.first)))
      return match;
    const all = [...children, ...strays].sort((a, b) => a.position - b.position);
    const byKey = new Map<number, Execution[]>();
    for (const lookup of all) pushTo(byKey, keyAskedFor(lookup, association.to), lookup);
    if (byKey.size !== distinct || [...byKey.values()].some(({ length }) => length === 1) || !coversKeys(match))
      return match;
    if (distinct === 1) {
      const atOnce = all.slice(1).every((it, at) => window.pauseBetween(all[at] ?? it, it) < AT_ONCE_MS);
      if (!atOnce || association.direction !== 'to-one' || new Set(all.map(requestOf)).size > 1) return match;
    }
    const whole = { ...match, children: all, first: all[0] ?? match.first, last: all.at(-1) ?? match.last };
    for (const child of all) this.owners.set(child, whole);
    return whole;
  }

  standing(match: Match): Standing {
    const { window } = this.lookups;
    if (!this.owners.has(match.first)) return 'clear';
    const contested =
      this.contested.size === 0 ? 0 : match.children.filter((child) => this.contested.has(child)).length;
    const strays = contested + this.foreign(match, this.straysAround(match)).length;
    const purity = match.children.length / (match.children.length + strays);
    const alone = purity >= 0.8 ? 'clear' : purity > 0.6 ? 'mixed' : 'chance';
    if (window.kind === 'trace' || match.oneTransaction || this.isAnchored(match)) return alone;
    const { parent, oneConnection } = match;
    const crowded =
      parent.results.length === 1 &&
      (window.isBusyAt(parent.first) || (!(oneConnection && match.ordered) && this.isAmongRivals(match)));
    // A transaction for each lookup, on one connection after another, is what a crowd of separate requests looks like.
    const apart = !oneConnection && match.first.transaction !== 0 && !sameTransaction(match.first, match.last);
    if (apart && crowded && match.distinct < OVERWHELMING) return 'chance';
    if (crowded || (alone !== 'clear' && this.ranInParallel(match))) return this.inCrowd(match);
    // Requests that leave the database mostly idle do not overlap, so a weak match must stand up to its neighbours too.
    const weak =
      match.distinct < 3 ? match.children.length < 5 : !isRegular(match) || (!match.ordered && !this.isBurst(match));
    return weak && alone === 'clear' && parent.results.length === 1 && this.hasStrangers(match) ? 'mixed' : alone;
  }

  private isDubious(match: Match | undefined): boolean {
    return (
      match !== undefined &&
      match.children.length > 1 &&
      !match.oneTransaction &&
      !match.ordered &&
      this.isAmongRivals(match)
    );
  }

  /** Whether the children were sent together, as by `Promise.all`. Their order is then the pool's. */
  private isBurst({ children }: Match): boolean {
    return children.filter((child) => this.lookups.window.overlaps(child)).length > children.length / 2;
  }

  /** Whether several lookups that no sound match explains ran shortly before or after. */
  private hasStrangers(match: Match): boolean {
    const { members } = this.lookups;
    const from = firstWhere(members, ({ position }) => position >= match.first.position);
    const to = firstWhere(members, ({ position }) => position > match.last.position);
    const near = (it: Execution) =>
      it.end > match.parent.first.start - CROWD_GAP_MS && it.start < match.last.end + CROWD_GAP_MS;
    const strayIn = (list: readonly Execution[]) =>
      list.filter((it) => near(it) && (this.isStray(it, match) || this.isDubious(this.owners.get(it)))).length;
    const before = strayIn(members.slice(Math.max(0, from - REACH), from));
    const after = strayIn(members.slice(to, to + REACH));
    return after > 1 || (before > 1 && !match.ordered);
  }

  /** Whether the parent's statement ran again before the loop had ended, which shows another request. */
  private isAmongRivals({ parent, last }: Match): boolean {
    const { work } = this.lookups.window;
    const end = Math.min(last.position, parent.first.position + CROWD_GAP_STATEMENTS);
    for (let at = parent.first.position + 1; at < end; at++)
      if (work[at]?.binding.key === parent.binding.key) return true;
    return false;
  }

  /** Whether the match ran key after key on its own connection, and that cannot be luck. */
  private isAnchored(match: Match): boolean {
    return this.assignment.exact.has(match) && (match.distinct >= 8 || this.keepsConnections);
  }

  private ranInParallel({ children }: Match): boolean {
    return children.some((child) => this.lookups.window.overlaps(child));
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

  private isStray(member: Execution, match: Match): boolean {
    return !this.owners.has(member) && !Number.isNaN(keyAskedFor(member, match.association.to));
  }

  /** Unexplained lookups among the children, and in a run that goes on after them at the same beat. */
  private straysAround(match: Match): Execution[] {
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

  /** Leaves out the strays for a key that the loop itself asked for, since its body may ask twice. */
  private foreign({ children, distinct, oneConnection, association }: Match, strays: Execution[]): Execution[] {
    if (strays.length === 0 || distinct < 3 || !oneConnection) return strays;
    const asked = new Set(children.map((child) => keyAskedFor(child, association.to)));
    return strays.filter((stray) => !asked.has(keyAskedFor(stray, association.to)));
  }

  /** Among concurrent requests no one match can be trusted, so all that ran together are judged as one. */
  private inCrowd(match: Match): Standing {
    const known = this.crowds.get(match.first);
    if (known) return known;
    const crowd = this.crowdAround(match.first);
    const standing = this.judge(crowd, match);
    for (const member of crowd) this.crowds.set(member, standing);
    return standing;
  }

  private crowdAround(member: Execution): readonly Execution[] {
    const { members } = this.lookups;
    const joined = (at: number) => {
      const [before, after] = [members[at - 1], members[at]];
      if (!before || !after) return false;
      const statements = after.position - before.position;
      return (
        statements <= CROWD_GAP_STATEMENTS &&
        (after.start - before.end <= CROWD_GAP_MS || this.lookups.window.overlaps(after))
      );
    };
    let from = firstWhere(members, ({ position }) => position >= member.position);
    let to = from + 1;
    while (joined(from)) from--;
    while (joined(to)) to++;
    return members.slice(from, to);
  }

  private judge(crowd: readonly Execution[], sample: Match): Standing {
    const isLoose = (match: Match | undefined): match is Match =>
      match !== undefined && match.children.length > 1 && !match.oneTransaction && !this.isAnchored(match);
    const open = crowd.filter((member) => isLoose(this.owners.get(member)) || this.isStray(member, sample));
    const loops = new Set(open.map((member) => this.owners.get(member)).filter(isLoose));
    const explained = open.filter((member) => isLoose(this.owners.get(member)) && !this.contested.has(member)).length;
    const purity = explained / open.length;

    const fed = new Set([...loops].map(({ parent }) => parent));
    // Lists that need no loop say nothing against those that do, unless they too were given lookups.
    const withServed = this.candidates.some(({ parent, served }) => served && fed.has(parent));
    const shapes = new Set([...loops].map(({ parent }) => parent.binding.key));
    const from = [...loops].reduce((least, { parent }) => Math.min(least, parent.first.start), Infinity) - CROWD_GAP_MS;
    const until = crowd.at(-1)?.start ?? 0;
    const parents = new Set(
      this.candidates
        .filter(({ served }) => withServed || !served)
        .map(({ parent }) => parent)
        .filter(({ binding, first }) => shapes.has(binding.key) && first.start >= from && first.start <= until),
    );
    // With more lists than lookups, some list will have its keys covered by luck.
    const habitual =
      loops.size >= (withServed ? 0.9 : 0.4) * parents.size ||
      (loops.size >= 5 && explained >= (withServed ? 4 : 2) * parents.size);
    // Requests that start together send their first statements together. What comes after is what they loop over.
    const lastParent = [...parents].reduce((latest, { first }) => Math.max(latest, first.end), 0);
    const late = open.filter(({ start }) => start >= lastParent).length;
    const secondWave =
      loops.size >= 5 &&
      purity >= 0.4 &&
      explained >= 2 * loops.size &&
      explained >= 0.85 * late &&
      late >= 0.7 * explained;
    // For lists to have their keys covered nearly every time, independent lookups would have to keep pace with them.
    const always = loops.size >= 0.9 * parents.size && explained >= 3.5 * loops.size && loops.size >= 10;
    const sustained = purity >= 0.7 && (always || (loops.size >= 6 && explained >= 8 * loops.size));
    // A few lists among independent lookups prove nothing if any of those is left over.
    const tidy = loops.size < 5 || withServed ? purity === 1 && [...loops].every(isRegular) : purity >= 0.9;
    if (habitual && (tidy || secondWave || sustained)) return 'clear';
    return habitual && purity >= 0.8 ? 'mixed' : 'chance';
  }
}
