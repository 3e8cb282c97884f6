// Recognises statements that are meant to repeat: paging, the chunks of a batch, and polling.
import type { Execution } from '../../executions/execution.js';
import { keyOfList } from '../../executions/keys.js';
import { median, total } from '../../executions/lists.js';
import { coversUniqueKey } from '../../executions/tables.js';
import type { Window } from '../../units/window.js';
import { THRESHOLDS } from '../weights.js';
import { roundsOf } from './interruptions.js';
import { pauseAmong } from './pace.js';

/** The slots whose values differ within a run. */
function changingSlots(run: readonly Execution[]): number[] {
  const at = ({ args }: Execution, slot: number) => keyOfList([args[slot] ?? []].flat());
  const [first] = run as [Execution];
  return [...first.args.keys()].filter((slot) => run.some((it) => !Object.is(at(it, slot), at(first, slot))));
}

/** Only an offset moves, or a bound on one side, or a range of a table's own key. */
export function isPaging(run: readonly Execution[]): boolean {
  const { binding, shape } = run[0] as Execution;
  const changing = changingSlots(run);
  const moved = binding.keyed.filter(({ slots }) => slots.some((slot) => changing.includes(slot)));
  if (moved.length === 0) return /\b(?:offset|limit|fetch)\b/i.test(shape.text);
  if (moved.some(({ comparison }) => comparison !== 'above' && comparison !== 'below')) return false;
  const oneSided = new Set(moved.map(({ comparison }) => comparison)).size === 1;
  return oneSided || moved.every(({ table, column }) => coversUniqueKey(table, [column]));
}

/** Most of the run asks for lists of keys, and these are long, or are one list cut into equal parts. */
export function isChunked(batches: readonly Execution[], run: readonly Execution[]): boolean {
  if (batches.length < run.length / 2) return false;
  const slot = changingSlots(run).find((it) => typeof batches[0]?.args[it] === 'object') ?? 0;
  const lists = run.map(({ args }) => [args[slot] ?? []].flat());
  const sizes = lists.map(({ length }) => length);
  const disjoint = new Set(lists.flat()).size === total(sizes, (size) => size);
  return median(sizes) >= THRESHOLDS.chunk || (disjoint && sizes.slice(0, -1).every((size) => size === sizes[0]));
}

/** The same query is repeated until its result changes, or while it has no rows, or after a wait each time. */
export function isPolling(run: readonly Execution[], inLoop: boolean, window: Window): boolean {
  const [{ cells, rows }] = run as [Execution];
  if (run.some((it) => it.rows !== rows || it.cells.some((cell, at) => !Object.is(cell, cells[at])))) return true;
  return !inLoop && (rows === 0 || waits(run, window));
}

/** A poller may send several queries after each wait, so the pauses before the others in its round count too. */
function waits(run: readonly Execution[], window: Window): boolean {
  if (pauseAmong(run, window) > THRESHOLDS.slowPoll) return true;
  const rounds = roundsOf(run, window);
  const others = rounds[0]?.map((_, at) => rounds.flatMap((round) => round[at] ?? [])) ?? [];
  const regular = others.slice(0, THRESHOLDS.justBefore).filter(({ length }) => length > 2 && length === rounds.length);
  return regular.some((it) => pauseAmong(it, window) > THRESHOLDS.slow);
}
