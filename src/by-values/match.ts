import { type Execution, sameTransaction } from '../executions/execution.js';
import { newStamp } from '../parent/key-index.js';
import type { Hit, Offer } from '../parent/offers.js';
import { OPEN_STATEMENTS } from '../units/limits.js';
import { indexFrom, NEVER } from '../units/window.js';
import type { Scene } from './evidence/scene.js';
import { reachIn } from './parents.js';
import type { ScoredLoop } from './scored-loop.js';
import { AT_MOST, THRESHOLDS } from './weights.js';

/** Where a parent's children are looked for. */
export type Bounds = 'transaction' | 'lane' | 'pool' | 'busy-pool';

interface Pairing {
  readonly hit: Hit;
  readonly child: Execution;
  /** Its place in the order of the rows. */
  readonly turn: number;
}

/** Gives each offered key the earliest free lookup that could have come from there. */
function pair({ hits, parent, feeds }: Offer, bounds: Bounds, { window, lookups: group, owners }: Scene): Pairing[] {
  const stamp = newStamp();
  const pairings: Pairing[] = [];
  const lastResult = parent.results.at(-1) ?? parent.first;
  const spread = bounds === 'pool' || bounds === 'busy-pool';
  // A second column's lookups that follow the list's next run are that one's.
  const runs = feeds.length > 1 && parent.results.length === 1 ? 1 : window.traced ? 0 : THRESHOLDS.laterRuns;
  const endless = spread || runs === 0 || parent.binding.key === group.binding.key;
  const horizon = endless ? NEVER : window.laterRun(lastResult, runs);
  let source: Execution | undefined;
  let from = 0;
  for (const hit of hits) {
    const { demand, result } = hit;
    const { lookups } = demand;
    if (result !== source) from = window.usableFrom(result);
    source = result;
    let cursor = indexFrom(lookups, from);
    if (demand.cursorIn === stamp) cursor = Math.max(cursor, demand.cursor);
    for (const limit = Math.min(lookups.length, cursor + AT_MOST.passed); cursor < limit; cursor++) {
      const child = lookups[cursor] as Execution;
      if (child.position > horizon || window.hasExpired(result, child)) break;
      if (child.settled || owners.of(child)) continue;
      if (spread ? !shareSource(result, child) : child.lane !== result.lane) continue;
      if (bounds === 'transaction' && !sameTransaction(result, child)) break;
      // On a busy pool, another request's opening may fall on any connection.
      if (!child.opensVisit && window.areApart(result, child) && bounds !== 'busy-pool') break;
      pairings.push({ hit, child, turn: pairings.length });
      cursor++;
      break;
    }
    demand.cursor = cursor;
    demand.cursorIn = stamp;
  }
  return pairings;
}

const shareSource = ({ caller: a }: Execution, { caller: b }: Execution) =>
  a.database === b.database && a.server === b.server && a.application === b.application;

/** How many pairings make the loop: none after a long gap, nor some keys again after each was asked for once. */
function lengthOf(inTime: readonly Pairing[], { offered }: Offer, pooled: boolean, { window }: Scene): number {
  const stamp = newStamp();
  let count = 0;
  let fresh = 0;
  let beat = 1;
  let latest = -1;
  let ordered = true;
  let caches = true;
  for (const { hit, child, turn } of inTime) {
    const before = count > 0 ? inTime[count - 1]?.child : undefined;
    const from = before ?? hit.result;
    const reach = before && !window.traced ? THRESHOLDS.round : reachIn(window);
    const inLane = !pooled && from.lane === child.lane;
    if (inLane ? child.step - from.step > reach : child.position - from.position > OPEN_STATEMENTS) break;
    const isRepeat = hit.demand.countedIn === stamp;
    const gap = before && inLane ? child.rank - from.rank : 0;
    const goesBack = turn < latest;
    // A key that the loop has had or has passed, long after it, is another request's.
    const breaksHabit = isRepeat ? fresh === count : goesBack && ordered;
    if (breaksHabit && count > 2 && !window.traced && gap > THRESHOLDS.beats * (beat + 1)) break;
    beat = Math.max(beat, gap);
    if (!isRepeat) {
      caches &&= fresh === count;
      ordered &&= !goesBack;
      latest = turn;
      fresh = count + 1;
    }
    count++;
    hit.demand.countedIn = stamp;
  }
  if (count === fresh || count === offered || !caches) return count;
  const again = new Set(inTime.slice(fresh, count).map(({ hit }) => hit.demand));
  return fresh > 2 && again.size === fresh ? count : fresh;
}

/** Keys that the same request had looked up before. A cache then answers for them, so the loop is whole without. */
function cached({ hits }: Offer, last: Execution, counted: number, { window }: Scene): number {
  const { lane, visit } = last;
  const isOwn = (it: Execution) =>
    window.traced || sameTransaction(it, last) || (visit > 0 && it.lane === lane && !window.areApart(it, last));
  let count = 0;
  for (const { demand } of hits) {
    if (demand.countedIn === counted) continue;
    demand.countedIn = counted;
    const end = indexFrom(demand.lookups, last.position + 1);
    if (demand.lookups.slice(Math.max(0, end - 8), end).some(isOwn)) count++;
  }
  return count;
}

/** The loop that an offer would make of the lookups that are still free. It is not weighed yet. */
export function match(offer: Offer, bounds: Bounds, scene: Scene): ScoredLoop | undefined {
  const pairings = pair(offer, bounds, scene);
  if (pairings.length === 0) return undefined;
  const pooled = bounds === 'busy-pool';
  const inTime = pairings.length === 1 ? pairings : pairings.toSorted((a, b) => a.child.position - b.child.position);
  const children = inTime.slice(0, lengthOf(inTime, offer, pooled, scene)).map(({ child }) => child);
  if (children.length === 0) return undefined;
  const first = children[0] as Execution;
  const last = children[children.length - 1] as Execution;

  const stamp = newStamp();
  const latest = offer.feeds.map(() => -1);
  let distinct = 0;
  let rows = 0;
  let previous: Hit | undefined;
  let ordered = true;
  let rowByRow = true;
  let rowStart = -1;
  let furthest = -1;
  let oneLane = !pooled;
  let oneTransaction = true;
  for (const { hit, child } of pairings) {
    if (child.position > last.position) continue;
    if (hit.row !== previous?.row || hit.result !== previous.result) {
      rows++;
      rowStart = furthest;
    }
    rowByRow &&= child.position > rowStart;
    furthest = Math.max(furthest, child.position);
    previous = hit;
    oneLane &&= hit.result.lane === child.lane;
    oneTransaction &&= sameTransaction(hit.result, child);
    if (hit.demand.countedIn === stamp) continue;
    hit.demand.countedIn = stamp;
    distinct++;
    ordered &&= child.position > (latest[hit.feed] ?? -1);
    latest[hit.feed] = child.position;
  }
  const known = oneLane && distinct > 1 && distinct < offer.hitsDistinct ? cached(offer, last, stamp, scene) : 0;
  const { parent, association, feeds, offered } = offer;
  // biome-ignore format: three lines read better than twenty
  return {
    parent, association, feeds, offered, offeredDistinct: offer.offeredDistinct - Math.min(known, distinct),
    children, first, last, distinct, rows, ordered, rowByRow, skips: previous?.followsMiss ?? false, oneLane, oneTransaction, pooled,
    walk: undefined, clues: [], confidence: undefined, outer: undefined, nested: [],
  };
}
