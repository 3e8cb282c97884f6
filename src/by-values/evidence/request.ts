// Evidence on whether the parent and its lookups belong to one request.
import type { Execution } from '../../executions/execution.js';
import type { Window } from '../../units/window.js';
import { type Evidence, WEIGHTS } from '../weights.js';
import { NO_EVIDENCE, type Scorer } from './scorer.js';

/** The evidence that some statements belong to one request. `one` is any of them. */
export function together(window: Window, one: Execution, oneLane: boolean, oneTransaction: boolean): Evidence[] {
  if (window.traced) return [WEIGHTS.oneTrace];
  if (oneTransaction) return [WEIGHTS.oneTransaction];
  return oneLane ? [one.requestNumber > 0 ? WEIGHTS.oneRequest : WEIGHTS.oneConnection] : [];
}

export const request: Scorer = ({ first, oneLane, oneTransaction }, { window }) =>
  together(window, first, oneLane, oneTransaction);

/** A pool would reuse its idle connection, so a new one means a new request or another program. */
export const newConnections: Scorer = ({ parent, executions, oneLane }, { window }) => {
  if (window.traced || oneLane) return NO_EVIDENCE;
  if (executions.every((lookup, at) => lookup.caller.connectedAt >= (executions[at - 1] ?? parent.first).end))
    return [WEIGHTS.reconnects];
  const later =
    parent.first.transaction === 0 && executions.every(({ caller }) => caller.connectedAt >= parent.first.end);
  return later ? [WEIGHTS.laterProgram] : NO_EVIDENCE;
};
