import type { Execution } from '../executions/execution.js';
import { listAskedFor, parameterHash } from '../executions/keys.js';
import { pushTo, total } from '../executions/lists.js';
import type { Scene } from './evidence/scene.js';
import { leftAround } from './evidence/strays.js';
import type { Owners } from './owners.js';
import { coverage, isHeld, isRepeated, type ScoredLoop } from './scored-loop.js';
import { THRESHOLDS } from './weights.js';

// One loop is one finding with its whole count. These put together what was matched in parts.

const keysOf = ({ children, association }: Pick<ScoredLoop, 'children' | 'association'>) =>
  new Set(children.map((it) => listAskedFor(it, association.to)));

/** Adds lookups to a loop that its parent's rows do not account for one by one. */
export function extend(loop: ScoredLoop, more: readonly Execution[], owners: Owners): void {
  if (more.length === 0) return;
  loop.children = [...loop.children, ...more].sort((a, b) => a.position - b.position);
  loop.first = loop.children[0] as Execution;
  loop.last = loop.children.at(-1) as Execution;
  owners.take([loop]);
}

function merge(loop: ScoredLoop, parts: readonly ScoredLoop[], owners: Owners): void {
  const missed = total([loop, ...parts], (it) => it.offeredDistinct - it.distinct);
  const more = parts.flatMap(({ children }) => children);
  extend(loop, more, owners);
  loop.distinct = keysOf(loop).size;
  loop.offeredDistinct = loop.distinct + missed;
  for (const part of parts) {
    loop.offered += part.offered;
    loop.rows += part.rows;
    loop.oneLane &&= part.oneLane;
    loop.oneTransaction &&= part.oneTransaction;
  }
}

/** Joins the levels of a walk through a hierarchy, in which a statement's results feed the same statement. */
export function joinLevels(loops: ScoredLoop[], { lookups, owners }: Scene): ScoredLoop[] {
  if (!loops.some(({ parent }) => parent.binding.key === lookups.binding.key)) return loops;
  const trees = new Map<ScoredLoop, ScoredLoop[]>();
  const roots = new Map<Execution, ScoredLoop>();
  for (const loop of loops.toSorted((a, b) => a.parent.first.position - b.parent.first.position)) {
    const root = roots.get(loop.parent.first) ?? loop;
    pushTo(trees, root, loop);
    for (const child of loop.children) roots.set(child, root);
  }
  for (const [root, levels] of trees) {
    if (levels.length === 1) continue;
    root.walk = levels.some(isRepeated) ? 'tree' : 'chain';
    merge(root, levels.slice(1), owners);
  }
  return [...trees.keys()];
}

/** The free lookups that ask again for a loop's keys: amid its own, and around them too if every key comes again. */
export function repeatsOf(loop: ScoredLoop, scene: Scene): Execution[] {
  const { association, distinct, pooled, children, first, last } = loop;
  if (distinct === 2 || pooled) return [];
  if (distinct === 1 && (association.tier === 2 || association.direction !== 'to-one' || coverage(loop) < 1)) return [];
  const left = leftAround(loop, scene).filter((it) => !it.settled);
  // One more lookup of one key is as likely the next request's.
  if (left.length === 0 || (children.length + left.length < 3 && !loop.oneTransaction && !scene.window.traced))
    return [];
  const asked = keysOf(loop);
  const again = left.filter((it) => asked.has(listAskedFor(it, association.to)));
  if (distinct === 1) return new Set(again.map(parameterHash)).size === 1 ? again : [];
  const hasAll = keysOf({ children: again, association }).size === distinct;
  // Amid a crowd, those may be other requests', and must still count against the loop.
  if (!isHeld(loop) && scene.window.isBusyAt(first) && !(hasAll && coverage(loop) >= THRESHOLDS.all)) return [];
  return hasAll ? again : again.filter(({ position }) => position > first.position && position < last.position);
}
