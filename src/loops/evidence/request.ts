import type { Execution } from '../../executions/execution.js';
import type { Window } from '../../units/window.js';
import { type Clue, WEIGHTS } from '../weights.js';
import { SILENT, type Witness } from './scene.js';

/** What shows that statements, of which this is one, belong to one request. */
export function together(window: Window, one: Execution, oneLane: boolean, oneTransaction: boolean): Clue[] {
  if (window.certain)
    return [
      window.kind === 'request' ? WEIGHTS.oneRequest : window.kind === 'trace' ? WEIGHTS.oneTrace : WEIGHTS.oneTest,
    ];
  if (oneTransaction) return [WEIGHTS.oneTransaction];
  return oneLane ? [one.visit > 0 ? WEIGHTS.oneVisit : WEIGHTS.oneConnection] : [];
}

export const request: Witness = (loop, { window, lookups }) => {
  const { first, oneLane, oneTransaction, oneSite, children, association } = loop;
  const clues = together(window, first, oneLane, oneTransaction);
  if (oneSite && children.length > 1) {
    clues.push(WEIGHTS.oneSite);
    if (children.length === lookups.members.length && association.tier === 0) clues.push(WEIGHTS.wholeSite);
  }
  return clues;
};

/** Whether two stacks run through one function. Node's lose their callers at each `await`, and so show nothing. */
function shareCaller({ context: a }: Execution, { context: b }: Execution): boolean {
  const ours = a?.stack?.frames;
  const theirs = b?.stack?.frames;
  if (!ours?.length || !theirs?.length || a?.runtime === 'node') return true;
  return ours.some((one) => theirs.some((other) => one.file === other.file && one.function === other.function));
}

/** A pool would reuse its idle connection, so a new one means a new request or another program. */
export const newConnections: Witness = ({ parent, children, first, oneLane }, { window }) => {
  if (window.certain) return SILENT;
  if (!shareCaller(parent.first, first)) return [WEIGHTS.otherEntry];
  if (oneLane) return SILENT;
  if (children.every((child, at) => child.caller.connectedAt >= (children[at - 1] ?? parent.first).end))
    return [WEIGHTS.reconnects];
  const later =
    parent.first.transaction === 0 && children.every(({ caller }) => caller.connectedAt >= parent.first.end);
  return later ? [WEIGHTS.laterProgram] : SILENT;
};
