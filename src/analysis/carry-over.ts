import type { Execution } from './execution.js';
import { CARRIED_STATEMENTS, WINDOW_STATEMENTS } from './limits.js';
import type { Lineage } from './lineage.js';
import type { Loop } from './loop.js';
import { splitIntoUnits, type Unit, unitOf } from './units.js';

/** A unit that was active this recently may go on, however much other traffic came since. */
const RECENT_MS = 1_000;

function outermost(loop: Loop): Loop {
  let outer = loop;
  // A link with one child only says where the parent came from, and a chain of them may never end.
  while (outer.outer && outer.outer.children.length > 1) outer = outer.outer;
  return outer;
}

/**
 * Divides a full window into the units that are over and the statements that must be seen again with what follows: the
 * newest, small units that may go on, and every loop that reaches into either.
 */
export function carryOver(lineage: Lineage): { finished: Unit[]; carried: Execution[] } {
  const { executions } = lineage.window;
  const carried = new Set(executions.slice(-CARRIED_STATEMENTS));
  const now = executions.at(-1)?.start ?? 0;
  const units = splitIntoUnits(lineage);
  let room = WINDOW_STATEMENTS / 4;
  for (const unit of units.toReversed()) {
    const last = unit.executions.at(-1) ?? unit.first;
    const inTransaction = last.transaction !== 0 && last.shape.command?.kind !== 'end';
    const mayGoOn = carried.has(last) || inTransaction || now - last.end < RECENT_MS;
    if (!mayGoOn || unit.executions.length > room) continue;
    room -= unit.executions.length;
    for (const execution of unit.executions) carried.add(execution);
  }

  const open = new Set<Loop>();
  // Newest first, since keeping a loop keeps its parent, which may be the child of an earlier one.
  for (const loop of lineage.loops.toSorted((a, b) => b.last.position - a.last.position)) {
    if (carried.has(loop.last) || carried.has(loop.parent.first)) open.add(outermost(loop));
  }
  const isOpen = (loop: Loop) => open.has(outermost(loop));
  for (const { parent, children } of lineage.loops.filter(isOpen)) {
    for (const execution of [...parent.results, ...children]) carried.add(execution);
  }
  // The parent's other loops would be found again in the next window, so they wait for it too.
  const waits = (loop: Loop) => isOpen(loop) || carried.has(outermost(loop).parent.first);
  for (const loop of lineage.loops.filter(waits)) for (const child of loop.children) carried.add(child);

  const finished = units.flatMap((unit) =>
    unitOf(
      lineage,
      unit.executions.filter((execution) => !carried.has(execution)),
      unit.loops.filter((loop) => !waits(loop)),
    ),
  );
  return { finished, carried: executions.filter((execution) => carried.has(execution)) };
}
