// Splits traffic that belongs to no named unit into bursts of activity, which the report shows as units. No finding
// depends on this.
import { type Execution, sameTransaction } from '../executions/execution.js';

/** A pause of this length ends a connection's burst. */
const BURST_GAP_MS = 150;

/** A statement on an idle connection that follows this closely, with nothing else running, continues the same burst. */
const HAND_OVER_MS = 20;

interface Burst {
  merged?: Burst;
  /** Its first statement that was tagged with a route. */
  opening?: Execution;
  readonly executions: Execution[];
}

function rootOf(burst: Burst): Burst {
  let root = burst;
  while (root.merged) root = root.merged;
  if (root !== burst) burst.merged = root;
  return root;
}

/**
 * `parentOf` gives the result that held a statement's key. Their two bursts are merged, so that a loop is shown with
 * its parent.
 */
export function splitIntoBursts(
  executions: readonly Execution[],
  parentOf: (execution: Execution) => Execution | undefined,
): Execution[][] {
  const bursts: Burst[] = [];
  const byPosition: Burst[] = [];
  const offset = executions.find(({ position }) => position >= 0)?.position ?? 0;
  const latest = new Map<number, number>();
  let busyUntil = 0;
  for (const execution of executions) {
    const { start, caller, position } = execution;
    const index = latest.get(caller.connection) ?? -1;
    const before = index < 0 ? undefined : executions[index];
    const goesOn = before && (start - before.end <= BURST_GAP_MS || sameTransaction(before, execution));
    const handedOver = start >= busyUntil && start - busyUntil <= HAND_OVER_MS ? bursts.at(-1) : undefined;
    const current = goesOn ? bursts[index] : handedOver;
    const { route } = execution.tags;
    const parent = parentOf(execution);
    const opens = position >= 0 && route !== undefined && !parent;
    // Requests may follow each other with no pause. A new one shows by another route, or by its first statement coming
    // again.
    const opening = current?.opening;
    const reopens = opens && opening && (opening.tags.route !== route || opening.binding.key === execution.binding.key);
    const burst = (reopens ? undefined : current) ?? { executions: [] };
    if (opens) burst.opening ??= execution;
    if (reopens && before?.shape.command?.kind === 'begin') bursts[index] = burst;
    const joined = parent && parent.position >= offset ? byPosition[parent.position - offset] : undefined;
    if (joined && rootOf(joined) !== rootOf(burst)) rootOf(burst).merged = rootOf(joined);
    latest.set(caller.connection, bursts.push(burst) - 1);
    if (position >= 0) byPosition[position - offset] = burst;
    busyUntil = Math.max(busyUntil, execution.end);
  }

  const units: Execution[][] = [];
  executions.forEach((execution, at) => {
    const root = rootOf(bursts[at] as Burst);
    if (root.executions.push(execution) === 1) units.push(root.executions);
  });
  return units;
}
