// Evidence from the pauses between the lookups.
import type { Execution } from '../../executions/execution.js';
import { median } from '../../executions/lists.js';
import type { Window } from '../../units/window.js';
import { THRESHOLDS, WEIGHTS } from '../weights.js';
import { NO_EVIDENCE, type Scorer } from './scorer.js';

/** The app's typical pause before a lookup, in round trips. It is the same on a machine that is slower throughout. */
export function pauseAmong(executions: readonly Execution[], window: Window): number {
  const sample = executions.slice(0, THRESHOLDS.mostKeys);
  const trips = sample.map(({ start, end }) => end - start);
  const pauses = sample
    .slice(1)
    .map((it, at) => it.start - Math.max((sample[at] ?? it).end, window.previousInLane(it)?.end ?? 0));
  return -median(pauses.map((pause) => -pause)) / Math.max(Math.min(...trips), THRESHOLDS.fastest * median(trips)) || 0;
}

/** A loop in code moves on at once, and a person, a client or a poller does not. */
export const pace: Scorer = ({ executions, distinct, parentKeys, first, oneTransaction }, { window }) => {
  if (window.traced || oneTransaction || first.requestNumber > 0) return NO_EVIDENCE;
  const pause = pauseAmong(executions, window);
  if (pause > THRESHOLDS.verySlow) return [WEIGHTS.verySlow];
  const mayBePoll = distinct === 1 && (executions.length !== parentKeys || parentKeys < THRESHOLDS.rowsForOneKey);
  return pause > (mayBePoll ? THRESHOLDS.slowPoll : THRESHOLDS.slow) ? [WEIGHTS.slow] : NO_EVIDENCE;
};
