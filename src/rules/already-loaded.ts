import type { Binding } from '../executions/binding.js';
import { databaseOf, type Execution, sameTransaction } from '../executions/execution.js';
import { keyAskedFor, keyInRow, rememberedRows } from '../executions/keys.js';
import { memoised, remembered } from '../executions/lists.js';
import type { FoundLoops, Loop } from '../loops/loop.js';
import type { Association } from '../parent/association.js';

/** Statements before a loop that may have loaded its rows: in its unit, and where nothing marks the unit. */
const REACH_IN_UNIT = 200;
const REACH_IN_BURST = 2;

/** Whether a statement looks like the same request's own loading of the table, and not like the request before. */
function isAdjacent(it: Execution, { parent: { first: parent }, association }: Loop, { window }: FoundLoops): boolean {
  if (window.overlaps(parent) || window.overlaps(it)) return false;
  if (it.position > parent.position) return true;
  if (parent.position - it.position > REACH_IN_BURST) return false;
  // A join or a batch by key loaded these rows for some other result.
  const byKey = it.binding.conditions.some(({ column }) => association.to.some((key) => key.column === column));
  return it.binding.subject?.family === association.table.family && !byKey;
}

/** The statements that may have loaded a loop's rows in its unit of work, the surest first. */
function* loadersOf(loop: Loop, found: FoundLoops): Generator<Execution> {
  const { window } = found;
  const { parent, first, executions } = loop;
  const { position, caller } = parent.first;
  // Requests read one row twice for many reasons, and so it counts only where the parent had joined it.
  if (executions.length === 1) return yield parent.first;
  for (let link: Loop | undefined = loop, depth = 0; link && depth < 10; link = link.outer, depth++)
    yield* link.parent.results;
  const database = databaseOf(caller, caller.database);
  const from = Math.max(0, position - REACH_IN_UNIT);
  for (const it of window.queries.slice(from, Math.min(first.position, position + REACH_IN_UNIT)).reverse()) {
    if (window.kind === 'burst' && !sameTransaction(it, parent.first) && !isAdjacent(it, loop, found)) continue;
    if (window.hasExpired(it, first) || window.inDifferentRequests(it, first)) continue;
    // An earlier run of this very lookup, fed by a parent of its own, is the same cause and no second one.
    if (it.binding.key === first.binding.key && found.loopOf(it)) continue;
    if (databaseOf(it.caller, it.caller.database) === database) yield it;
  }
}

/** The fields of the key in each relation of a statement that has all the columns which the loop's lookup loads. */
function keyFields({ origins, written }: Binding, { association, first }: Loop): number[][] {
  const own = written.length > 0 ? [] : origins.filter((it) => it?.table.family === association.table.family);
  return [...new Set(own.map((it) => it?.relation))].flatMap((relation) => {
    const find = (column: string) => origins.findIndex((it) => it?.relation === relation && it?.column === column);
    const hasAll = first.binding.origins.every((wanted) => {
      if (!wanted || wanted.computed) return false;
      if (wanted.relation === association.to[0]?.relation) return find(wanted.column) >= 0;
      return origins.some((it) => it?.table.family === wanted.table.family && it.column === wanted.column);
    });
    const fields = association.to.map(({ column }) => find(column));
    return hasAll && relation !== -1 && !fields.includes(-1) ? [fields] : [];
  });
}

/** An association belongs to one lookup, so it and the loader decide the answer. */
const knownKeyFields = memoised((_: Association) => new WeakMap<Binding, number[][]>());

/** Finds where every row that a loop fetches had been loaded before, with those columns and no write since. */
export function findLoader(loop: Loop, found: FoundLoops): Execution | undefined {
  const { executions, association, first, last } = loop;
  if (executions.some(({ rows }) => rows !== 1)) return undefined;
  const missing = new Set(executions.map((child) => keyAskedFor(child, association.to)));
  let main: Execution | undefined;
  for (const loader of loadersOf(loop, found)) {
    const keys = remembered(knownKeyFields(association), loader.binding, (binding) => keyFields(binding, loop));
    if (keys.length === 0 || first.binding.tables.some((it) => found.window.writtenBetween(it, loader, last))) continue;
    for (let row = 0, rows = rememberedRows(loader); row < rows; row++)
      for (const fields of keys) if (missing.delete(keyInRow(loader, row, fields))) main ??= loader;
    if (missing.size === 0) return main;
  }
  return undefined;
}
