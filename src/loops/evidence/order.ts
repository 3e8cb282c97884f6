import { coverage } from '../loop.js';
import { type Clue, THRESHOLDS, WEIGHTS } from '../weights.js';
import { SILENT, type Witness } from './scene.js';

/** Whether the lookups follow the rows. Across a busy pool their order is a matter of timing, and says nothing. */
export const order: Witness = (loop, { window }) => {
  const { children, ordered, skips, walk, distinct } = loop;
  if (children.length === 1) return SILENT;
  if (loop.pooled) return [WEIGHTS.sentTogether];
  if (!ordered) return window.overlaps(loop.last) && window.certain ? [WEIGHTS.sentTogether] : SILENT;
  const clues: Clue[] = [WEIGHTS.inOrder];
  if (skips && distinct > THRESHOLDS.keysForValues && coverage(loop) < THRESHOLDS.most) clues.push(WEIGHTS.allOver);
  if (walk === 'chain' && !window.certain && !loop.oneTransaction) clues.push(WEIGHTS.chain);
  return clues;
};
