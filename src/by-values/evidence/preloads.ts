// Finds the parents that needed no loop, because a join or a batch had already loaded the rows.
import type { Execution } from '../../executions/execution.js';
import { keyInRow, keyOfList, rememberedRows } from '../../executions/keys.js';
import { memoised, pushTo } from '../../executions/lists.js';
import type { TableColumn } from '../../executions/tables.js';
import type { KeySource } from '../../parent/association.js';
import type { KeyMatch } from '../../parent/key-matches.js';
import { TIER } from '../../parent/relationship.js';
import type { Key } from '../../statements/values.js';
import type { Window } from '../../units/window.js';
import type { Parent } from '../scored-loop.js';
import { AT_MOST } from '../weights.js';
import { once, type Search } from './scorer.js';

/** The window's lookups of several keys at once, by what they ask for. */
const batchesIn = memoised(({ queries }: Window) => {
  const batches = new Map<Key, { readonly batch: Execution; readonly by: TableColumn }[]>();
  for (const batch of queries) {
    for (const by of batch.binding.conditions) {
      const keys = batch.args[by.slots[0] ?? 0];
      if (typeof keys === 'object' && keys.length > 1 && keys.length <= AT_MOST.preloadedRows)
        pushTo(batches, keyOfList(keys), { batch, by });
    }
  }
  return batches;
});

const sameColumn = (a: TableColumn, b: TableColumn) => a.column === b.column && a.table.family === b.table.family;

/** The parents that joined the rows, or whose exact keys a batch asked for. Each batch counts for one parent. */
export const preloadedIn = (search: Search) => once(search, 'served', () => findPreloaded(search));

function findPreloaded({ window, keyMatches }: Search): ReadonlySet<Parent> {
  const batches = batchesIn(window);
  const preloaded = new Set<Parent>();
  const waiting = new Map<Key, KeyMatch[]>();
  for (const keyMatch of keyMatches) {
    const { parent, association, keySources } = keyMatch;
    const { table, to, tier } = association;
    const rows = rememberedRows(parent.first);
    if (tier !== TIER.reference || rows < 2) continue;
    if (parent.binding.origins.some((it) => it?.table.family === table.family && it.relation > 0))
      preloaded.add(parent);
    else if (batches.size > 0 && to.length === 1 && parent.results.length === 1 && rows <= AT_MOST.preloadedRows) {
      const keys: Key[] = [];
      for (let row = 0; row < rows; row++) keys.push(keyInRow(parent.first, row, (keySources[0] as KeySource).fields));
      pushTo(waiting, keyOfList(keys), keyMatch);
    }
  }
  for (const [keys, lists] of waiting) {
    lists.sort((a, b) => a.parent.first.position - b.parent.first.position);
    for (const { batch, by } of batches.get(keys) ?? []) {
      const fits = (it: KeyMatch) =>
        it.parent.first.end <= batch.start && sameColumn(it.association.to[0] as TableColumn, by);
      const own = lists.findIndex((it) => it.parent.first === window.previousInLane(batch) && fits(it));
      const at = own >= 0 ? own : lists.findLastIndex(fits);
      for (const { parent } of at < 0 ? [] : lists.splice(at, 1)) preloaded.add(parent);
    }
  }
  return preloaded;
}
