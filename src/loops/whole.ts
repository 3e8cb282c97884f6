import type { Feed } from '../associations/association.js';
import type { Execution } from '../executions/execution.js';
import { listAskedFor, requestOf } from '../executions/keys.js';
import { firstWhere, pushTo, total } from '../executions/lists.js';
import type { Scene } from './evidence/scene.js';
import { leftAround } from './evidence/strays.js';
import { coverage, isHeld, isRepeated, type Loop } from './loop.js';
import type { Owners } from './owners.js';
import { THRESHOLDS } from './weights.js';

// One loop is one finding with its whole count. These put together what was matched in parts.

const keysOf = ({ children, association }: Pick<Loop, 'children' | 'association'>) =>
  new Set(children.map((it) => listAskedFor(it, association.to)));

/** Adds lookups to a loop that its parent's rows do not account for one by one. */
export function extend(loop: Loop, more: readonly Execution[], owners: Owners): void {
  if (more.length === 0) return;
  loop.children = [...loop.children, ...more].sort((a, b) => a.position - b.position);
  loop.first = loop.children[0] as Execution;
  loop.last = loop.children.at(-1) as Execution;
  owners.take([loop]);
}

function merge(loop: Loop, parts: readonly Loop[], owners: Owners): void {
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
export function joinLevels(loops: Loop[], { lookups, owners }: Scene): Loop[] {
  if (!loops.some(({ parent }) => parent.binding.key === lookups.binding.key)) return loops;
  const trees = new Map<Loop, Loop[]>();
  const roots = new Map<Execution, Loop>();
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
export function repeatsOf(loop: Loop, scene: Scene): Execution[] {
  const { association, distinct, pooled, oneSite, children, first, last } = loop;
  if (distinct === 2 || pooled || oneSite) return [];
  if (distinct === 1 && (association.tier === 2 || association.direction !== 'to-one' || coverage(loop) < 1)) return [];
  const left = leftAround(loop, scene).filter((it) => !it.settled);
  // One more lookup of one key is as likely the next request's.
  if (left.length === 0 || (children.length + left.length < 3 && !loop.oneTransaction && !scene.window.certain))
    return [];
  const asked = keysOf(loop);
  const again = left.filter((it) => asked.has(listAskedFor(it, association.to)));
  if (distinct === 1) return new Set(again.map(requestOf)).size === 1 ? again : [];
  const hasAll = keysOf({ children: again, association }).size === distinct;
  // Amid a crowd, those may be other requests', and must still count against the loop.
  if (!isHeld(loop) && scene.window.isBusyAt(first) && !(hasAll && coverage(loop) >= THRESHOLDS.all)) return [];
  return hasAll ? again : again.filter(({ position }) => position > first.position && position < last.position);
}

/** All that one call site sent belongs to its loops, also the lookups whose keys came from elsewhere. */
export function addRestOfSite(loops: readonly Loop[], { lookups, owners }: Scene): void {
  const inOrder = loops.toSorted((a, b) => a.first.position - b.first.position);
  const rests = new Map<Loop | undefined, Execution[]>();
  for (const member of lookups.members) {
    const at = firstWhere(inOrder, ({ first }) => first.position > member.position);
    if (!owners.of(member) && !member.settled) pushTo(rests, inOrder[Math.max(0, at - 1)], member);
  }
  for (const [loop, rest] of rests) {
    if (!loop) continue;
    extend(loop, rest, owners);
    loop.distinct = keysOf(loop).size;
    loop.offeredDistinct = Math.max(loop.offeredDistinct, loop.distinct);
  }
}

/** A loop that follows two of a row's references from two lines is one loop, as it is when seen without hooks. */
export function joinSites(loops: readonly Loop[], owners: Owners): Loop[] {
  const byParent = new Map<Execution, Loop[]>();
  return loops.filter((loop) => {
    if (!loop.confidence || !isRepeated(loop) || !loop.first.context) return true;
    const twin = byParent
      .get(loop.parent.first)
      ?.find(
        ({ association, feeds, first, last }) =>
          association.to[0] === loop.association.to[0] &&
          association.feeds.includes(loop.feeds[0] as Feed) &&
          !feeds.some((feed) => loop.feeds.includes(feed)) &&
          first.position < loop.last.position &&
          loop.first.position < last.position,
      );
    if (twin) {
      twin.feeds = twin.association.feeds.filter((feed) => twin.feeds.includes(feed) || loop.feeds.includes(feed));
      merge(twin, [loop], owners);
    } else pushTo(byParent, loop.parent.first, loop);
    return !twin;
  });
}
