import { OPEN_STATEMENTS, WINDOW_STATEMENTS } from '../units/limits.js';
import type { Window } from '../units/window.js';
import { coverage, isRepeated, type Loop } from './loop.js';
import { THRESHOLDS } from './weights.js';

/** Whether a list's keys are being asked for from the top down, and the last was only lately. */
export function isUnderWay(loop: Loop, window: Window): boolean {
  const { last, ordered, oneLane } = loop;
  if (coverage(loop) >= 1) return false;
  const lately = last.position > window.work.length - WINDOW_STATEMENTS / 2;
  if (loop.pooled) return lately && (!loop.skips || loop.distinct > THRESHOLDS.mostKeys);
  if (!oneLane) return isRepeated(loop) && lately;
  const end = window.lanes.get(last.lane)?.at(-1) ?? last;
  return (ordered || isRepeated(loop)) && end.rank - last.rank < OPEN_STATEMENTS && !window.areApart(last, end);
}
