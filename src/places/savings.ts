// What one place's edit saves. A rule counts a loop as if one statement could do all its work, and some cannot.
import { roundMs } from '../executions/execution.js';
import { isRepeated, type Loop, type Repeat } from '../loops/loop.js';
import type { Occurrence, Saving } from '../rules/rule.js';

export interface Savings {
  /** With an edit at the loop or at its parent. */
  readonly inPlace: Saving;
  /** With a preload on the outermost query, which serves all rounds of the loops around this one. */
  readonly preloaded: Saving;
}

/** A loop that starts anew for each of its parent's results keeps one statement for each. */
function savingUnder({ parent }: Loop, { executions, saved }: Occurrence): Saving {
  const kept = parent.results.filter(({ rows }) => rows > 0).length;
  const isNeedless = saved.statements === executions.length;
  if (kept < 2 || kept >= executions.length || isNeedless) return saved;
  const statements = executions.length - kept;
  return {
    ...saved,
    statements,
    roundTrips: Math.max(0, saved.roundTrips - (kept - 1)),
    timeMs: roundMs((saved.timeMs * statements) / saved.statements),
  };
}

export function savingsOf(occurrence: Occurrence, loop: Loop | Repeat | undefined): Savings {
  if (!loop || !('parent' in loop) || loop.walk) return { inPlace: occurrence.saved, preloaded: occurrence.saved };
  const around = [loop];
  for (let { outer } = loop; outer && isRepeated(outer) && !around.includes(outer); outer = outer.outer)
    around.push(outer);
  return { inPlace: savingUnder(loop, occurrence), preloaded: savingUnder(around.at(-1) ?? loop, occurrence) };
}

export const addSaving = (a: Saving, b: Saving): Saving => ({
  statements: a.statements + b.statements,
  roundTrips: a.roundTrips + b.roundTrips,
  rows: a.rows + b.rows,
  bytes: a.bytes + b.bytes,
  timeMs: a.timeMs + b.timeMs,
});
