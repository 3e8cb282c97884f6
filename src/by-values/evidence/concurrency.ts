// Evidence for concurrent requests that nothing names. Any one candidate may match by chance there, so it is judged
// together with all the others of the same two statements.
import type { Execution } from '../../executions/execution.js';
import { keyAskedFor } from '../../executions/keys.js';
import { total } from '../../executions/lists.js';
import type { KeySource } from '../../parent/association.js';
import type { KeyEntry } from '../../parent/key-index.js';
import type { KeyMatch } from '../../parent/key-matches.js';
import {
  coverage,
  coversRows,
  isInOneRequest,
  isRepeated,
  isSingleRow,
  type Parent,
  type ScoredLoop,
} from '../scored-loop.js';
import { THRESHOLDS, times, WEIGHTS } from '../weights.js';
import { takenFromRows } from './nearness.js';
import { preloadedIn } from './preloads.js';
import { NO_EVIDENCE, once, type Scorer, type Search } from './scorer.js';

/** From 0 to 1: how closely the frequencies of the keys in some columns match the frequencies of the lookups. */
function likeness({ association, keySources }: ScoredLoop, search: Search): number {
  const isAlike = (it: KeyMatch) => it.keySources.length === 1 && keySources.includes(it.keySources[0] as KeySource);
  const keyMatches = search.keyMatches.filter((it) => isAlike(it) && !preloadedIn(search).has(it.parent));
  const counts = new Map<KeyEntry, number>();
  for (const { matchedKeys } of keyMatches)
    for (const { entry } of matchedKeys) counts.set(entry, (counts.get(entry) ?? 0) + 1);
  const [parentKeys, asked] = [
    total(keyMatches, (it) => it.parentKeys),
    search.lookups.index(association.to).lookupCount,
  ];
  return total([...counts], ([{ lookups }, count]) => Math.min(count / parentKeys, lookups.length / asked));
}

/** Ranks the candidates on a pool, where the keys of any column may be covered by luck. */
export const fitAmongConcurrent: Scorer = (loop, search) => {
  if (!loop.onBusyPool) return NO_EVIDENCE;
  if (preloadedIn(search).has(loop.parent)) return [WEIGHTS.preloaded];
  const name = `${loop.parent.binding.serial} ${loop.association.to[0]?.slots} ${loop.keySources.map((it) => it.fields)}`;
  return [times(WEIGHTS.mirrors, once(search, name, () => likeness(loop, search)) - 1)];
};

const isWhole = (loop: ScoredLoop) =>
  coverage(loop) >= THRESHOLDS.most && (coversRows(loop) || loop.executions.length === loop.distinct);

/**
 * Statistics over a cluster's lookups and all results of a loop's parent statement: the share of lookups that are
 * unexplained, and the share of lists that no complete loop followed.
 */
function survey({ parent, association }: ScoredLoop, members: readonly Execution[], search: Search) {
  const { window, keyMatches, assignments } = search;
  const [preloaded, taken] = [preloadedIn(search), takenFromRows(search)];
  const single = members.filter((it) => !Number.isNaN(keyAskedFor(it, association.to)));
  const left = single.filter((it) => !assignments.of(it) || taken.has(it)).length;
  const looped = single.filter((it) => isRepeated(assignments.of(it)) && !taken.has(it)).length;
  const isAlike = (other: Parent) => other.binding.key === parent.binding.key;
  const loops = [...new Set(single.flatMap((it) => assignments.of(it) ?? []))].filter(
    (it) => isRepeated(it) && isAlike(it.parent),
  );
  const lists = new Set(loops.map((it) => it.parent.first));
  const since = (single[0] ?? parent.first).position - THRESHOLDS.linkReach;
  for (const { parent: other, distinctParentKeys } of keyMatches) {
    const isList = isAlike(other) && !isSingleRow(other) && distinctParentKeys > 1 && !other.first.settled;
    if (isList && other.first.position >= since && (!preloaded.has(other) || preloaded.has(parent)))
      lists.add(other.first);
  }
  const whole = loops.filter(isWhole);
  const alike = whole.filter((it) => it.oneLane && it.ordered).length;
  return {
    unexplained: left / Math.max(1, left + looped),
    unfollowed: 1 - whole.length / Math.max(1, lists.size),
    loops: loops.length,
    isPattern: alike >= THRESHOLDS.patternFrom && alike >= THRESHOLDS.patternShare * lists.size,
    overlap: loops.some((it) => window.overlaps(it.parent.first)),
  };
}

export const concurrency: Scorer = (loop, search) => {
  const { window, lookups } = search;
  const { onBusyPool, parent, association } = loop;
  if (isInOneRequest(loop) || window.traced || window.lanes.size === 1) return NO_EVIDENCE;
  const busy = once(search, 'busy', () => lookups.executions.filter((it) => window.isConcurrentAt(it)));
  if (!onBusyPool && !window.isConcurrentAt(parent.first) && busy.length === 0) return NO_EVIDENCE;
  // Lookups that one request sends in parallel overlap each other. The lookups before and after them are then left out
  // of the statistics.
  const isOwnConcurrency = !window.overlaps(parent.first) && loop.executions.every((it) => window.isConcurrentAt(it));
  const isPreloaded = preloadedIn(search).has(parent);
  const name = `${parent.binding.key} ${association.to.map((it) => it.slots)} ${isOwnConcurrency} ${isPreloaded}`;
  const around = once(search, name, () => survey(loop, isOwnConcurrency ? busy : lookups.executions, search));
  const { unexplained, unfollowed } = around;
  const concurrent = onBusyPool ? WEIGHTS.concurrentOnPool : WEIGHTS.concurrent;
  const doubts = (ofUnexplained: number, ofLists: number) => [
    times(WEIGHTS.concurrentUnexplained, ofUnexplained),
    times(WEIGHTS.unfollowed, ofLists),
  ];
  const evidence = onBusyPool ? doubts(unexplained, unfollowed) : doubts(0, Math.min(unexplained, unfollowed));
  if (isPreloaded && (!onBusyPool || around.overlap))
    return [times(WEIGHTS.preloaded, onBusyPool ? 1 : 0.5), ...evidence, concurrent];
  if (unexplained === 0 && unfollowed <= 1 - THRESHOLDS.all) return NO_EVIDENCE;
  if (!onBusyPool && loop.ordered) return around.isPattern ? NO_EVIDENCE : [concurrent, ...evidence];
  const rest = onBusyPool ? evidence : doubts(0.2 * unexplained, 0.5 * unfollowed);
  // If the lists differ from each other, lookups that mirror them are not chance, even with a few left over.
  const rare = loop.distinct <= lookups.index(association.to).size / 2;
  return rare && around.loops >= THRESHOLDS.patternFrom && unexplained <= 1 - THRESHOLDS.all
    ? rest
    : [...rest, concurrent];
};
