import type { Lineage } from '../loops/lineage.js';
import { coversRows, type Loop } from '../loops/loop.js';
import type { Confidence } from './finding.js';

/**
 * The confidence of a rule that fires from a single lookup on. One or two keys are easily matched by the next request,
 * so unless a trace holds the statements together, nothing unexplained may come between them.
 */
export function confidenceOfFew(loop: Loop, lineage: Lineage): Confidence | undefined {
  const { children, parent, distinct, rows, first, last } = loop;
  const sure = loop.proven && children.length > 1 ? 'high' : 'medium';
  // A batch that happens to hold one key is still a batch.
  if (children.length === 1 && loop.association.to.some(({ slots }) => typeof first.args[slots[0] ?? 0] === 'object')) {
    return undefined;
  }
  if (distinct >= 3 || lineage.window.kind === 'trace' || (coversRows(loop) && rows >= 5)) return sure;
  if (children.length === 1 && !loop.oneTransaction && lineage.window.isBusyAt(first)) return undefined;
  return lineage.isTight(parent.first, last) ? sure : undefined;
}
