import type { Execution } from '../executions/execution.js';
import type { Window } from '../units/window.js';
import type { Loop } from './loop.js';

/** Statements before a parent that may have opened its request. */
const REACH = 3;

/** Statements looked at between two children. Requests that are longer are not told apart. */
const LONGEST_REQUEST = 50;

/**
 * Whether a loop's children lie in separate requests. Most apps open each request with the same lookup, of the session
 * or the signed-in user. If the lookup that came before the parent keeps returning, so do the requests.
 */
export function spansRequests(loop: Loop, window: Window, loopOf: (execution: Execution) => Loop | undefined): boolean {
  const { parent, children, first, last } = loop;
  const shared = loop.oneConnection;
  const between = shared ? window.rank(last) - window.rank(first) : last.position - first.position;
  if (parent.results.length > 1 || between < children.length || (!shared && window.isBusyAt(parent.first)))
    return false;

  const before = (it: Execution) => (shared ? window.previousOnConnection(it) : window.work[it.position - 1]);
  const openers = new Set<string>();
  for (let it = before(parent.first), count = 0; it && count < REACH; it = before(it), count++) {
    if (it.shape.kind === 'select' && it.binding.conditions.length > 0 && it.rows <= 1) openers.add(it.binding.key);
  }
  // Where the children are themselves the opening lookup, the rest of each request shows as work that nothing explains.
  const opensItself = openers.has(first.binding.key);
  const isBoundary = (it: Execution) => {
    const owner = loopOf(it);
    if (owner && owner.children.length > 1) return false;
    return openers.has(it.binding.key) ? it.binding.key !== first.binding.key : opensItself && !owner;
  };
  const crosses = (child: Execution, at: number) => {
    const from = children[at]?.position ?? 0;
    for (
      let it = before(child), count = 0;
      it && it.position > from && count < LONGEST_REQUEST;
      it = before(it), count++
    ) {
      if (isBoundary(it)) return true;
    }
    return false;
  };
  return openers.size > 0 && children.slice(1).filter(crosses).length > 0.6 * (children.length - 1);
}
