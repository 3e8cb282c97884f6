import type { Execution } from '../executions/execution.js';
import { keyAskedFor } from '../executions/keys.js';
import type { Confidence, Loop, Repeat, Waste } from '../loops/loop.js';
import type { Window } from '../units/window.js';

const READS = { medium: 2, high: 3 };
const WRITES = { medium: 3, high: 10 };
/** How many statements before a loop of writes may be the read of its rows. */
const READ_REACH = 8;

/** The fewest executions of a statement that are reported. */
export const fewestReported = (isRead: boolean) => (isRead ? READS.medium : WRITES.medium);

/**
 * Whether the ORM followed a mapped reference, as opposed to code that called a finder. Hibernate loads such a row while
 * the parent's own query is running, and other ORMs load it later, through a declared foreign key.
 */
function followsMapping({ first, parent, association }: Loop): boolean {
  const { library, stack } = first.context ?? {};
  if (library !== 'hibernate') return library !== 'sql' && association.basis === 'foreign-key';
  const [own, parents] = [stack?.frames[0], parent.first.context?.stack?.frames[0]];
  return own?.file === parents?.file && own?.line === parents?.line && own?.loop === parents?.loop;
}

/**
 * Whether writes go through the rows that the app has just read by a list of their keys. That read is named as no parent,
 * since the app had the keys before it.
 */
function writesRowsJustRead({ executions, first, key }: Repeat, { queries }: Window): boolean {
  const keys = executions.map((it) => keyAskedFor(it, key));
  const holdsKeys = ({ shape, binding, cells, rows }: Execution) =>
    shape.kind === 'select' &&
    binding.subject?.family === first.binding.subject?.family &&
    rows >= keys.length &&
    keys.every((it) => !Number.isNaN(it) && cells.includes(it));
  return queries.slice(Math.max(0, first.position - READ_REACH), first.position).some(holdsKeys);
}

/** `times` is how often one call path sent the statement in one unit. */
export function confidenceIn(loop: Loop | Repeat, times: number, waste: Waste, window: Window): Confidence | undefined {
  const hasParent = 'parent' in loop;
  if (waste === 'writes') {
    if (times < WRITES.medium) return undefined;
    if (times >= WRITES.high) return 'high';
    return loop.distinct > 1 && (hasParent || writesRowsJustRead(loop, window)) ? 'high' : 'medium';
  }
  if (waste === 'natural-key-loads' && !(hasParent && followsMapping(loop))) return undefined;
  // A single lookup is no loop, but it may be needless, unless the app had its key before it read the parent.
  if (times < READS.medium) {
    const hadKey = waste === 'needless-reads' && hasParent && loop.keySources[0]?.echoesParameter;
    return waste === 'reads' || hadKey ? undefined : 'medium';
  }
  return times >= READS.high ? 'high' : 'medium';
}
