import type { Execution } from '../../executions/execution.js';
import type { Window } from '../../units/window.js';
import type { Clue } from '../weights.js';
import { SILENT, type Witness } from './scene.js';

/** What shows that statements, of which this is one, belong to one request. */
export function together(window: Window, one: Execution, oneLane: boolean, oneTransaction: boolean): Clue[] {
  if (window.certain)
    return [[window.kind === 'request' ? 'oneRequest' : window.kind === 'trace' ? 'oneTrace' : 'oneTest', 1]];
  if (oneTransaction) return [['oneTransaction', 1]];
  return oneLane ? [[window.at(one).visit > 0 ? 'oneVisit' : 'oneConnection', 1]] : [];
}

export const request: Witness = (loop, { window, lookups }) => {
  const { first, oneLane, oneTransaction, oneSite, children, association } = loop;
  const clues = together(window, first, oneLane, oneTransaction);
  if (oneSite && children.length > 1) {
    clues.push(['oneSite', 1]);
    if (children.length === lookups.members.length && association.tier === 0) clues.push(['wholeSite', 1]);
  }
  return clues;
};

/** Whether two stacks run through one function. Node's lose their callers at each `await`, and so show nothing. */
function shareCaller({ context: a }: Execution, { context: b }: Execution): boolean {
  const [ours = [], theirs = []] = [a?.stack?.frames, b?.stack?.frames];
  if (ours.length === 0 || theirs.length === 0 || a?.runtime === 'node') return true;
  return ours.some((one) => theirs.some((other) => one.file === other.file && one.function === other.function));
}

/** A pool would reuse its idle connection, so a new one means a new request or another program. */
export const newConnections: Witness = ({ parent, children, first, oneLane }, { window }) => {
  if (window.certain) return SILENT;
  if (!shareCaller(parent.first, first)) return [['otherEntry', 1]];
  if (oneLane) return SILENT;
  if (children.every((child, at) => child.caller.connectedAt >= (children[at - 1] ?? parent.first).end))
    return [['reconnects', 1]];
  const later =
    parent.first.transaction === 0 && children.every(({ caller }) => caller.connectedAt >= parent.first.end);
  return later ? [['laterProgram', 1]] : SILENT;
};
