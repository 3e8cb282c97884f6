import { coverage } from '../loop.js';
import { type Clue, THRESHOLDS } from '../weights.js';
import { SILENT, type Witness } from './scene.js';

/** Whether the lookups follow the rows. Across a busy pool their order is a matter of timing, and says nothing. */
export const order: Witness = (loop, { window }) => {
  const { children, ordered, skips, walk, distinct } = loop;
  if (children.length === 1) return SILENT;
  if (loop.pooled) return [['sentTogether', 1]];
  if (!ordered) return window.overlaps(loop.last) && window.certain ? [['sentTogether', 1]] : SILENT;
  const clues: Clue[] = [['inOrder', 1]];
  if (skips && distinct > THRESHOLDS.keysForValues && coverage(loop) < THRESHOLDS.most) clues.push(['allOver', 1]);
  if (walk === 'chain' && !window.certain && !loop.oneTransaction) clues.push(['chain', 1]);
  return clues;
};
