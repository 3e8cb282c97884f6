// Reads from one unit's statements whether a known place had the chance to show there.
import type { Execution } from '../executions/execution.js';
import { grouped, total } from '../executions/lists.js';
import { scansOf } from '../executions/scans.js';
import { SPELLING_LENGTH, shortSpellingOf } from '../places/identity.js';
import { functionOf } from '../places/labels.js';
import { targetOf } from '../places/rule-targets.js';
import type { KnownPlace } from '../policy/policy.js';

/**
 * `tried`: there were rows to loop over, or the table was reached some other way. `still-sent`: the loop ran, but too few
 * times to be reported. `silent`: the unit left the place's tables alone.
 */
export type Chance = 'tried' | 'still-sent' | 'too-few-rows' | 'silent';

const isRead = ({ shape }: Execution) => shape.kind === 'select';
const touches = ({ binding }: Execution, table: string) => binding.tables.some(({ name }) => name === table);
const rowsOf = (executions: readonly Execution[]) => total(executions, ({ rows }) => rows);

/** Fixtures show nothing of the app's data, and nor does a test's own query where the place is in a request. */
function isEvidence({ context, error }: Execution, { routes, scopes, path }: KnownPlace): boolean {
  if (error || context?.origin === 'setup' || context?.origin === 'migration') return false;
  if (routes.length > 0) return context?.origin !== 'test';
  if (scopes.length > 0 || !path) return true;
  // With no unit to go by, the statement must come from the place's own files.
  const frames = context?.stack?.frames ?? [];
  return frames.some(({ file }) => [file, `${file}: `].some((it) => path.at(-1)?.startsWith(it)));
}

function isStillSent(place: KnownPlace, work: readonly Execution[], reported: ReadonlySet<Execution>): boolean {
  const { spelling, path = [], parentTable, inLoopBody } = place;
  // A query that is no longer a duplicate may still be sent.
  if (spelling === undefined || place.rule === 'duplicate-query') return false;
  const lookup = spelling.slice(-SPELLING_LENGTH);
  const parentAt = parentTable === undefined ? -1 : work.findIndex((it) => isRead(it) && touches(it, parentTable));
  return work.some((execution, at) => {
    if (reported.has(execution) || shortSpellingOf(execution) !== lookup) return false;
    if (place.rule === 'missing-index' && scansOf(execution.binding).length === 0) return false;
    // An `await` may have cost the stack its callers.
    const frames = execution.context?.stack?.frames.slice(0, path.length) ?? [];
    if (frames.some((frame, depth) => functionOf(frame) !== path[depth])) return false;
    if (inLoopBody && frames.length === path.length) return frames.some(({ loop }) => loop);
    // A cure may send the very same statement once, with all the keys in its list.
    if (execution.args.some((arg) => typeof arg === 'object' && arg.length > 1)) return false;
    return parentTable === undefined || (parentAt >= 0 && at > parentAt);
  });
}

/** The rows that the loop would have gone through. Undefined if the parent's table was not read. */
function parentRows({ table, parentTable = table, spelling }: KnownPlace, reads: readonly Execution[]) {
  const ofTable = reads.filter((it) => touches(it, parentTable));
  if (ofTable.length === 0) return undefined;
  // A walk through a tree begins with one row, whether it is cured or not.
  const parent = parentTable === table ? undefined : spelling?.slice(0, -SPELLING_LENGTH);
  const same = ofTable.filter((it) => shortSpellingOf(it) === parent);
  // A cure may have changed the parent's SQL, and then any read of its table has to stand for it.
  return same.length > 0 ? rowsOf(same) : Math.max(...grouped(ofTable, ({ shape }) => shape.id).map(rowsOf));
}

/** `reported` are the executions that belong to some finding, and so are another place's or show this one anyway. */
export function chanceIn(place: KnownPlace, work: readonly Execution[], reported: ReadonlySet<Execution>): Chance {
  if (isStillSent(place, work, reported)) return 'still-sent';
  const { rule, table, parentTable, spelling, largestRun } = place;
  const evidence = work.filter((it) => isEvidence(it, place));
  const reads = evidence.filter(isRead);
  const writes = targetOf(rule) === 'writes';
  // A place with no spelling may have had a parent that was not recorded. Several rows of its table show a batch.
  if (parentTable !== undefined || (spelling === undefined && !writes)) {
    const rows = parentRows(place, reads);
    if (rows !== undefined) return rows >= Math.min(2, largestRun ?? 2) ? 'tried' : 'too-few-rows';
  } else if (evidence.some((it) => isRead(it) !== writes && touches(it, table))) return 'tried';
  // An empty result may have ended the work before it came to the place.
  return reads.some(({ rows }) => rows === 0) ? 'too-few-rows' : 'silent';
}
