import { type Execution, sameTransaction } from '../executions/execution.js';
import { keyAskedFor } from '../executions/keys.js';
import { firstWhere } from '../executions/lists.js';
import type { Window } from '../units/window.js';
import type { Candidate } from './assignment.js';
import { CROWD_GAP_MS, CROWD_GAP_STATEMENTS, Crowds } from './crowds.js';
import { isRegular, type Match, OVERWHELMING, type Standing } from './loop.js';
import { type Ownership, REACH } from './ownership.js';

/** Leaves out the strays for a key that the loop itself asked for, since its body may ask twice. */
function foreign({ children, distinct, oneConnection, association }: Match, strays: Execution[]): Execution[] {
  if (strays.length === 0 || distinct < 3 || !oneConnection) return strays;
  const asked = new Set(children.map((child) => keyAskedFor(child, association.to)));
  return strays.filter((stray) => !asked.has(keyAskedFor(stray, association.to)));
}

/**
 * Weighs each match against the other executions of its shape. A list followed by lookups of its keys is a loop, unless
 * the same lookup is also being made for keys that no list explains: then it is a request of its own.
 */
export class Company {
  private readonly ownership: Ownership;
  private readonly window: Window;
  private readonly crowds: Crowds;

  constructor(ownership: Ownership, candidates: readonly Candidate[]) {
    this.ownership = ownership;
    this.window = ownership.lookups.window;
    this.crowds = new Crowds(ownership, candidates);
  }

  standing(match: Match): Standing {
    const { window, ownership } = this;
    if (!ownership.owners.has(match.first)) return 'clear';
    const contested =
      ownership.contested.size === 0 ? 0 : match.children.filter((child) => ownership.contested.has(child)).length;
    const strays = contested + foreign(match, ownership.straysAround(match)).length;
    const purity = match.children.length / (match.children.length + strays);
    const alone = purity >= 0.8 ? 'clear' : purity > 0.6 ? 'mixed' : 'chance';
    if (window.kind === 'trace' || match.oneTransaction || ownership.isAnchored(match)) return alone;
    const { parent, oneConnection } = match;
    const crowded =
      parent.results.length === 1 &&
      (window.isBusyAt(parent.first) || (!(oneConnection && match.ordered) && this.isAmongRivals(match)));
    // A transaction for each lookup, on one connection after another, is what a crowd of separate requests looks like.
    const apart = !oneConnection && match.first.transaction !== 0 && !sameTransaction(match.first, match.last);
    if (apart && crowded && match.distinct < OVERWHELMING) return 'chance';
    if (crowded || (alone !== 'clear' && this.ranInParallel(match))) return this.crowds.standing(match);
    // Requests that leave the database mostly idle do not overlap, so a weak match must stand up to its neighbours too.
    const weak =
      match.distinct < 3 ? match.children.length < 5 : !isRegular(match) || (!match.ordered && !this.isBurst(match));
    return weak && alone === 'clear' && parent.results.length === 1 && this.hasStrangers(match) ? 'mixed' : alone;
  }

  /** Whether a match is itself too loose to count as an explanation of its children. */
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
    return children.filter((child) => this.window.overlaps(child)).length > children.length / 2;
  }

  /** Whether several lookups that no sound match explains ran shortly before or after. */
  private hasStrangers(match: Match): boolean {
    const { members } = this.ownership.lookups;
    const from = firstWhere(members, ({ position }) => position >= match.first.position);
    const to = firstWhere(members, ({ position }) => position > match.last.position);
    const near = (it: Execution) =>
      it.end > match.parent.first.start - CROWD_GAP_MS && it.start < match.last.end + CROWD_GAP_MS;
    const strayIn = (list: readonly Execution[]) =>
      list.filter(
        (it) => near(it) && (this.ownership.isStray(it, match) || this.isDubious(this.ownership.owners.get(it))),
      ).length;
    const before = strayIn(members.slice(Math.max(0, from - REACH), from));
    const after = strayIn(members.slice(to, to + REACH));
    return after > 1 || (before > 1 && !match.ordered);
  }

  /** Whether the parent's statement ran again before the loop had ended, which shows another request. */
  private isAmongRivals({ parent, last }: Match): boolean {
    const { work } = this.window;
    const end = Math.min(last.position, parent.first.position + CROWD_GAP_STATEMENTS);
    for (let at = parent.first.position + 1; at < end; at++)
      if (work[at]?.binding.key === parent.binding.key) return true;
    return false;
  }

  private ranInParallel({ children }: Match): boolean {
    return children.some((child) => this.window.overlaps(child));
  }
}
