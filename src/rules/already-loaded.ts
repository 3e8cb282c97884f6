import type { Association } from '../associations/association.js';
import type { Binding } from '../executions/binding.js';
import { databaseOf, type Execution, sameTransaction } from '../executions/execution.js';
import { keyAskedFor, keyInRow, rememberedRows } from '../executions/keys.js';
import { remembered } from '../executions/lists.js';
import type { Lineage } from '../loops/lineage.js';
import type { Loop } from '../loops/loop.js';
import { THRESHOLDS } from '../loops/weights.js';
import type { Key } from '../statements/values.js';

/** The statements that may have loaded a loop's rows in its unit of work, the surest first. */
function loadersOf(loop: Loop, lineage: Lineage): Execution[] {
  const { window } = lineage;
  const parent = loop.parent.first;
  const loaders: Execution[] = [];
  const fits = (execution: Execution) => keyFields(execution.binding, loop).length > 0;
  for (let link: Loop | undefined = loop, depth = 0; link && depth < 10; link = link.outer, depth++) {
    if (fits(link.parent.first)) for (const execution of link.parent.results) loaders.push(execution);
  }
  const database = databaseOf(parent.caller, parent.caller.database);
  const marked = window.kind !== 'burst' || parent.transaction !== 0;
  if (!marked && window.overlaps(parent)) return loaders;
  const from = Math.max(0, parent.position - (marked ? THRESHOLDS.loaderReach : THRESHOLDS.adjacent));
  for (let at = Math.min(loop.first.position, parent.position + THRESHOLDS.loaderReach) - 1; at >= from; at--) {
    const execution = window.work[at] as Execution;
    if (window.kind === 'burst' && !sameTransaction(execution, parent) && !isAdjacent(execution, loop, lineage))
      continue;
    if (window.hasExpired(execution, loop.first) || window.areApart(execution, loop.first)) continue;
    // An earlier run of this very lookup, fed by a parent of its own, is the same cause and no second one.
    if (execution.binding.key === loop.first.binding.key && lineage.loopOf(execution)) continue;
    if (databaseOf(execution.caller, execution.caller.database) === database && fits(execution))
      loaders.push(execution);
  }
  return loaders;
}

/** Whether a statement looks like the same request's own loading of the table, and not like the request before. */
function isAdjacent(
  execution: Execution,
  { parent: { first: parent }, association }: Loop,
  { window }: Lineage,
): boolean {
  if (window.overlaps(parent) || window.overlaps(execution)) return false;
  if (execution.position > parent.position) return true;
  if (parent.position - execution.position > THRESHOLDS.adjacent) return false;
  // A join or a batch by key loaded these rows for some other result.
  const { subject, conditions } = execution.binding;
  const byKey = conditions.some(({ column }) => association.to.some((key) => key.column === column));
  return subject?.family === association.table.family && !byKey;
}

/** The fields of the key in each relation of `loader` that has all the columns which the loop's lookup loads. */
function findKeyFields(binding: Binding, { association, first }: Loop): number[][] {
  if (binding.written.length > 0) return [];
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

/** An association belongs to one lookup, so the two decide the answer. */
const knownKeyFields = new WeakMap<Association, WeakMap<Binding, number[][]>>();

function keyFields(binding: Binding, loop: Loop): number[][] {
  return remembered(
    remembered(knownKeyFields, loop.association, () => new WeakMap()),
    binding,
    () => findKeyFields(binding, loop),
  );
}

/** Finds where every row that a loop fetches had been loaded before, with those columns and no write since. */
export function findLoader(loop: Loop, lineage: Lineage): Execution | undefined {
  const { window } = lineage;
  const loaders = loadersOf(loop, lineage);
  if (loaders.length === 0 || loop.children.some(({ rows }) => rows !== 1)) return undefined;
  const missing = new Set<Key>(loop.children.map((child) => keyAskedFor(child, loop.association.to)));

  let main: Execution | undefined;
  for (const execution of loaders) {
    const keys = keyFields(execution.binding, loop);
    if (loop.first.binding.tables.some((table) => window.writtenBetween(table, execution, loop.last))) continue;
    const before = missing.size;
    for (let row = 0, rows = rememberedRows(execution); row < rows; row++) {
      for (const fields of keys) missing.delete(keyInRow(execution, row, fields));
    }
    if (missing.size === before) continue;
    main ??= execution;
    if (missing.size === 0) return main;
  }
  return undefined;
}
