import type { Execution } from '../executions/execution.js';
import { keyInRow, rememberedRows } from '../executions/keys.js';
import { firstWhere, pushTo } from '../executions/lists.js';
import type { Key } from '../statements/values.js';
import type { Window } from '../units/window.js';
import type { Association } from './association.js';
import type { Parent } from './loop.js';

/** Equal for equal sets of keys on one column, in any order and with any repeats. */
function signature(family: string, column: string, keys: Iterable<Key>): string {
  const distinct = [...new Set(keys)].filter((key) => !Number.isNaN(key));
  return `${family} ${column} ${distinct.sort((a, b) => a - b).join()}`;
}

/** Larger results do not fit another request's lookups by chance, so nothing hangs on whether they were served. */
const MAX_ROWS = 200;

/** The window's lookups of several keys at once, by what they ask for. */
export function batchesIn({ work }: Window): Map<string, Execution[]> {
  const batches = new Map<string, Execution[]>();
  for (const execution of work) {
    for (const { table, column, slots } of execution.binding.conditions) {
      const keys = execution.args[slots[0] ?? 0];
      if (typeof keys === 'object' && keys.length > 1 && keys.length <= MAX_ROWS) {
        pushTo(batches, signature(table.family, column, keys), execution);
      }
    }
  }
  return batches;
}

/**
 * The parents that got the associated rows without a loop: they joined them, or a batch asked for exactly their keys.
 * One batch serves one parent.
 */
export function servedParents(
  candidates: readonly { readonly parent: Parent; readonly association: Association }[],
  batches: ReadonlyMap<string, readonly Execution[]>,
  window: Window,
): Set<Parent> {
  const served = new Set<Parent>();
  const waiting = new Map<string, Parent[]>();
  for (const { parent, association } of candidates) {
    const { table, to, feeds } = association;
    const joins = parent.binding.origins.some((origin) => origin?.table.family === table.family && origin.relation > 0);
    const rows = rememberedRows(parent.first);
    if (joins && association.tier === 0) served.add(parent);
    else if (batches.size > 0 && to.length === 1 && parent.results.length === 1 && rows <= MAX_ROWS) {
      const keys = Array.from({ length: rows }, (_, row) => keyInRow(parent.first, row, feeds[0]?.fields ?? []));
      pushTo(waiting, signature(table.family, to[0]?.column ?? '', keys), parent);
    }
  }
  for (const [keys, parents] of waiting) {
    parents.sort((a, b) => a.first.position - b.first.position);
    for (const batch of batches.get(keys) ?? []) {
      const earlier = firstWhere(parents, ({ first }) => first.position >= batch.position);
      const previous = window.previousOnConnection(batch);
      const own = firstWhere(parents, ({ first }) => first.position >= (previous?.position ?? 0));
      const at = parents[own]?.first === previous ? own : earlier - 1;
      for (const parent of at < 0 ? [] : parents.splice(at, 1)) served.add(parent);
    }
  }
  return served;
}
