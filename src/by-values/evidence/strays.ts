import { type Execution, sameTransaction } from '../../executions/execution.js';
import { keyAskedFor } from '../../executions/keys.js';
import { median } from '../../executions/lists.js';
import { indexFrom } from '../../units/window.js';
import type { ScoredLoop } from '../scored-loop.js';
import { AT_MOST, type Clue, times, WEIGHTS } from '../weights.js';
import type { Scene, Witness } from './scene.js';

/** The statement's unexplained lookups among a loop's children, and in a run that goes on around them at the same beat. */
export function leftAround(loop: ScoredLoop, { window, lookups, owners }: Scene): Execution[] {
  const { children, first, last, parent, association } = loop;
  if (children.length === lookups.members.length) return [];
  const narrow = loop.oneLane && first.lane === last.lane;
  const members = narrow
    ? (lookups.lanes.find((it) => it.members[0]?.lane === first.lane)?.members ?? [])
    : lookups.members;
  const place = (it: Execution) => (narrow ? it.rank : it.position);
  const beat = Math.max(
    1,
    median(children.slice(1, AT_MOST.around).map((it, at) => place(it) - place(children[at] ?? it))),
  );
  const goesOn = (it: Execution | undefined, next: Execution | undefined) =>
    it &&
    next &&
    !owners.of(it) &&
    Math.abs(place(it) - place(next)) <= beat &&
    it.position > parent.first.position &&
    !window.areApart(it, next) &&
    (!loop.oneTransaction || sameTransaction(it, next));
  const most = AT_MOST.around * (children.length + 4);
  const start = indexFrom(members, first.position);
  let from = start;
  let to = Math.min(start + most, indexFrom(members, last.position + 1));
  while (start - from < most && goesOn(members[from - 1], members[from])) from--;
  while (to - start < most && goesOn(members[to], members[to - 1])) to++;
  let own = 0;
  return members.slice(from, to).filter((it) => {
    while ((children[own]?.position ?? Infinity) < it.position) own++;
    return it !== children[own] && !owners.of(it) && !Number.isNaN(keyAskedFor(it, association.to));
  });
}

function unexplained(loop: ScoredLoop, scene: Scene): number {
  const { children, distinct, association } = loop;
  let left = leftAround(loop, scene);
  if (left.length > 0 && distinct >= 3) {
    const asked = new Set(children.map((it) => keyAskedFor(it, association.to)));
    left = left.filter((it) => !asked.has(keyAskedFor(it, association.to)));
  }
  return left.length / (left.length + children.length);
}

/** If the same lookup is also being made for keys that no result holds, it is likely a request of its own. */
export const strays: Witness = (loop, scene) => {
  const share = loop.pooled ? 0 : unexplained(loop, scene);
  const clues: Clue[] = share > 0 ? [times(WEIGHTS.strays, share)] : [];
  if (share > 0 && !scene.window.traced) clues.push(times(WEIGHTS.runGoesOn, share));
  if (loop.distinct === 1 && loop.children.length > loop.offered && !scene.window.traced && !loop.oneTransaction)
    clues.push(WEIGHTS.surplus);
  return clues;
};
