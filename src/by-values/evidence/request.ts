import type { Execution } from '../../executions/execution.js';
import type { Window } from '../../units/window.js';
import { type Clue, WEIGHTS } from '../weights.js';
import { SILENT, type Witness } from './scene.js';

/** What shows that statements, of which this is one, belong to one request. */
export function together(window: Window, one: Execution, oneLane: boolean, oneTransaction: boolean): Clue[] {
  if (window.traced) return [WEIGHTS.oneTrace];
  if (oneTransaction) return [WEIGHTS.oneTransaction];
  return oneLane ? [one.visit > 0 ? WEIGHTS.oneVisit : WEIGHTS.oneConnection] : [];
}

export const request: Witness = ({ first, oneLane, oneTransaction }, { window }) =>
  together(window, first, oneLane, oneTransaction);

/** A pool would reuse its idle connection, so a new one means a new request or another program. */
export const newConnections: Witness = ({ parent, children, oneLane }, { window }) => {
  if (window.traced || oneLane) return SILENT;
  if (children.every((child, at) => child.caller.connectedAt >= (children[at - 1] ?? parent.first).end))
    return [WEIGHTS.reconnects];
  const later =
    parent.first.transaction === 0 && children.every(({ caller }) => caller.connectedAt >= parent.first.end);
  return later ? [WEIGHTS.laterProgram] : SILENT;
};
