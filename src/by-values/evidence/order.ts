// Evidence from the order of the lookups.
import { factsOf } from '../../parent/column-facts.js';
import { coverage, isInOneRequest } from '../scored-loop.js';
import { type Evidence, THRESHOLDS, WEIGHTS } from '../weights.js';
import { NO_EVIDENCE, type Scorer } from './scorer.js';

/** Whether the lookups follow the rows. Across a busy pool their order is a matter of timing, and says nothing. */
export const order: Scorer = (loop, { window }) => {
  const { executions, ordered, skips, walk, distinct } = loop;
  if (executions.length === 1) return NO_EVIDENCE;
  if (loop.onBusyPool) return [WEIGHTS.sentTogether];
  if (!ordered && window.traced) return window.overlaps(loop.last) ? [WEIGHTS.sentTogether] : NO_EVIDENCE;
  const isFew = distinct <= THRESHOLDS.keysForValues;
  if (!ordered) return isFew && loop.oneLane && !isInOneRequest(loop) ? [WEIGHTS.outOfOrder] : NO_EVIDENCE;
  const evidence: Evidence[] = [WEIGHTS.inOrder];
  if (skips && !isFew && coverage(loop) < THRESHOLDS.most) evidence.push(WEIGHTS.allOver);
  if (walk === 'chain' && !window.traced && !loop.oneTransaction) evidence.push(WEIGHTS.chain);
  return evidence;
};

/**
 * Counts against lookups of some of a column's values in another order. Any result holds much the same names or kinds,
 * and the app's code may list them itself.
 */
export const someKinds: Scorer = (loop, { window }) => {
  const { association, ordered, onBusyPool } = loop;
  if (association.direction !== 'same' || (ordered && !onBusyPool) || window.traced || isInOneRequest(loop))
    return NO_EVIDENCE;
  return coverage(loop) < 1 && !association.to.some((it) => factsOf(it).inKey) ? [WEIGHTS.someKinds] : NO_EVIDENCE;
};
