// Turns a scored loop's confidence into one for each kind of waste. Short loops need more evidence than their points
// alone.
import type { Confidence, Waste } from '../loops/loop.js';
import type { Window } from '../units/window.js';
import { coverage, coversRows, type ScoredLoop } from './scored-loop.js';
import { THRESHOLDS } from './weights.js';

const LOOP_FROM = 3;
/** Looking up one key this often, once for each row, is not polling. */
const ONE_KEY_HIGH_FROM = 10;

/** Whether there are enough rounds to call it a loop. Two are enough only with a foreign key and a high score. */
function hasEnoughRounds(loop: ScoredLoop, window: Window): boolean {
  const { executions, distinct, rows, association, first, last, confidence, keySources } = loop;
  if (distinct === 1) {
    const isWritten = window.writtenBetween(association.table, first, last);
    return !isWritten && rows > 1 && coversRows(loop) && executions.length >= LOOP_FROM;
  }
  if (rows >= LOOP_FROM || (keySources[0]?.holdsMany && distinct >= LOOP_FROM)) return true;
  return rows === 2 && association.basis === 'foreign-key' && confidence === 'high';
}

const BY_WASTE: Readonly<Record<Waste, (loop: ScoredLoop, window: Window) => Confidence | undefined>> = {
  reads(loop, window) {
    const { executions, distinct, rows, confidence } = loop;
    if (!hasEnoughRounds(loop, window)) return undefined;
    return rows === 2 || (distinct === 1 && executions.length < ONE_KEY_HIGH_FROM) ? 'medium' : confidence;
  },

  writes(loop) {
    const isWhole = loop.confidence === 'high' || coverage(loop) >= THRESHOLDS.all;
    return loop.distinct >= LOOP_FROM && isWhole ? 'medium' : undefined;
  },

  'needless-reads'(loop, window) {
    const { executions, distinct, rows, keySources, oneTransaction, confidence } = loop;
    // If many rows hold one or two keys and each is looked up once, the lookups may well be the next request's.
    if (distinct < LOOP_FROM && !coversRows(loop) && !oneTransaction && !window.traced) return undefined;
    if (executions.length >= LOOP_FROM) return confidence;
    // The app had the key before it asked for these rows, so a lookup or two need not come from them.
    if (keySources[0]?.echoesParameter) return undefined;
    // Two reads of one row's reference may each have a purpose, such as a check of its version.
    return rows === 1 && distinct === 1 ? 'medium' : confidence;
  },

  'natural-key-loads': ({ confidence }) => confidence,
};

export const confidenceIn = (loop: ScoredLoop, waste: Waste, window: Window) =>
  loop.confidence && BY_WASTE[waste](loop, window);
