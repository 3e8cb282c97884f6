// Cuts a full window of traffic without hooks: what is reported now, and what the next window needs so that no loop is
// lost or counted twice.
import type { Execution } from '../executions/execution.js';
import { sizeOf } from '../executions/keys.js';
import { memoised, pushTo, total } from '../executions/lists.js';
import { type Parent, parentOf } from '../parent/parent.js';
import * as limits from '../units/limits.js';
import { NEVER, type Window } from '../units/window.js';
import type { ValueLoops } from './find-loops.js';
import { reachIn } from './parents.js';
import { coverage, isRepeated, type Scored, type ScoredLoop } from './scored-loop.js';
import { THRESHOLDS } from './weights.js';

/** The lanes whose connections are still open. */
export type Lanes = ReadonlySet<number>;

/** What the next window starts with. */
export interface Carried {
  readonly executions: Execution[];
  readonly loops: readonly ScoredLoop[];
}

/** The same before it is applied: which statements stay open, and which of the others may still join a loop. */
export interface CarryOver extends Carried {
  readonly open: ReadonlySet<Execution>;
  readonly revisited: ReadonlySet<Execution>;
}

const AT_LAST = { start: Number.MAX_VALUE };

const isRecent = ({ position }: Execution, { queries }: Window) =>
  position > queries.length - limits.WINDOW_STATEMENTS / 2;

/** Whether a candidate loop may continue: its parent has keys left, and its last lookup was recent. */
export function isInProgress(loop: ScoredLoop, window: Window): boolean {
  const { last, ordered, oneLane } = loop;
  if (coverage(loop) >= 1) return false;
  const lately = isRecent(last, window);
  if (loop.onBusyPool) return lately && (!loop.skips || loop.distinct > THRESHOLDS.mostKeys);
  if (!oneLane) return isRepeated(loop) && lately;
  const end = window.lanes.get(last.lane)?.at(-1) ?? last;
  return (
    (ordered || isRepeated(loop)) &&
    end.laneIndex - last.laneIndex < limits.OPEN_STATEMENTS &&
    !window.inDifferentRequests(last, end)
  );
}

/** The outermost loop around this one. Links are not followed, as a chain of them may never end. */
function outermost(loop: ScoredLoop): ScoredLoop {
  while (loop.outer && isRepeated(loop.outer)) loop = loop.outer;
  return loop;
}

/**
 * The statements of a full window that may belong to unfinished work, and are judged with the next window. A preview
 * does not wait for short candidates. Concurrent traffic has so many that most of it would stay open.
 */
export function openStatements(
  found: ValueLoops,
  units: readonly (readonly Execution[])[],
  live: Lanes,
  { isPreview = false } = {},
): Set<Execution> {
  const { window } = found;
  const open = new Set<Execution>();
  const isOpen = (it: Execution) => open.has(it);
  const add = (executions: readonly Execution[]) => {
    for (const execution of executions) if (!execution.reported) open.add(execution);
  };
  const newest = window.executions.slice(-limits.OPEN_STATEMENTS);
  add(total(newest, sizeOf) < limits.WINDOW_CELLS / 2 ? newest : newest.slice(-limits.OPEN_AMONG_LARGE));
  for (const [lane, work] of window.lanes)
    if (live.has(lane)) add(work.slice(-limits.OPEN_PER_CONNECTION).filter((it) => isRecent(it, window)));
  for (const unit of units)
    if (unit.length <= limits.OPEN_UNIT_STATEMENTS && open.has(unit.at(-1) as Execution)) add(unit);
  // On a pool it is not yet known which lookups belong to which parent, so all those since the parent stay open.
  const since = new Map<string, number>();
  for (const loop of found.candidates()) {
    const { first, last, parent, executions, onBusyPool } = loop;
    if (isPreview && loop.distinct <= THRESHOLDS.mostKeys) continue;
    const owner = found.loopOf(first);
    const hasOtherParent = isRepeated(owner) && owner?.parent !== parent;
    if (!isInProgress(loop, window) || (!onBusyPool && (hasOtherParent || !live.has(last.lane)))) continue;
    add([...parent.results, ...executions]);
    if (onBusyPool && isRepeated(loop))
      since.set(first.binding.key, Math.min(parent.first.position, since.get(first.binding.key) ?? NEVER));
  }
  if (since.size > 0)
    add(window.queries.filter(({ binding, position }) => position > (since.get(binding.key) ?? NEVER)));
  // Carry a rejected candidate over whole, or its tail could pass as a loop in the next window.
  for (const { executions } of found.candidates('chosen')) if (executions.some(isOpen)) add(executions);
  // Loops that nest are judged together, or a part would be counted in both windows.
  const trees = new Map<Scored, Execution[]>(found.repeats.map((it) => [it, [...it.executions]]));
  for (const loop of found.loops) for (const lookup of loop.executions) pushTo(trees, outermost(loop), lookup);
  for (const members of trees.values()) if (members.some(isOpen)) add(members);
  for (const { executions, parent } of found.loops)
    if (executions.some(isOpen) && !found.loopOf(parent.first)) add(parent.results);
  return open;
}

/** The results on each open connection that are still within reach of a later lookup. */
function pastOf(window: Window, live: Lanes): Set<Execution> {
  const past = new Set<Execution>();
  const quota = limits.PAST_STATEMENTS / Math.max(1, live.size);
  for (const [lane, work] of window.lanes) {
    const end = work.at(-1) as Execution;
    for (let at = work.length - 1, kept = 0; live.has(lane) && at >= 0 && kept < quota; at--) {
      const execution = work[at] as Execution;
      if (end.laneStep - execution.laneStep > reachIn(window)) break;
      if (window.laterRun(execution, THRESHOLDS.laterRuns) < NEVER || window.hasExpired(execution, AT_LAST)) continue;
      past.add(execution);
      kept++;
    }
  }
  return past;
}

/** What ran shortly before any of the `open` statements, newest first. */
function leadingUpTo(open: ReadonlySet<Execution>, { executions }: Window): Set<Execution> {
  const before = new Set<Execution>();
  for (let at = executions.length - 1, since = 0; at >= 0 && before.size < 3 * limits.REVISITED_STATEMENTS; at--) {
    const execution = executions[at] as Execution;
    if (open.has(execution)) since = 0;
    else if (++since <= limits.REVISITED_STATEMENTS) before.add(execution);
  }
  return before;
}

/** Works out what the next window needs. It changes nothing: `apply` or `copyOf` does that. */
export function carryOver(found: ValueLoops, open: ReadonlySet<Execution>, live: Lanes): CarryOver {
  const { window } = found;
  const lately = leadingUpTo(open, window);
  const kept = pastOf(window, live);
  const isPast = ({ executions }: ScoredLoop) => !executions.some((it) => open.has(it));
  for (const loop of found.loops) if (!isPast(loop)) for (const it of loop.parent.results) kept.add(it);
  const isNeeded = (it: Execution) => kept.has(it) || lately.has(it) || open.has(it);
  const loops = [...found.past, ...found.loops].filter(
    (loop) => isPast(loop) && (loop.executions.some(isNeeded) || isNeeded(loop.parent.first)),
  );
  for (const loop of loops) for (const lookup of loop.executions) kept.add(lookup);
  const repeated = new Set(found.repeats.flatMap(({ executions }) => executions));
  const revisited = new Set([...lately].filter((it) => !found.loopOf(it) && !repeated.has(it)));
  const executions = window.executions.filter(isNeeded);
  for (let at = executions.length - 1, cells = 0; at >= 0; at--) {
    const execution = executions[at] as Execution;
    const size = !open.has(execution) && execution.rows > 1 && !found.loopOf(execution) ? sizeOf(execution) : 0;
    if (cells + size <= limits.PAST_CELLS) cells += size;
    else {
      // Without its cells it counts as a result that was too large to remember.
      const emptied = { ...execution, cells: [], members: undefined };
      if (revisited.has(execution)) revisited.add(emptied);
      executions[at] = emptied;
    }
  }
  return { executions, loops, open, revisited };
}

function marksAfter(execution: Execution, { open, revisited }: CarryOver) {
  const reported = !open.has(execution);
  return { reported, settled: execution.settled || (reported && !revisited.has(execution)) };
}

/** Marks the statements that are not open as reported. */
export function apply(carryOver: CarryOver): Carried {
  for (const execution of carryOver.executions) Object.assign(execution, marksAfter(execution, carryOver));
  // These would keep every earlier window alive.
  for (const loop of carryOver.loops) Object.assign(loop, { outer: undefined, nested: [] });
  return carryOver;
}

/** The same on copies of the statements and the loops, which leaves the window as it was. */
export function copyOf(carryOver: CarryOver): Carried {
  const copies = new Map(carryOver.executions.map((it) => [it, { ...it, ...marksAfter(it, carryOver) }]));
  const copied = (execution: Execution) => copies.get(execution) ?? execution;
  const copiedParent = memoised(({ results }: Parent) => parentOf(results.map(copied)));
  const loops = carryOver.loops.map((loop) => ({
    ...loop,
    executions: loop.executions.map(copied),
    first: copied(loop.first),
    last: copied(loop.last),
    parent: copiedParent(loop.parent),
    outer: undefined,
    nested: [],
  }));
  return { executions: [...copies.values()], loops };
}
