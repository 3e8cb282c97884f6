import type { Execution } from '../../executions/execution.js';
import { keyAskedFor } from '../../executions/keys.js';
import { total } from '../../executions/lists.js';
import type { Feed } from '../../parent/association.js';
import type { Demand } from '../../parent/key-index.js';
import type { Offer } from '../../parent/offers.js';
import { coverage, coversRows, isHeld, isRepeated, isSingleRow, type Parent, type ScoredLoop } from '../scored-loop.js';
import { THRESHOLDS, times, WEIGHTS } from '../weights.js';
import { takenFromRows } from './nearness.js';
import { once, type Scene, SILENT, type Witness } from './scene.js';
import { servedIn } from './served.js';

// Among concurrent requests that nothing names, any one match may be luck. So each is weighed with all like it.

/** From 0 to 1: how well all keys in some columns, counted, mirror the lookups that were made. */
function likeness({ association, feeds }: ScoredLoop, scene: Scene): number {
  const isAlike = (it: Offer) => it.feeds.length === 1 && feeds.includes(it.feeds[0] as Feed);
  const offers = scene.offers.filter((it) => isAlike(it) && !servedIn(scene).has(it.parent));
  const counts = new Map<Demand, number>();
  for (const { hits } of offers) for (const { demand } of hits) counts.set(demand, (counts.get(demand) ?? 0) + 1);
  const [offered, asked] = [total(offers, (it) => it.offered), scene.lookups.index(association.to).lookups];
  return total([...counts], ([{ lookups }, count]) => Math.min(count / offered, lookups.length / asked));
}

/** Ranks the candidates on a pool, where the keys of any column may be covered by luck. */
export const fitInCrowd: Witness = (loop, scene) => {
  if (!loop.pooled) return SILENT;
  if (servedIn(scene).has(loop.parent)) return [WEIGHTS.served];
  const name = `${loop.parent.binding.serial} ${loop.association.to[0]?.slots} ${loop.feeds.map((it) => it.fields)}`;
  return [times(WEIGHTS.mirrors, once(scene, name, () => likeness(loop, scene)) - 1)];
};

const isWhole = (loop: ScoredLoop) =>
  coverage(loop) >= THRESHOLDS.most && (coversRows(loop) || loop.children.length === loop.distinct);

/** What became of a crowd of lookups, and of all results of the statement that fed a loop among them. */
function survey({ parent, association }: ScoredLoop, members: readonly Execution[], scene: Scene) {
  const { window, offers, owners } = scene;
  const [served, taken] = [servedIn(scene), takenFromRows(scene)];
  const single = members.filter((it) => !Number.isNaN(keyAskedFor(it, association.to)));
  const left = single.filter((it) => !owners.of(it) || taken.has(it)).length;
  const looped = single.filter((it) => isRepeated(owners.of(it)) && !taken.has(it)).length;
  const isAlike = (other: Parent) => other.binding.key === parent.binding.key;
  const loops = [...new Set(single.flatMap((it) => owners.of(it) ?? []))].filter(
    (it) => isRepeated(it) && isAlike(it.parent),
  );
  const lists = new Set(loops.map((it) => it.parent.first));
  const since = (single[0] ?? parent.first).position - THRESHOLDS.linkReach;
  for (const { parent: other, offeredDistinct } of offers) {
    const isList = isAlike(other) && !isSingleRow(other) && offeredDistinct > 1 && !other.first.settled;
    if (isList && other.first.position >= since && (!served.has(other) || served.has(parent))) lists.add(other.first);
  }
  const whole = loops.filter(isWhole);
  const alike = whole.filter((it) => it.oneLane && it.ordered).length;
  return {
    strays: left / Math.max(1, left + looped),
    unfollowed: 1 - whole.length / Math.max(1, lists.size),
    loops: loops.length,
    isHabit: alike >= THRESHOLDS.habitFrom && alike >= THRESHOLDS.habit * lists.size,
    overlap: loops.some((it) => window.overlaps(it.parent.first)),
  };
}

export const crowd: Witness = (loop, scene) => {
  const { window, lookups } = scene;
  const { pooled, parent, association } = loop;
  if (isHeld(loop) || window.traced || window.lanes.size === 1) return SILENT;
  const busy = once(scene, 'busy', () => lookups.members.filter((it) => window.isBusyAt(it)));
  if (!pooled && !window.isBusyAt(parent.first) && busy.length === 0) return SILENT;
  // Lookups that one request sends together make a stir of their own, and those in the calm around it are no part of that.
  const isOwnStir = !window.overlaps(parent.first) && loop.children.every((it) => window.isBusyAt(it));
  const isServed = servedIn(scene).has(parent);
  const name = `${parent.binding.key} ${association.to.map((it) => it.slots)} ${isOwnStir} ${isServed}`;
  const around = once(scene, name, () => survey(loop, isOwnStir ? busy : lookups.members, scene));
  const { strays, unfollowed } = around;
  const crowded = pooled ? WEIGHTS.crowdedPool : WEIGHTS.crowded;
  const doubts = (ofStrays: number, ofLists: number) => [
    times(WEIGHTS.crowdStrays, ofStrays),
    times(WEIGHTS.unfollowed, ofLists),
  ];
  const clues = pooled ? doubts(strays, unfollowed) : doubts(0, Math.min(strays, unfollowed));
  if (isServed && (!pooled || around.overlap)) return [times(WEIGHTS.served, pooled ? 1 : 0.5), ...clues, crowded];
  if (strays === 0 && unfollowed <= 1 - THRESHOLDS.all) return SILENT;
  if (!pooled && loop.ordered) return around.isHabit ? SILENT : [crowded, ...clues];
  const rest = pooled ? clues : doubts(0.2 * strays, 0.5 * unfollowed);
  // Where the lists differ, lookups that mirror them are no luck, even with a few left over.
  const rare = loop.distinct <= lookups.index(association.to).size / 2;
  return rare && around.loops >= THRESHOLDS.habitFrom && strays <= 1 - THRESHOLDS.all ? rest : [...rest, crowded];
};
