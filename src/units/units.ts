import { type Execution, sameTransaction } from '../executions/execution.js';
import type { Lineage } from '../loops/lineage.js';
import type { Loop } from '../loops/loop.js';
import type { WindowKind } from './window.js';

/** The statements of one request, test or job, as far as the wire shows. */
export interface Unit {
  readonly kind: WindowKind;
  /** In order of start. */
  readonly executions: readonly Execution[];
  readonly first: Execution;
  readonly loops: readonly Loop[];
  /** Of the whole window that the unit was found in. */
  readonly lineage: Lineage;
}

/** A pause that ends a burst on a connection. It shapes what is shown as one unit, and no finding depends on it. */
const BURST_GAP_MS = 150;

/** A statement on an idle connection that follows this closely, with nothing else running, continues the same burst. */
const HAND_OVER_MS = 20;

interface Burst {
  merged: Burst | undefined;
  /** Its first statement that was tagged with a route. */
  opening: Execution | undefined;
  readonly executions: Execution[];
  readonly loops: Loop[];
}

function rootOf(burst: Burst): Burst {
  let root = burst;
  while (root.merged) root = root.merged;
  if (root !== burst) burst.merged = root;
  return root;
}

export function unitOf(lineage: Lineage, executions: readonly Execution[], loops: readonly Loop[]): Unit[] {
  const [first] = executions;
  return first ? [{ kind: lineage.window.kind, executions, first, loops, lineage }] : [];
}

/** A trace or scope is one unit. Other traffic falls into bursts on each connection, which lineage joins. */
export function splitIntoUnits(lineage: Lineage): Unit[] {
  const { kind, executions } = lineage.window;
  if (kind !== 'burst') return unitOf(lineage, executions, lineage.loops);

  const bursts: Burst[] = [];
  const byPosition: Burst[] = [];
  const latest = new Map<number, { execution: Execution; index: number }>();
  let busyUntil = 0;
  for (const execution of executions) {
    const { start, caller, position } = execution;
    const before = latest.get(caller.connection);
    const goesOn =
      before && (start - before.execution.end <= BURST_GAP_MS || sameTransaction(before.execution, execution));
    const handedOver = start >= busyUntil && start - busyUntil <= HAND_OVER_MS ? bursts.at(-1) : undefined;
    const current = goesOn ? bursts[before.index] : handedOver;
    const { route } = execution.tags;
    const opens = position >= 0 && route !== undefined && !lineage.loopOf(execution);
    // Requests may follow each other with no pause, but they differ in route, or else open with the same statement.
    const { tags, binding } = current?.opening ?? {};
    const reopens = opens && tags !== undefined && (tags.route !== route || binding?.key === execution.binding.key);
    const burst = (reopens ? undefined : current) ?? {
      merged: undefined,
      opening: undefined,
      executions: [],
      loops: [],
    };
    if (opens) burst.opening ??= execution;
    if (reopens && before?.execution.shape.command?.kind === 'begin') bursts[before.index] = burst;
    if (before) {
      before.execution = execution;
      before.index = bursts.length;
    } else latest.set(caller.connection, { execution, index: bursts.length });
    bursts.push(burst);
    if (position >= 0) byPosition.push(burst);
    busyUntil = Math.max(busyUntil, execution.end);
  }

  const burstOf = ({ position }: Execution) => rootOf(byPosition[position] as Burst);
  for (const { parent, children } of lineage.loops) {
    const root = burstOf(parent.first);
    for (const child of children) if (burstOf(child) !== root) burstOf(child).merged = root;
  }
  const roots: Burst[] = [];
  for (const [at, execution] of executions.entries()) {
    const root = rootOf(bursts[at] as Burst);
    if (root.executions.push(execution) === 1) roots.push(root);
  }
  for (const loop of lineage.loops) burstOf(loop.first).loops.push(loop);
  return roots.flatMap((root) => unitOf(lineage, root.executions, root.loops));
}
