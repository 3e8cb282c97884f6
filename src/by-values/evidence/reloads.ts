// Evidence against lookups that read rows again, after a write or after a list of them.
import type { Condition } from '../../executions/binding.js';
import { type Execution, sameTransaction } from '../../executions/execution.js';
import { keyAskedFor } from '../../executions/keys.js';
import type { Window } from '../../units/window.js';
import type { ScoredLoop } from '../scored-loop.js';
import { THRESHOLDS, times, WEIGHTS } from '../weights.js';
import { NO_EVIDENCE, type Scorer } from './scorer.js';

/** Whether most lookups read a row that the last write to its table had named, or returned. */
function readOwnWrites(executions: readonly Execution[], key: readonly Condition[], since: number, window: Window) {
  const [column] = key;
  const rereads = executions.filter((lookup) => {
    const write = column && window.lastWriteBefore(column.table, lookup);
    if (!write || write.position < since) return false;
    const asked = keyAskedFor(lookup, [column]);
    const named = write.binding.conditions.find((it) => it.column === column.column)?.slots ?? [];
    return write.cells.includes(asked) || named.some((slot) => [write.args[slot]].flat().includes(asked));
  });
  return rereads.length > executions.length / 2;
}

/** Whether the parent's own rows are read again with no further column, and not in one transaction of their own. */
function onlyRereads({ parent, first, last, oneTransaction }: ScoredLoop): boolean {
  if (sameTransaction(first, last) && !oneTransaction) return false;
  const had = parent.binding.origins;
  return first.binding.origins.every((it) =>
    had.some((other) => other?.column === it?.column && other?.table.family === it?.table.family),
  );
}

/** Reading a row again is not waste after a write. After a list, it may be a request for that item's own page. */
export const reloads: Scorer = (loop, { window }) => {
  const { parent, executions, first, last, association } = loop;
  const { table, direction, to } = association;
  if (first.shape.kind !== 'select') return NO_EVIDENCE;
  if (window.writtenBetween(table, parent.first, last)) {
    const reloaded =
      direction === 'same'
        ? window.writtenBetween(table, parent.first, executions[1] ?? first)
        : readOwnWrites(executions, to, parent.first.position, window);
    if (reloaded) return [WEIGHTS.afterWrite];
  }
  if (window.traced || direction !== 'same' || to[0]?.comparison) return NO_EVIDENCE;
  const wrapped = first.transaction !== 0 && !sameTransaction(first, last);
  if (!onlyRereads(loop)) return wrapped && first.binding.subject === table ? [WEIGHTS.listThenItems] : NO_EVIDENCE;
  // Separate pages of a signed-in user would each begin with a lookup of the session.
  if (loop.oneLane && first.requestNumber > 0 && loop.oneTransaction) return [WEIGHTS.listThenItems];
  return [times(WEIGHTS.browsing, wrapped || loop.distinct < THRESHOLDS.browsed ? 2 : 1), WEIGHTS.listThenItems];
};
