import type { Execution } from '../../executions/execution.js';
import { keyInRow, keyOfList, rememberedRows } from '../../executions/keys.js';
import { memoised, pushTo } from '../../executions/lists.js';
import type { Place } from '../../executions/tables.js';
import type { Feed } from '../../parent/association.js';
import type { Offer } from '../../parent/offers.js';
import type { Key } from '../../statements/values.js';
import type { Window } from '../../units/window.js';
import type { Parent } from '../scored-loop.js';
import { AT_MOST } from '../weights.js';
import { once, type Scene } from './scene.js';

/** The window's lookups of several keys at once, by what they ask for. */
const batchesIn = memoised(({ work }: Window) => {
  const batches = new Map<Key, { readonly batch: Execution; readonly by: Place }[]>();
  for (const batch of work) {
    for (const by of batch.binding.conditions) {
      const keys = batch.args[by.slots[0] ?? 0];
      if (typeof keys === 'object' && keys.length > 1 && keys.length <= AT_MOST.servedRows)
        pushTo(batches, keyOfList(keys), { batch, by });
    }
  }
  return batches;
});

const sameColumn = (a: Place, b: Place) => a.column === b.column && a.table.family === b.table.family;

/** The parents that need no loop: they joined the rows, or a batch asked for exactly their keys. One batch serves one. */
export const servedIn = (scene: Scene) => once(scene, 'served', () => findServed(scene));

function findServed({ window, offers }: Scene): ReadonlySet<Parent> {
  const batches = batchesIn(window);
  const served = new Set<Parent>();
  const waiting = new Map<Key, Offer[]>();
  for (const offer of offers) {
    const { parent, association, feeds } = offer;
    const { table, to, tier } = association;
    const rows = rememberedRows(parent.first);
    if (tier > 0 || rows < 2) continue;
    if (parent.binding.origins.some((it) => it?.table.family === table.family && it.relation > 0)) served.add(parent);
    else if (batches.size > 0 && to.length === 1 && parent.results.length === 1 && rows <= AT_MOST.servedRows) {
      const keys: Key[] = [];
      for (let row = 0; row < rows; row++) keys.push(keyInRow(parent.first, row, (feeds[0] as Feed).fields));
      pushTo(waiting, keyOfList(keys), offer);
    }
  }
  for (const [keys, lists] of waiting) {
    lists.sort((a, b) => a.parent.first.position - b.parent.first.position);
    for (const { batch, by } of batches.get(keys) ?? []) {
      const fits = (it: Offer) => it.parent.first.end <= batch.start && sameColumn(it.association.to[0] as Place, by);
      const own = lists.findIndex((it) => it.parent.first === window.previousInLane(batch) && fits(it));
      const at = own >= 0 ? own : lists.findLastIndex(fits);
      for (const { parent } of at < 0 ? [] : lists.splice(at, 1)) served.add(parent);
    }
  }
  return served;
}
