import type { Feed } from '../../associations/association.js';
import type { Execution } from '../../executions/execution.js';
import { keyAskedFor } from '../../executions/keys.js';
import { firstWhere, pushTo, total } from '../../executions/lists.js';
import { indexFrom } from '../../units/window.js';
import type { Demand, KeyIndex } from '../key-index.js';
import { coverage, coversRows, isHeld, isRepeated, type Loop, type Parent } from '../loop.js';
import { isSingleRow, type Offer } from '../offers.js';
import { THRESHOLDS, times, WEIGHTS } from '../weights.js';
import { takenFromRows } from './nearness.js';
import { oncePerScene, type Scene, SILENT, type Witness } from './scene.js';
import { servedIn } from './served.js';

// Among concurrent requests that nothing names, any one match may be luck. So each is weighed with those around it.

const unservedIn = oncePerScene((scene) => {
  const offers = new Map<Feed, Offer[]>();
  for (const offer of scene.offers)
    if (offer.feeds.length === 1 && !servedIn(scene).has(offer.parent)) pushTo(offers, offer.feeds[0] as Feed, offer);
  return { offers, likenesses: new Map<Feed | string, number>() };
});

/** From 0 to 1: how well all keys in these columns, counted, mirror the lookups that were made. */
function likeness({ association, feeds }: Loop, scene: Scene): number {
  const { offers: byFeed, likenesses } = unservedIn(scene);
  const name = feeds.length === 1 ? (feeds[0] as Feed) : feeds.map(({ fields }) => fields).join(' ');
  if (likenesses.has(name)) return likenesses.get(name) ?? 0;
  const offers = feeds.flatMap((feed) => byFeed.get(feed) ?? []);
  const counts = new Map<Demand, number>();
  for (const { hits } of offers) for (const { demand } of hits) counts.set(demand, (counts.get(demand) ?? 0) + 1);
  const [offered, asked] = [total(offers, (it) => it.offered), scene.lookups.index(association.to).lookups];
  const share = total([...counts], ([{ lookups }, count]) => Math.min(count / offered, lookups.length / asked));
  likenesses.set(name, share);
  return share;
}

/** Ranks the candidates on a pool, where the keys of any column may be covered by luck. */
export const fitInCrowd: Witness = (loop, scene) => {
  if (!loop.pooled) return SILENT;
  return [servedIn(scene).has(loop.parent) ? WEIGHTS.served : times(WEIGHTS.mirrors, likeness(loop, scene) - 1)];
};

const isWhole = (loop: Loop) =>
  coverage(loop) >= THRESHOLDS.most && (coversRows(loop) || loop.children.length === loop.distinct);

/** What became of a statement's lookups of one key each. The counts are of those before each of them. */
function censusOf(members: readonly Execution[], scene: Scene) {
  const taken = takenFromRows(scene);
  const census = { members, left: [0], looped: [0], loops: new Set<Loop>() };
  for (const [at, lookup] of members.entries()) {
    const owner = scene.ownerOf(lookup);
    const isLeft = !owner || taken.has(lookup);
    census.left.push((census.left[at] as number) + Number(isLeft));
    census.looped.push((census.looped[at] as number) + Number(!isLeft && isRepeated(owner)));
    if (owner && isRepeated(owner)) census.loops.add(owner);
  }
  return { ...census, loops: [...census.loops] };
}

const crowdIn = oncePerScene(({ window, offers, lookups }) => {
  const parents = new Set<Parent>();
  for (const { parent, offeredDistinct } of offers)
    if (!isSingleRow(parent) && offeredDistinct > 1 && !parent.first.settled) parents.add(parent);
  return {
    /** The results with several keys on offer, in order. */
    lists: [...parents].sort((a, b) => a.first.position - b.first.position),
    busy: lookups.members.filter((it) => window.isBusyAt(it)),
    censuses: [0, 1].map(() => new Map<KeyIndex, ReturnType<typeof censusOf>>()),
  };
});

/** What became of the lookups between two positions, and of the other results of the statement that fed a loop there. */
function survey(loop: Loop, start: number, end: number, scene: Scene) {
  const { window, lookups } = scene;
  const { lists: all, busy, censuses } = crowdIn(scene);
  // Lookups that one request sends together make a stir of their own, and those in the calm around it are no part of that.
  const isOwnStir = !window.overlaps(loop.parent.first) && loop.children.every((it) => window.isBusyAt(it));
  const [known, index] = [censuses[Number(isOwnStir)], lookups.index(loop.association.to)];
  const asksForOne = (it: Execution) => !Number.isNaN(keyAskedFor(it, index.conditions));
  const census = known?.get(index) ?? censusOf((isOwnStir ? busy : lookups.members).filter(asksForOne), scene);
  known?.set(index, census);
  const [from, to] = [indexFrom(census.members, start), indexFrom(census.members, end + 1)];
  const count = (before: number[]) => (before[to] as number) - (before[from] as number);
  const first = (from < to ? (census.members[from] as Execution) : loop.first).position;
  const last = (from < to ? (census.members[to - 1] as Execution) : loop.last).position;
  const { key } = loop.parent.binding;
  const isAround = (it: Loop) => it.last.position >= first && it.first.position <= last && it !== loop;
  const loops = [loop, ...census.loops.filter((it) => isAround(it) && it.parent.binding.key === key)];
  const served = servedIn(scene);
  const lists = new Set(loops.map(({ parent }) => parent.first));
  const since = Math.min(loop.parent.first.position, first - THRESHOLDS.linkReach);
  for (let at = firstWhere(all, (it) => it.first.position >= since); at < all.length; at++) {
    const parent = all[at] as Parent;
    if (parent.first.position > last) break;
    if (parent.binding.key === key && (!served.has(parent) || served.has(loop.parent))) lists.add(parent.first);
  }
  const left = count(census.left);
  return { strays: left / Math.max(1, left + count(census.looped)), loops, lists: lists.size };
}

export const crowd: Witness = (loop, scene) => {
  const { window, lookups } = scene;
  const { pooled, parent } = loop;
  if (isHeld(loop) || window.certain || window.lanes.size === 1) return SILENT;
  const { members } = lookups;
  const start = members[Math.max(0, indexFrom(members, loop.first.position) - THRESHOLDS.crowd)]?.position ?? 0;
  const end = (members[indexFrom(members, loop.last.position) + THRESHOLDS.crowd - 1] ?? members.at(-1))?.position ?? 0;
  const { busy } = crowdIn(scene);
  if (!pooled && !window.isBusyAt(parent.first) && indexFrom(busy, start) === indexFrom(busy, end + 1)) return SILENT;
  const { strays, loops, lists } = survey(loop, start, end, scene);
  const unfollowed = 1 - loops.filter(isWhole).length / lists;
  const crowded = pooled ? WEIGHTS.crowdedPool : WEIGHTS.crowded;
  const doubts = (ofStrays: number, ofLists: number) => [
    times(WEIGHTS.crowdStrays, ofStrays),
    times(WEIGHTS.unfollowed, ofLists),
  ];
  const inLane = doubts(0, Math.min(strays, unfollowed));
  if (servedIn(scene).has(parent) && (!pooled || loops.some((it) => window.overlaps(it.parent.first))))
    return [times(WEIGHTS.served, pooled ? 1 : 0.5), ...(pooled ? doubts(strays, unfollowed) : inLane), crowded];
  if (strays === 0 && unfollowed <= 1 - THRESHOLDS.all) return SILENT;
  if (!pooled && loop.ordered) {
    const alike = loops.filter((it) => it.oneLane && it.ordered && isWhole(it)).length;
    return alike >= THRESHOLDS.habitFrom && alike >= THRESHOLDS.habit * lists ? SILENT : [crowded, ...inLane];
  }
  const clues = pooled ? doubts(strays, unfollowed) : doubts(0.2 * strays, 0.5 * unfollowed);
  // Where the lists differ, lookups that mirror them are no luck, even with a few left over.
  const rare = loop.distinct <= lookups.index(loop.association.to).size / 2;
  return rare && loops.length >= THRESHOLDS.habitFrom && strays <= 1 - THRESHOLDS.all ? clues : [...clues, crowded];
};
