// Merges what was paired in parts into one loop, so that its finding has the whole count: the levels of a tree walk,
// and repeated lookups of the same keys.
import type { Execution } from '../executions/execution.js';
import { listAskedFor, parameterHash } from '../executions/keys.js';
import { pushTo, total } from '../executions/lists.js';
import { TIER } from '../parent/relationship.js';
import type { Assignments } from './assignments.js';
import type { Search } from './evidence/scorer.js';
import { unassignedAround } from './evidence/unexplained.js';
import { coverage, isInOneRequest, isRepeated, type ScoredLoop } from './scored-loop.js';
import { THRESHOLDS } from './weights.js';

const keysOf = ({ executions, association }: Pick<ScoredLoop, 'executions' | 'association'>) =>
  new Set(executions.map((it) => listAskedFor(it, association.to)));

/** Adds lookups to a loop that its parent's rows do not account for one by one. */
export function extend(loop: ScoredLoop, more: readonly Execution[], assignments: Assignments): void {
  if (more.length === 0) return;
  loop.executions = [...loop.executions, ...more].sort((a, b) => a.position - b.position);
  loop.first = loop.executions[0] as Execution;
  loop.last = loop.executions.at(-1) as Execution;
  assignments.take([loop]);
}

function merge(loop: ScoredLoop, parts: readonly ScoredLoop[], assignments: Assignments): void {
  const missed = total([loop, ...parts], (it) => it.distinctParentKeys - it.distinct);
  const more = parts.flatMap(({ executions }) => executions);
  extend(loop, more, assignments);
  loop.distinct = keysOf(loop).size;
  loop.distinctParentKeys = loop.distinct + missed;
  for (const part of parts) {
    loop.parentKeys += part.parentKeys;
    loop.rows += part.rows;
    loop.oneLane &&= part.oneLane;
    loop.oneTransaction &&= part.oneTransaction;
  }
}

/**
 * Joins the levels of a walk through a hierarchy, in which a statement's results hold the keys of its own next
 * executions.
 */
export function joinLevels(loops: ScoredLoop[], { lookups, assignments }: Search): ScoredLoop[] {
  if (!loops.some(({ parent }) => parent.binding.key === lookups.binding.key)) return loops;
  const trees = new Map<ScoredLoop, ScoredLoop[]>();
  const roots = new Map<Execution, ScoredLoop>();
  for (const loop of loops.toSorted((a, b) => a.parent.first.position - b.parent.first.position)) {
    const root = roots.get(loop.parent.first) ?? loop;
    pushTo(trees, root, loop);
    for (const lookup of loop.executions) roots.set(lookup, root);
  }
  for (const [root, levels] of trees) {
    if (levels.length === 1) continue;
    root.walk = levels.some(isRepeated) ? 'tree' : 'chain';
    root.steps = levels.slice(1).flatMap(({ keySources }) => keySources);
    merge(root, levels.slice(1), assignments);
  }
  return [...trees.keys()];
}

/**
 * The unassigned lookups that repeat a loop's keys: those between its own lookups, and those around it too if every key
 * is repeated.
 */
export function repeatsOf(loop: ScoredLoop, search: Search): Execution[] {
  const { association, distinct, onBusyPool, executions, first, last } = loop;
  if (distinct === 2 || onBusyPool) return [];
  if (
    distinct === 1 &&
    (association.tier === TIER.valuesOnly || association.direction !== 'to-one' || coverage(loop) < 1)
  )
    return [];
  const left = unassignedAround(loop, search).filter((it) => !it.settled);
  // One more lookup of one key is as likely the next request's.
  if (left.length === 0 || (executions.length + left.length < 3 && !loop.oneTransaction && !search.window.traced))
    return [];
  const asked = keysOf(loop);
  const again = left.filter((it) => asked.has(listAskedFor(it, association.to)));
  if (distinct === 1) return new Set(again.map(parameterHash)).size === 1 ? again : [];
  const hasAll = keysOf({ executions: again, association }).size === distinct;
  // In concurrent traffic the repeats may be other requests', and must then count against the loop.
  if (!isInOneRequest(loop) && search.window.isConcurrentAt(first) && !(hasAll && coverage(loop) >= THRESHOLDS.all))
    return [];
  return hasAll ? again : again.filter(({ position }) => position > first.position && position < last.position);
}
