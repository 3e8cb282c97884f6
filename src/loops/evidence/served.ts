import type { Execution } from '../../executions/execution.js';
import { keyInRow, keyOfList, rememberedRows } from '../../executions/keys.js';
import { pushTo, remembered } from '../../executions/lists.js';
import type { Window } from '../../units/window.js';
import type { Parent } from '../loop.js';
import type { Scene } from './scene.js';

/** Larger results do not fit another request's lookups by chance, so nothing hangs on whether they were served. */
const MAX_ROWS = 200;

const knownBatches = new WeakMap<Window, Map<string, Execution[]>>();
const knownServed = new WeakMap<Scene, Set<Parent>>();

/** The window's lookups of several keys at once, by what they ask for. */
function batchesIn({ work }: Window): Map<string, Execution[]> {
  const batches = new Map<string, Execution[]>();
  for (const execution of work) {
    for (const { table, column, slots } of execution.binding.conditions) {
      const keys = execution.args[slots[0] ?? 0];
      if (typeof keys === 'object' && keys.length > 1 && keys.length <= MAX_ROWS)
        pushTo(batches, `${table.family} ${column} ${keyOfList(keys)}`, execution);
    }
  }
  return batches;
}

function findServed({ window, offers }: Scene): Set<Parent> {
  const batches = remembered(knownBatches, window, () => batchesIn(window));
  const served = new Set<Parent>();
  const waiting = new Map<string, Parent[]>();
  for (const { parent, association, feeds } of offers) {
    const { table, to, tier } = association;
    const rows = rememberedRows(parent.first);
    if (tier > 0 || rows < 2) continue;
    if (parent.binding.origins.some((it) => it?.table.family === table.family && it.relation > 0)) served.add(parent);
    else if (batches.size > 0 && to.length === 1 && parent.results.length === 1 && rows <= MAX_ROWS) {
      const keys = Array.from({ length: rows }, (_, row) => keyInRow(parent.first, row, feeds[0]?.fields ?? []));
      pushTo(waiting, `${table.family} ${to[0]?.column} ${keyOfList(keys)}`, parent);
    }
  }
  for (const [keys, parents] of waiting) {
    parents.sort((a, b) => a.first.position - b.first.position);
    for (const batch of batches.get(keys) ?? []) {
      const own = parents.findIndex(({ first }) => first === window.previousInLane(batch));
      const at = own >= 0 ? own : parents.findLastIndex(({ first }) => first.end <= batch.start);
      for (const parent of at < 0 ? [] : parents.splice(at, 1)) served.add(parent);
    }
  }
  return served;
}

/** The parents that need no loop: they joined the rows, or a batch asked for exactly their keys. One batch serves one. */
export const servedIn = (scene: Scene): ReadonlySet<Parent> => remembered(knownServed, scene, () => findServed(scene));
