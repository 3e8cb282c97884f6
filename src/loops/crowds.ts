import type { Execution } from '../executions/execution.js';
import { firstWhere } from '../executions/lists.js';
import type { Candidate } from './assignment.js';
import { isRegular, type Match, type Standing } from './loop.js';
import type { Ownership } from './ownership.js';

/** Lookups that follow each other this closely, in time or in statements, belong to one crowd. */
export const CROWD_GAP_MS = 250;
export const CROWD_GAP_STATEMENTS = 200;

/** Among concurrent requests no one match can be trusted, so all that ran together are judged as one. */
export class Crowds {
  private readonly ownership: Ownership;
  private readonly candidates: readonly Candidate[];
  private readonly judged = new Map<Execution, Standing>();

  constructor(ownership: Ownership, candidates: readonly Candidate[]) {
    this.ownership = ownership;
    this.candidates = candidates;
  }

  standing(match: Match): Standing {
    const known = this.judged.get(match.first);
    if (known) return known;
    const crowd = this.crowdAround(match.first);
    const standing = this.judge(crowd, match);
    for (const member of crowd) this.judged.set(member, standing);
    return standing;
  }

  private crowdAround(member: Execution): readonly Execution[] {
    const { members, window } = this.ownership.lookups;
    const joined = (at: number) => {
      const [before, after] = [members[at - 1], members[at]];
      if (!before || !after) return false;
      const statements = after.position - before.position;
      return statements <= CROWD_GAP_STATEMENTS && (after.start - before.end <= CROWD_GAP_MS || window.overlaps(after));
    };
    let from = firstWhere(members, ({ position }) => position >= member.position);
    let to = from + 1;
    while (joined(from)) from--;
    while (joined(to)) to++;
    return members.slice(from, to);
  }

  private judge(crowd: readonly Execution[], sample: Match): Standing {
    const { ownership } = this;
    const { owners, contested } = ownership;
    const isLoose = (match: Match | undefined): match is Match =>
      match !== undefined && match.children.length > 1 && !match.oneTransaction && !ownership.isAnchored(match);
    const open = crowd.filter((member) => isLoose(owners.get(member)) || ownership.isStray(member, sample));
    const loops = new Set(open.map((member) => owners.get(member)).filter(isLoose));
    const explained = open.filter((member) => isLoose(owners.get(member)) && !contested.has(member)).length;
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
