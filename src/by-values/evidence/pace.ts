import type { Execution } from '../../executions/execution.js';
import { median } from '../../executions/lists.js';
import type { Window } from '../../units/window.js';
import { THRESHOLDS, WEIGHTS } from '../weights.js';
import { SILENT, type Witness } from './scene.js';

/** The app's typical pause before a lookup, in round trips. It is the same on a machine that is slower throughout. */
export function pauseAmong(children: readonly Execution[], window: Window): number {
  const sample = children.slice(0, THRESHOLDS.mostKeys);
  const trips = sample.map(({ start, end }) => end - start);
  const pauses = sample
    .slice(1)
    .map((it, at) => it.start - Math.max((sample[at] ?? it).end, window.previousInLane(it)?.end ?? 0));
  return -median(pauses.map((pause) => -pause)) / Math.max(Math.min(...trips), THRESHOLDS.fastest * median(trips)) || 0;
}

/** A loop in code moves on at once, and a person, a client or a poller does not. */
export const pace: Witness = ({ children, distinct, offered, first, oneTransaction }, { window }) => {
  if (window.traced || oneTransaction || first.visit > 0) return SILENT;
  const pause = pauseAmong(children, window);
  if (pause > THRESHOLDS.verySlow) return [WEIGHTS.verySlow];
  const mayBePoll = distinct === 1 && (children.length !== offered || offered < THRESHOLDS.rowsForOneKey);
  return pause > (mayBePoll ? THRESHOLDS.slowPoll : THRESHOLDS.slow) ? [WEIGHTS.slow] : SILENT;
};
