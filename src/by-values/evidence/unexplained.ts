// Evidence from lookups of the same statement whose keys no result holds.
import { type Execution, sameTransaction } from '../../executions/execution.js';
import { keyAskedFor } from '../../executions/keys.js';
import { median } from '../../executions/lists.js';
import { indexFrom } from '../../units/window.js';
import type { ScoredLoop } from '../scored-loop.js';
import { AT_MOST, type Evidence, times, WEIGHTS } from '../weights.js';
import type { Scorer, Search } from './scorer.js';

/**
 * The statement's unassigned lookups between a loop's own, and those that continue before and after it at the same
 * interval.
 */
export function unassignedAround(loop: ScoredLoop, { window, lookups, assignments }: Search): Execution[] {
  const { executions, first, last, parent, association } = loop;
  if (executions.length === lookups.executions.length) return [];
  const narrow = loop.oneLane && first.lane === last.lane;
  const members = narrow
    ? (lookups.lanes.find((it) => it.executions[0]?.lane === first.lane)?.executions ?? [])
    : lookups.executions;
  const place = (it: Execution) => (narrow ? it.laneIndex : it.position);
  const interval = Math.max(
    1,
    median(executions.slice(1, AT_MOST.around).map((it, at) => place(it) - place(executions[at] ?? it))),
  );
  const goesOn = (it: Execution | undefined, next: Execution | undefined) =>
    it &&
    next &&
    !assignments.of(it) &&
    Math.abs(place(it) - place(next)) <= interval &&
    it.position > parent.first.position &&
    !window.inDifferentRequests(it, next) &&
    (!loop.oneTransaction || sameTransaction(it, next));
  const most = AT_MOST.around * (executions.length + 4);
  const start = indexFrom(members, first.position);
  let from = start;
  let to = Math.min(start + most, indexFrom(members, last.position + 1));
  while (start - from < most && goesOn(members[from - 1], members[from])) from--;
  while (to - start < most && goesOn(members[to], members[to - 1])) to++;
  let own = 0;
  return members.slice(from, to).filter((it) => {
    while ((executions[own]?.position ?? Infinity) < it.position) own++;
    return it !== executions[own] && !assignments.of(it) && !Number.isNaN(keyAskedFor(it, association.to));
  });
}

function unexplainedShare(loop: ScoredLoop, search: Search): number {
  const { executions, distinct, association } = loop;
  let left = unassignedAround(loop, search);
  if (left.length > 0 && distinct >= 3) {
    const asked = new Set(executions.map((it) => keyAskedFor(it, association.to)));
    left = left.filter((it) => !asked.has(keyAskedFor(it, association.to)));
  }
  return left.length / (left.length + executions.length);
}

/** If the same lookup is also being made for keys that no result holds, it is likely a request of its own. */
export const unexplained: Scorer = (loop, search) => {
  const share = loop.onBusyPool ? 0 : unexplainedShare(loop, search);
  const evidence: Evidence[] = share > 0 ? [times(WEIGHTS.unexplained, share)] : [];
  if (share > 0 && !search.window.traced) evidence.push(times(WEIGHTS.runGoesOn, share));
  if (loop.distinct === 1 && loop.executions.length > loop.parentKeys && !search.window.traced && !loop.oneTransaction)
    evidence.push(WEIGHTS.surplus);
  return evidence;
};
