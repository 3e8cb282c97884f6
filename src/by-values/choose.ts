// Builds a candidate loop from each key match, scores the candidates, and assigns each lookup to the best one.
import { sameTransaction } from '../executions/execution.js';
import { listAskedFor } from '../executions/keys.js';
import { firstWhere, pushTo } from '../executions/lists.js';
import { type KeyMatch, matchesByKind } from '../parent/key-matches.js';
import { TIER } from '../parent/relationship.js';
import { indexFrom } from '../units/window.js';
import { evidenceForRanking } from './evidence/collect.js';
import type { Search } from './evidence/scorer.js';
import { extend, repeatsOf } from './merge.js';
import { pairUp, type SearchArea } from './pair-up.js';
import { coverage, isRepeated, type ScoredLoop } from './scored-loop.js';
import { scoreOf, THRESHOLDS } from './weights.js';

interface Candidate {
  readonly keyMatch: KeyMatch;
  readonly area: SearchArea;
  readonly loop: ScoredLoop;
  points: number;
}

function addCandidate(
  candidates: Candidate[],
  keyMatch: KeyMatch,
  area: SearchArea,
  search: Search,
): ScoredLoop | undefined {
  const loop = pairUp(keyMatch, area, search);
  if (loop && (area !== 'pool' || !loop.oneLane)) candidates.push({ keyMatch, area, loop, points: 0 });
  return loop;
}

function isAmidConcurrency({ parent: { first }, matchedKeys }: KeyMatch, { window }: Search): boolean {
  const asked = matchedKeys.at(-1)?.entry.lookups ?? [];
  const next = asked[indexFrom(asked, first.position + 1)];
  return window.isConcurrentAt(first) || (next !== undefined && window.isConcurrentAt(next));
}

/**
 * Adds a key match's candidates: the one in its parent's lane and, if they differ, those in its transaction and across
 * the pool.
 */
function addCandidates(candidates: Candidate[], keyMatch: KeyMatch, search: Search, mayNarrow: boolean): void {
  const { first } = keyMatch.parent;
  if (search.triesPool && isAmidConcurrency(keyMatch, search)) {
    if (first.rows > 1 && first.binding.written.length > 0) return;
    if (first.transaction === 0 || !addCandidate(candidates, keyMatch, 'transaction', search))
      addCandidate(candidates, keyMatch, 'busy-pool', search);
    return;
  }
  const own = addCandidate(candidates, keyMatch, 'lane', search);
  if (own && !own.oneTransaction && sameTransaction(first, own.first))
    addCandidate(candidates, keyMatch, 'transaction', search);
  if (search.triesPool && (own?.executions.length ?? 0) < keyMatch.matchedKeys.length)
    addCandidate(candidates, keyMatch, 'pool', search);
  if (!own || !mayNarrow || own.distinct <= THRESHOLDS.keysForValues) return;
  if (coverage(own) >= THRESHOLDS.all && (own.ordered || keyMatch.association.tier !== TIER.valuesOnly)) return;
  const keys = new Set(own.executions.map((lookup) => listAskedFor(lookup, keyMatch.association.to)));
  for (const part of matchesByKind(keyMatch, keys)) addCandidates(candidates, part, search, false);
}

/**
 * Scores a candidate, and says whether it is worth ranking. Evidence that only affects rank does not disqualify it,
 * since other loops' lookups still look unexplained at this point.
 */
function scoresEnough(candidate: Candidate, search: Search): boolean {
  const { loop } = candidate;
  const isLink = loop.parent.binding.key === search.lookups.binding.key || !isRepeated(loop);
  if (loop.association.tier === TIER.valuesOnly && loop.distinct < THRESHOLDS.keysForValues) return false;
  if (isLink && coverage(loop) < THRESHOLDS.half) return false;
  loop.evidence = evidenceForRanking(loop, search);
  candidate.points = scoreOf(loop.evidence);
  return scoreOf(loop.evidence, 'rank') >= (isLink ? THRESHOLDS.link : THRESHOLDS.medium);
}

/** On equal points the later parent wins, and within one parent the first column. */
const byRank = (a: Candidate, b: Candidate) =>
  a.points - b.points || a.loop.parent.first.position - b.loop.parent.first.position;

/**
 * Assigns lookups to the best-scoring candidate, then scores the others again on the rest, so that each lookup has at
 * most one parent. Returns the chosen loops, and records all the original candidates in `search.rivals`.
 */
export function choose(keyMatches: readonly KeyMatch[], search: Search): ScoredLoop[] {
  if (keyMatches.length === 0) return [];
  const candidates: Candidate[] = [];
  for (const keyMatch of keyMatches) addCandidates(candidates, keyMatch, search, true);
  for (const { loop } of candidates) {
    pushTo(search.rivals, loop.first, loop);
    if (isRepeated(loop)) pushTo(search.rivals, loop.last, loop);
  }
  const queue = candidates
    .filter((candidate) => scoresEnough(candidate, search))
    .reverse()
    .sort(byRank);
  const chosen: ScoredLoop[] = [];
  // A loop that asks twice for each key gets those repeats before a clearly worse candidate, such as a prefetch, can
  // take them.
  const repeating: Candidate[] = [];
  for (let candidate = queue.pop(); candidate; candidate = queue.pop()) {
    const { keyMatch, area, loop } = candidate;
    while (repeating[0] && repeating[0].points - THRESHOLDS.clearLead > candidate.points) {
      const winner = (repeating.shift() as Candidate).loop;
      const repeats = repeatsOf(winner, search);
      if (repeats.length >= winner.executions.length) extend(winner, repeats, search.assignments);
    }
    if (search.usedParents.has(loop.parent.first)) continue;
    if (!loop.executions.some(search.assignments.of)) {
      search.usedParents.add(loop.parent.first);
      search.assignments.take([loop]);
      chosen.push(loop);
      if (loop.distinct > 2) repeating.push(candidate);
      continue;
    }
    const rest = pairUp(keyMatch, area, search);
    const again = rest && { keyMatch, area, loop: rest, points: 0 };
    if (!again || !scoresEnough(again, search)) continue;
    // Among many similar requests all candidates score about the same. Trying this one next avoids rebuilding each of
    // them after every assignment.
    const at = loop.onBusyPool && again.points > candidate.points - 0.5 ? queue.length : undefined;
    queue.splice(at ?? firstWhere(queue, (other) => byRank(other, again) > 0), 0, again);
  }
  for (const loop of chosen) extend(loop, repeatsOf(loop, search), search.assignments);
  return chosen;
}
