import type { Execution } from '../executions/execution.js';
import { OPEN_STATEMENTS } from '../units/limits.js';
import type { CallSiteLoops } from './find-loops.js';

/**
 * Divides a full window of a unit that goes on. The `open` statements are judged with the next window: the newest, and all
 * that their call paths sent, so that no loop is cut in two. The `parents` are reported now, and kept for those loops.
 */
export function carryOver({ window, paths, loopOf }: CallSiteLoops) {
  const newest = new Set(window.executions.slice(-OPEN_STATEMENTS));
  const open = new Set([...newest].filter(({ reported }) => !reported));
  const parents = new Set<Execution>();
  for (const path of paths.filter((it) => newest.has(it.at(-1) as Execution))) {
    const results = loopOf(path.at(-1) as Execution)?.parent.results ?? [];
    for (const result of results.slice(-OPEN_STATEMENTS)) parents.add(result);
    // A loop this long is reported in parts.
    if (path.length > OPEN_STATEMENTS) for (const execution of path) open.delete(execution);
    else for (const execution of path) if (!execution.reported) open.add(execution);
  }
  return { open, entries: window.executions.filter((it) => open.has(it) || parents.has(it)) };
}
