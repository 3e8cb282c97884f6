import { type Execution, sameTransaction } from '../executions/execution.js';
import { pushTo } from '../executions/lists.js';
import type { Lineage } from '../loops/lineage.js';
import type { Demand, Offer } from '../loops/lookups.js';
import type { Loop, Parent } from '../loops/loop.js';
import { CARRIED_IN_ALL, CARRIED_PER_CONNECTION, CARRIED_STATEMENTS, CARRIED_UNIT_STATEMENTS } from './limits.js';
import { splitIntoUnits, type Unit, unitOf } from './units.js';

/** A connection that was active this recently may be in the middle of something, however much other traffic came since. */
const RECENT_MS = 5_000;
const RECENT_UNIT_MS = 150;

const inTransaction = ({ transaction, shape }: Execution) => transaction !== 0 && shape.command?.kind !== 'end';

/** The statements whose story may not be over: the newest, each connection's last, and those of small open units. */
function unfinished(executions: readonly Execution[], units: readonly Unit[]): Set<Execution> {
  const carried = new Set(executions.slice(-CARRIED_STATEMENTS));
  const now = executions.at(-1)?.start ?? 0;
  const wanted = new Map<number, number>();
  for (let at = executions.length - 1; at >= 0 && carried.size < CARRIED_IN_ALL; at--) {
    const execution = executions[at] as Execution;
    const { connection } = execution.caller;
    const more =
      wanted.get(connection) ??
      (inTransaction(execution) || now - execution.end < RECENT_MS ? CARRIED_PER_CONNECTION : 0);
    if (more > 0) carried.add(execution);
    if (more >= 0) wanted.set(connection, more - 1);
  }
  for (const unit of units) {
    const last = unit.executions.at(-1) ?? unit.first;
    const mayGoOn = carried.has(last) && (inTransaction(last) || now - last.end < RECENT_UNIT_MS);
    if (!mayGoOn || unit.executions.length > CARRIED_UNIT_STATEMENTS || carried.size >= CARRIED_IN_ALL) continue;
    for (const execution of unit.executions) carried.add(execution);
  }
  return carried;
}

/** Whether a list's keys are being asked for from the top down, and the furthest was reached only lately. */
function isUnderWay({ parent, hits }: Offer, lineage: Lineage): boolean {
  const furthest = hits.at(-1);
  if (!furthest || furthest.missesBefore > hits.length / 2) return false;
  const reached = furthest.demand.lookups.find(
    ({ execution }) => execution.position > parent.first.position,
  )?.execution;
  if (!reached || reached.position < lineage.window.work.length / 2) return false;
  // Another transaction that asks for the same keys, and has its own parent for them, is no sign of it.
  return sameTransaction(parent.first, reached) || !lineage.loopOf(reached)?.oneTransaction;
}

/** Carries the offers' parents, and the lookups of their keys that came after them. */
function carryLookupsOf(offers: readonly Offer[], carried: Set<Execution>): void {
  const earliest = new Map<Demand, number>();
  for (const { parent, hits } of offers) {
    const { position } = parent.first;
    for (const result of parent.results) carried.add(result);
    for (const { demand } of hits) if (position < (earliest.get(demand) ?? Infinity)) earliest.set(demand, position);
  }
  for (const [{ lookups }, position] of earliest) {
    for (const { execution } of lookups) if (execution.position > position) carried.add(execution);
  }
}

function outermost(loop: Loop): Loop {
  let outer = loop;
  // A link with one child only says where the parent came from, and a chain of them may never end.
  while (outer.outer && outer.outer.children.length > 1) outer = outer.outer;
  return outer;
}

/**
 * Divides a full window into the units that are over and the statements that must be seen again with what follows:
 * those that are unfinished, and every loop that reaches into them.
 */
export function carryOver(lineage: Lineage): { finished: Unit[]; carried: Execution[] } {
  const { executions } = lineage.window;
  const units = splitIntoUnits(lineage);
  const carried = unfinished(executions, units);
  const underWay = lineage.unspent.filter((offer) => isUnderWay(offer, lineage));
  carryLookupsOf(underWay, carried);

  // A tree of loops is carried whole or not at all, or a part of it would be counted in both windows.
  const trees = new Map<Parent, Loop[]>();
  for (const loop of lineage.loops) pushTo(trees, outermost(loop).parent, loop);
  const waiting = new Set<Loop>();
  for (const loops of trees.values()) {
    if (!loops.some(({ parent, children }) => carried.has(parent.first) || children.some((it) => carried.has(it))))
      continue;
    for (const loop of loops) {
      waiting.add(loop);
      for (const execution of [...loop.parent.results, ...loop.children]) carried.add(execution);
    }
  }

  const finished = units.flatMap((unit) =>
    unitOf(
      lineage,
      unit.executions.filter((execution) => !carried.has(execution)),
      unit.loops.filter((loop) => !waiting.has(loop)),
    ),
  );
  return { finished, carried: executions.filter((execution) => carried.has(execution)) };
}
