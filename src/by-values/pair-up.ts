// Builds a candidate loop from a key match, by pairing each of the parent's keys with one lookup.
import { type Execution, sameTransaction } from '../executions/execution.js';
import { newStamp } from '../parent/key-index.js';
import type { KeyMatch, MatchedKey } from '../parent/key-matches.js';
import { OPEN_STATEMENTS } from '../units/limits.js';
import { indexFrom, NEVER } from '../units/window.js';
import type { Search } from './evidence/scorer.js';
import { reachIn } from './parents.js';
import type { ScoredLoop } from './scored-loop.js';
import { AT_MOST, THRESHOLDS } from './weights.js';

/** Where a parent's lookups are searched for. `busy-pool` is a pool on which several requests are running. */
export type SearchArea = 'transaction' | 'lane' | 'pool' | 'busy-pool';

interface Pairing {
  readonly matched: MatchedKey;
  readonly lookup: Execution;
  /** Its index in the order of the rows. */
  readonly turn: number;
}

/** Pairs each of the parent's keys with the earliest unassigned lookup that could have come from it. */
function pair(
  { matchedKeys, parent, keySources }: KeyMatch,
  area: SearchArea,
  { window, lookups: group, assignments }: Search,
): Pairing[] {
  const stamp = newStamp();
  const pairings: Pairing[] = [];
  const lastResult = parent.results.at(-1) ?? parent.first;
  const spread = area === 'pool' || area === 'busy-pool';
  // With several columns, the lookups after the list's next execution belong to that execution.
  const runs = keySources.length > 1 && parent.results.length === 1 ? 1 : window.traced ? 0 : THRESHOLDS.laterRuns;
  const endless = spread || runs === 0 || parent.binding.key === group.binding.key;
  const horizon = endless ? NEVER : window.laterRun(lastResult, runs);
  let source: Execution | undefined;
  let from = 0;
  for (const matched of matchedKeys) {
    const { entry, result } = matched;
    const { lookups } = entry;
    if (result !== source) from = window.usableFrom(result);
    source = result;
    let cursor = indexFrom(lookups, from);
    if (entry.cursorIn === stamp) cursor = Math.max(cursor, entry.cursor);
    for (const limit = Math.min(lookups.length, cursor + AT_MOST.passed); cursor < limit; cursor++) {
      const lookup = lookups[cursor] as Execution;
      if (lookup.position > horizon || window.hasExpired(result, lookup)) break;
      if (lookup.settled || assignments.of(lookup)) continue;
      if (spread ? !shareSource(result, lookup) : lookup.lane !== result.lane) continue;
      if (area === 'transaction' && !sameTransaction(result, lookup)) break;
      // On a busy pool, another request may begin on any connection in the middle of this one.
      if (!lookup.opensRequest && window.inDifferentRequests(result, lookup) && area !== 'busy-pool') break;
      pairings.push({ matched, lookup, turn: pairings.length });
      cursor++;
      break;
    }
    entry.cursor = cursor;
    entry.cursorIn = stamp;
  }
  return pairings;
}

const shareSource = ({ caller: a }: Execution, { caller: b }: Execution) =>
  a.database === b.database && a.server === b.server && a.application === b.application;

/**
 * How many of the pairings belong to the loop. It ends at a long gap. If each key was asked for only once, it also ends
 * where some of them come again.
 */
function lengthOf(
  inTime: readonly Pairing[],
  { parentKeys }: KeyMatch,
  onBusyPool: boolean,
  { window }: Search,
): number {
  const stamp = newStamp();
  let count = 0;
  let fresh = 0;
  let interval = 1;
  let latest = -1;
  let ordered = true;
  let caches = true;
  for (const { matched, lookup, turn } of inTime) {
    const before = count > 0 ? inTime[count - 1]?.lookup : undefined;
    const from = before ?? matched.result;
    const reach = before && !window.traced ? THRESHOLDS.round : reachIn(window);
    const inLane = !onBusyPool && from.lane === lookup.lane;
    if (inLane ? lookup.laneStep - from.laneStep > reach : lookup.position - from.position > OPEN_STATEMENTS) break;
    const isRepeat = matched.entry.countedIn === stamp;
    const gap = before && inLane ? lookup.laneIndex - from.laneIndex : 0;
    const goesBack = turn < latest;
    // A repeated or skipped key that comes after an unusually long gap belongs to another request.
    const breaksPattern = isRepeat ? fresh === count : goesBack && ordered;
    if (breaksPattern && count > 2 && !window.traced && gap > THRESHOLDS.intervals * (interval + 1)) break;
    interval = Math.max(interval, gap);
    if (!isRepeat) {
      caches &&= fresh === count;
      ordered &&= !goesBack;
      latest = turn;
      fresh = count + 1;
    }
    count++;
    matched.entry.countedIn = stamp;
  }
  if (count === fresh || count === parentKeys || !caches) return count;
  const again = new Set(inTime.slice(fresh, count).map(({ matched }) => matched.entry));
  return fresh > 2 && again.size === fresh ? count : fresh;
}

/**
 * Counts the keys that the same request had looked up earlier. The ORM has those rows cached, so the loop is complete
 * without them.
 */
function cached({ matchedKeys }: KeyMatch, last: Execution, counted: number, { window }: Search): number {
  const { lane, requestNumber } = last;
  const isOwn = (it: Execution) =>
    window.traced ||
    sameTransaction(it, last) ||
    (requestNumber > 0 && it.lane === lane && !window.inDifferentRequests(it, last));
  let count = 0;
  for (const { entry } of matchedKeys) {
    if (entry.countedIn === counted) continue;
    entry.countedIn = counted;
    const end = indexFrom(entry.lookups, last.position + 1);
    if (entry.lookups.slice(Math.max(0, end - 8), end).some(isOwn)) count++;
  }
  return count;
}

/** The loop that a key match would make of the lookups that are still unassigned. It is not scored yet. */
export function pairUp(keyMatch: KeyMatch, area: SearchArea, search: Search): ScoredLoop | undefined {
  const pairings = pair(keyMatch, area, search);
  if (pairings.length === 0) return undefined;
  const onBusyPool = area === 'busy-pool';
  const inTime = pairings.length === 1 ? pairings : pairings.toSorted((a, b) => a.lookup.position - b.lookup.position);
  const executions = inTime.slice(0, lengthOf(inTime, keyMatch, onBusyPool, search)).map(({ lookup }) => lookup);
  if (executions.length === 0) return undefined;
  const first = executions[0] as Execution;
  const last = executions[executions.length - 1] as Execution;

  const stamp = newStamp();
  const latest = keyMatch.keySources.map(() => -1);
  let distinct = 0;
  let rows = 0;
  let previous: MatchedKey | undefined;
  let ordered = true;
  let rowByRow = true;
  let rowStart = -1;
  let furthest = -1;
  let oneLane = !onBusyPool;
  let oneTransaction = true;
  for (const { matched, lookup } of pairings) {
    if (lookup.position > last.position) continue;
    if (matched.row !== previous?.row || matched.result !== previous.result) {
      rows++;
      rowStart = furthest;
    }
    rowByRow &&= lookup.position > rowStart;
    furthest = Math.max(furthest, lookup.position);
    previous = matched;
    oneLane &&= matched.result.lane === lookup.lane;
    oneTransaction &&= sameTransaction(matched.result, lookup);
    if (matched.entry.countedIn === stamp) continue;
    matched.entry.countedIn = stamp;
    distinct++;
    ordered &&= lookup.position > (latest[matched.keySource] ?? -1);
    latest[matched.keySource] = lookup.position;
  }
  const known =
    oneLane && distinct > 1 && distinct < keyMatch.distinctMatched ? cached(keyMatch, last, stamp, search) : 0;
  const { parent, association, keySources, parentKeys } = keyMatch;
  // biome-ignore format: three lines read better than twenty
  return {
    parent, association, keySources, parentKeys, distinctParentKeys: keyMatch.distinctParentKeys - Math.min(known, distinct),
    executions, first, last, distinct, rows, ordered, rowByRow, skips: previous?.followsMiss ?? false, oneLane, oneTransaction, onBusyPool,
    walk: undefined, steps: undefined, evidence: [], confidence: undefined, outer: undefined, nested: [],
  };
}
