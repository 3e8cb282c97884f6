import type { Key } from '../statements/values.js';
import { type Execution, sameTransaction } from './execution.js';
import { keyAskedFor, keyInRow, rememberedRows } from './keys.js';
import type { Lineage } from './lineage.js';
import type { Loop } from './loop.js';

/** Statements before a loop that are searched for its rows. */
const REACH = 200;

/** With nothing to mark the unit, a statement counts as part of it only this shortly before the parent. */
const ADJACENT_STATEMENTS = 2;
const ADJACENT_MS = 1_000;

export interface Loader {
  readonly execution: Execution;
  /** False if it only ran just before, and so may belong to another request. */
  readonly certain: boolean;
}

/** The statements that may have loaded a loop's rows in its unit of work, the surest first. */
function* loadersOf(loop: Loop, lineage: Lineage): Generator<Loader> {
  const { window } = lineage;
  const parent = loop.parent.first;
  for (let link: Loop | undefined = loop, depth = 0; link && depth < 10; link = link.outer, depth++) {
    for (const execution of link.parent.results) yield { execution, certain: true };
  }
  const from = Math.max(0, parent.position - REACH);
  for (const execution of window.work.slice(from, Math.min(loop.first.position, parent.position + REACH)).reverse()) {
    // An earlier run of this very lookup, fed by a parent of its own, is the same cause and no second one.
    if (execution.binding.key === loop.first.binding.key && lineage.loopOf(execution)) continue;
    if (execution.caller.database !== parent.caller.database) continue;
    if (window.kind === 'trace' || sameTransaction(execution, parent)) yield { execution, certain: true };
    else if (window.kind === 'scope' || isAdjacent(execution, loop, lineage)) yield { execution, certain: false };
  }
}

/** Whether a statement looks like the same request's own loading of the table, and not like the request before. */
function isAdjacent(
  execution: Execution,
  { parent: { first: parent }, association }: Loop,
  { window }: Lineage,
): boolean {
  if (window.overlaps(parent) || window.overlaps(execution)) return false;
  if (execution.position > parent.position) return true;
  if (parent.start - execution.end > ADJACENT_MS || parent.position - execution.position > ADJACENT_STATEMENTS)
    return false;
  // A join or a batch by key loaded these rows for some other result.
  const { subject, conditions } = execution.binding;
  const byKey = conditions.some(({ column }) => association.to.some((key) => key.column === column));
  return subject?.family === association.table.family && !byKey;
}

/** The fields of the key in each relation of `loader` that has all the columns which the loop's lookup loads. */
function keyFields({ binding }: Execution, { association, first }: Loop): number[][] {
  const relations = new Set(
    binding.origins.map((origin) => (origin?.table.family === association.table.family ? origin.relation : -1)),
  );
  relations.delete(-1);
  return [...relations].flatMap((relation) => {
    const find = (column: string) =>
      binding.origins.findIndex((it) => it?.relation === relation && it.column === column);
    const hasAll = first.binding.origins.every((wanted) => {
      if (!wanted || wanted.computed) return false;
      if (wanted.relation === association.to[0]?.relation) return find(wanted.column) >= 0;
      return binding.origins.some((it) => it?.table.family === wanted.table.family && it.column === wanted.column);
    });
    const fields = association.to.map(({ column }) => find(column));
    return hasAll && !fields.includes(-1) ? [fields] : [];
  });
}

/** Finds where every row that a loop fetches had been loaded before, with those columns and no write since. */
export function findLoader(loop: Loop, lineage: Lineage): Loader | undefined {
  const { window } = lineage;
  if (loop.children.some(({ rows }) => rows !== 1)) return undefined;
  const missing = new Set<Key>(loop.children.map((child) => keyAskedFor(child, loop.association.to)));
  const fieldsByBinding = new Map<number, number[][]>();
  let main: Execution | undefined;
  let certain = true;
  for (const loader of loadersOf(loop, lineage)) {
    const { execution } = loader;
    const keys = fieldsByBinding.get(execution.binding.serial) ?? keyFields(execution, loop);
    fieldsByBinding.set(execution.binding.serial, keys);
    if (keys.length === 0 || execution.binding.written.length > 0) continue;
    if (loop.first.binding.tables.some((table) => window.writtenBetween(table, execution, loop.last))) continue;
    const before = missing.size;
    for (let row = 0, rows = rememberedRows(execution); row < rows; row++) {
      for (const fields of keys) missing.delete(keyInRow(execution, row, fields));
    }
    if (missing.size === before) continue;
    main ??= execution;
    certain &&= loader.certain;
    if (missing.size === 0) return { execution: main, certain };
  }
  return undefined;
}
