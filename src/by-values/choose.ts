import { sameTransaction } from '../executions/execution.js';
import { listAskedFor } from '../executions/keys.js';
import { firstWhere, pushTo } from '../executions/lists.js';
import { narrowed, type Offer } from '../parent/offers.js';
import { indexFrom } from '../units/window.js';
import type { Scene } from './evidence/scene.js';
import { weighAlone } from './evidence/weigh.js';
import { type Bounds, match } from './match.js';
import { coverage, isRepeated, type ScoredLoop } from './scored-loop.js';
import { beliefIn, THRESHOLDS } from './weights.js';
import { extend, repeatsOf } from './whole.js';

interface Bid {
  readonly offer: Offer;
  readonly bounds: Bounds;
  readonly loop: ScoredLoop;
  points: number;
}

function addBid(bids: Bid[], offer: Offer, bounds: Bounds, scene: Scene): ScoredLoop | undefined {
  const loop = match(offer, bounds, scene);
  if (loop && (bounds !== 'pool' || !loop.oneLane)) bids.push({ offer, bounds, loop, points: 0 });
  return loop;
}

function isAmidCrowd({ parent: { first }, hits }: Offer, { window }: Scene): boolean {
  const asked = hits.at(-1)?.demand.lookups ?? [];
  const next = asked[indexFrom(asked, first.position + 1)];
  return window.isBusyAt(first) || (next !== undefined && window.isBusyAt(next));
}

/** Adds an offer's matches in its own lane, and where they differ, in its transaction and across the pool. */
function addBids(bids: Bid[], offer: Offer, scene: Scene, mayNarrow: boolean): void {
  const { first } = offer.parent;
  if (scene.triesPool && isAmidCrowd(offer, scene)) {
    if (first.rows > 1 && first.binding.written.length > 0) return;
    if (first.transaction === 0 || !addBid(bids, offer, 'transaction', scene)) addBid(bids, offer, 'busy-pool', scene);
    return;
  }
  const own = addBid(bids, offer, 'lane', scene);
  if (own && !own.oneTransaction && sameTransaction(first, own.first)) addBid(bids, offer, 'transaction', scene);
  if (scene.triesPool && (own?.children.length ?? 0) < offer.hits.length) addBid(bids, offer, 'pool', scene);
  if (!own || !mayNarrow || own.distinct <= THRESHOLDS.keysForValues) return;
  if (coverage(own) >= THRESHOLDS.all && (own.ordered || offer.association.tier < 2)) return;
  const keys = new Set(own.children.map((child) => listAskedFor(child, offer.association.to)));
  for (const part of narrowed(offer, keys)) addBids(bids, part, scene, false);
}

/** Weighs a bid, unless it is out of the question. Other loops' lookups still look like strays, so those bear only on its rank. */
function isWorthy(bid: Bid, scene: Scene): boolean {
  const { loop } = bid;
  const isLink = loop.parent.binding.key === scene.lookups.binding.key || !isRepeated(loop);
  if (loop.association.tier === 2 && loop.distinct < THRESHOLDS.keysForValues) return false;
  if (isLink && coverage(loop) < THRESHOLDS.half) return false;
  loop.clues = weighAlone(loop, scene);
  bid.points = beliefIn(loop.clues);
  return beliefIn(loop.clues, 'rank') >= (isLink ? THRESHOLDS.link : THRESHOLDS.medium);
}

/** The latest parent wins a draw, and within one parent the first column. */
const byRank = (a: Bid, b: Bid) => a.points - b.points || a.loop.parent.first.position - b.loop.parent.first.position;

/**
 * Gives each lookup one parent at the most. The best bid takes its lookups, and a bid that it robs is made anew from
 * those that are left. Returns the winners, and leaves all first bids in the scene.
 */
export function choose(offers: readonly Offer[], scene: Scene): ScoredLoop[] {
  if (offers.length === 0) return [];
  const bids: Bid[] = [];
  for (const offer of offers) addBids(bids, offer, scene, true);
  for (const { loop } of bids) {
    pushTo(scene.rivals, loop.first, loop);
    if (isRepeated(loop)) pushTo(scene.rivals, loop.last, loop);
  }
  const queue = bids
    .filter((bid) => isWorthy(bid, scene))
    .reverse()
    .sort(byRank);
  const chosen: ScoredLoop[] = [];
  // A loop whose body asks twice gets its repeats before any bid that is clearly worse, such as a prefetch's.
  const repeating: Bid[] = [];
  for (let bid = queue.pop(); bid; bid = queue.pop()) {
    const { offer, bounds, loop } = bid;
    while (repeating[0] && repeating[0].points - THRESHOLDS.clearLead > bid.points) {
      const winner = (repeating.shift() as Bid).loop;
      const repeats = repeatsOf(winner, scene);
      if (repeats.length >= winner.children.length) extend(winner, repeats, scene.owners);
    }
    if (scene.spent.has(loop.parent.first)) continue;
    if (!loop.children.some(scene.owners.of)) {
      scene.spent.add(loop.parent.first);
      scene.owners.take([loop]);
      chosen.push(loop);
      if (loop.distinct > 2) repeating.push(bid);
      continue;
    }
    const rest = match(offer, bounds, scene);
    const again = rest && { offer, bounds, loop: rest, points: 0 };
    if (!again || !isWorthy(again, scene)) continue;
    // Among many like requests all bids are about equal, and each would be made anew after every claim.
    const at = loop.pooled && again.points > bid.points - 0.5 ? queue.length : undefined;
    queue.splice(at ?? firstWhere(queue, (other) => byRank(other, again) > 0), 0, again);
  }
  for (const loop of chosen) extend(loop, repeatsOf(loop, scene), scene.owners);
  return chosen;
}
