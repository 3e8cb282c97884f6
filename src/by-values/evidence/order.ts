import { factsOf } from '../../parent/tie.js';
import { coverage, isHeld } from '../scored-loop.js';
import { type Clue, THRESHOLDS, WEIGHTS } from '../weights.js';
import { SILENT, type Witness } from './scene.js';

/** Whether the lookups follow the rows. Across a busy pool their order is a matter of timing, and says nothing. */
export const order: Witness = (loop, { window }) => {
  const { children, ordered, skips, walk, distinct } = loop;
  if (children.length === 1) return SILENT;
  if (loop.pooled) return [WEIGHTS.sentTogether];
  if (!ordered && window.traced) return window.overlaps(loop.last) ? [WEIGHTS.sentTogether] : SILENT;
  const isFew = distinct <= THRESHOLDS.keysForValues;
  if (!ordered) return isFew && loop.oneLane && !isHeld(loop) ? [WEIGHTS.outOfOrder] : SILENT;
  const clues: Clue[] = [WEIGHTS.inOrder];
  if (skips && !isFew && coverage(loop) < THRESHOLDS.most) clues.push(WEIGHTS.allOver);
  if (walk === 'chain' && !window.traced && !loop.oneTransaction) clues.push(WEIGHTS.chain);
  return clues;
};

/** Any result from a table holds much the same names or kinds, and so does a list of them in the app's code. */
export const someKinds: Witness = (loop, { window }) => {
  const { association, ordered, pooled } = loop;
  if (association.direction !== 'same' || (ordered && !pooled) || window.traced || isHeld(loop)) return SILENT;
  return coverage(loop) < 1 && !association.to.some((it) => factsOf(it).inKey) ? [WEIGHTS.someKinds] : SILENT;
};
