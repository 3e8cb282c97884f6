import type { Execution } from '../../executions/execution.js';
import { keyAskedFor } from '../../executions/keys.js';
import { firstWhere, pushTo, remembered, total } from '../../executions/lists.js';
import type { Feed } from '../association.js';
import type { Demand } from '../lookups.js';
import { coverage, coversRows, isRepeated, type Loop, type Parent } from '../loop.js';
import { isSingleRow } from '../offers.js';
import { type Clue, THRESHOLDS } from '../weights.js';
import { takenFromRows } from './nearness.js';
import { type Scene, SILENT, type Witness } from './scene.js';
import { servedIn } from './served.js';

// Among concurrent requests that nothing names, any one match may be luck. So each is weighed with those around it.

const likenesses = new WeakMap<Scene, Map<Feed | string, number>>();

/** From 0 to 1: how well all keys in these columns, counted, mirror the lookups that were made. */
function likeness({ association, feeds }: Loop, scene: Scene): number {
  const known = remembered(likenesses, scene, () => new Map());
  const name = feeds.length === 1 ? (feeds[0] as Feed) : feeds.map(({ fields }) => fields).join(' ');
  if (known.has(name)) return known.get(name) ?? 0;
  const served = servedIn(scene);
  const offers = scene.offers.filter(
    (it) => it.feeds.length === 1 && feeds.includes(it.feeds[0] as Feed) && !served.has(it.parent),
  );
  const counts = new Map<Demand, number>();
  for (const { hits } of offers) for (const { demand } of hits) counts.set(demand, (counts.get(demand) ?? 0) + 1);
  const offered = total(offers, (it) => it.offered);
  const asked = total([...scene.lookups.index(association.to).values()], ({ lookups }) => lookups.length);
  const share = total([...counts], ([{ lookups }, count]) => Math.min(count / offered, lookups.length / asked));
  known.set(name, share);
  return share;
}

/** Ranks the candidates on a pool, where the keys of any column may be covered by luck. */
export const fitInCrowd: Witness = (loop, scene) => {
  if (!loop.pooled) return SILENT;
  return servedIn(scene).has(loop.parent) ? [['served', 1]] : [['mirrors', likeness(loop, scene) - 1]];
};

const isWhole = (loop: Loop) =>
  coverage(loop) >= THRESHOLDS.most && (coversRows(loop) || loop.children.length === loop.distinct);

function neighbours({ first, last }: Loop, { lookups: { members } }: Scene, reach: number): Execution[] {
  const at = (it: Execution) => firstWhere(members, ({ position }) => position >= it.position);
  return members.slice(Math.max(0, at(first) - reach), at(last) + reach);
}

const knownLists = new WeakMap<Scene, Map<string, Parent[]>>();

/** The results with several keys on offer that are not yet settled, by their statement and in order. */
function listsIn(scene: Scene): ReadonlyMap<string, readonly Parent[]> {
  return remembered(knownLists, scene, () => {
    const lists = new Map<string, Parent[]>();
    const offers = scene.offers.filter(
      ({ parent, offeredDistinct }) =>
        !isSingleRow(parent) && offeredDistinct > 1 && !scene.window.at(parent.first).settled,
    );
    const parents = [...new Set(offers.map(({ parent }) => parent))];
    for (const parent of parents.sort((a, b) => a.first.position - b.first.position))
      pushTo(lists, parent.binding.key, parent);
    return lists;
  });
}

/** What became of the lookups around a loop, and of the other results of its parent's statement. */
function survey(loop: Loop, scene: Scene) {
  const { window, ownerOf } = scene;
  // Lookups that one request sends together make a stir of their own, and those in the calm around it are no part of that.
  const isOwnStir = !window.overlaps(loop.parent.first) && loop.children.every((it) => window.isBusyAt(it));
  const around = neighbours(loop, scene, THRESHOLDS.crowd).filter(
    (it) => (!isOwnStir || window.isBusyAt(it)) && !Number.isNaN(keyAskedFor(it, loop.association.to)),
  );
  const loops = new Set([loop]);
  const taken = takenFromRows(scene);
  let [looped, left] = [0, 0];
  for (const lookup of around) {
    const owner = ownerOf(lookup);
    if (!owner || taken.has(lookup)) left++;
    else if (isRepeated(owner)) looped++;
    if (owner && isRepeated(owner) && owner.parent.binding.key === loop.parent.binding.key) loops.add(owner);
  }
  const from = Math.min(loop.parent.first.position, (around[0] ?? loop.first).position - THRESHOLDS.linkReach);
  const until = (around.at(-1) ?? loop.last).position;
  const served = servedIn(scene);
  const lists = new Set([...loops].map(({ parent }) => parent.first));
  const all = listsIn(scene).get(loop.parent.binding.key) ?? [];
  const indexAt = (position: number) => firstWhere(all, ({ first }) => first.position >= position);
  for (const parent of all.slice(indexAt(from), indexAt(until + 1)))
    if (!served.has(parent) || served.has(loop.parent)) lists.add(parent.first);
  return { strays: left / Math.max(1, left + looped), loops: [...loops], lists: lists.size };
}

export const crowd: Witness = (loop, scene) => {
  const { window } = scene;
  const { pooled } = loop;
  const held = loop.oneTransaction || (loop.oneLane && window.at(loop.first).visit > 0);
  if (held || window.certain || window.lanes.size === 1) return SILENT;
  const isBusy = (it: Execution) => window.isBusyAt(it);
  if (!pooled && !isBusy(loop.parent.first) && !neighbours(loop, scene, THRESHOLDS.crowd).some(isBusy)) return SILENT;
  const { strays, loops, lists } = survey(loop, scene);
  const unfollowed = 1 - loops.filter(isWhole).length / lists;
  if (servedIn(scene).has(loop.parent) && (!pooled || loops.some(({ parent }) => window.overlaps(parent.first))))
    return [
      ['served', pooled ? 1 : 0.5],
      ['crowdStrays', pooled ? strays : 0],
      ['unfollowed', pooled ? unfollowed : Math.min(strays, unfollowed)],
      [pooled ? 'crowdedPool' : 'crowded', 1],
    ];
  if (strays === 0 && unfollowed <= 1 - THRESHOLDS.all) return SILENT;
  if (!pooled && loop.ordered) {
    const alike = loops.filter((it) => it.oneLane && it.ordered && isWhole(it)).length;
    const habit = alike >= THRESHOLDS.habitFrom && alike >= THRESHOLDS.habit * lists;
    return habit
      ? SILENT
      : [
          ['crowded', 1],
          ['unfollowed', Math.min(strays, unfollowed)],
        ];
  }
  const clues: Clue[] = [
    ['crowdStrays', strays * (pooled ? 1 : 0.2)],
    ['unfollowed', unfollowed * (pooled ? 1 : 0.5)],
  ];
  // Where the lists differ, lookups that mirror them are no luck, even with a few left over.
  const rare = loop.distinct <= scene.lookups.index(loop.association.to).size / 2;
  const nearlyTidy = rare && loops.length >= THRESHOLDS.habitFrom && strays <= 1 - THRESHOLDS.all;
  return nearlyTidy ? clues : [...clues, [pooled ? 'crowdedPool' : 'crowded', 1]];
};
