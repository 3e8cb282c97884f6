// Statements that are meant to repeat. Each function takes the executions of one statement from one call path.
import { type Execution, waitsForAnswer } from '../executions/execution.js';
import { keyOfList, parameterHash } from '../executions/keys.js';
import { median, total } from '../executions/lists.js';
import { coversUniqueKey } from '../executions/tables.js';
import { FOLDED } from '../sql/scanner.js';
import type { Key } from '../statements/values.js';
import { indexAt, type Window } from '../units/window.js';
import { statementKeyOf } from './statement-key.js';

type Run = readonly Execution[];

/** Rounds that are looked at, where all would be alike. */
const SAMPLED_ROUNDS = 40;
/** An app that is idle for this long in every round sleeps on purpose. */
const WAIT_MS = 8;
/** Lists of this many keys are the chunks of a batch, whatever their sizes. */
const CHUNK_KEYS = 10;

const firstOf = (run: Run) => run[0] as Execution;
const keysAt = ({ args }: Execution, slot: number): readonly Key[] => [args[slot] ?? []].flat();

/** The placeholders whose values differ within a run. */
function changingSlots(run: Run): number[] {
  const first = firstOf(run);
  const differs = (slot: number) => (it: Execution) =>
    !Object.is(keyOfList(keysAt(it, slot)), keyOfList(keysAt(first, slot)));
  return [...first.args.keys()].filter((slot) => run.some(differs(slot)));
}

export const hasSameValues = (run: Run) => run.every((it) => parameterHash(it) === parameterHash(firstOf(run)));

/** The unit's statements from each execution to the next, both included. */
function roundsOf(run: Run, { executions }: Window): Execution[][] {
  const starts = run.slice(0, SAMPLED_ROUNDS).map((it) => executions.indexOf(it, indexAt(executions, it.start)));
  return starts.slice(1).map((end, at) => executions.slice(starts[at], end + 1));
}

/** The bounds such as `id > $1` whose values move. Undefined if anything else selects different rows each time. */
function movingBounds(run: Run) {
  const { binding } = firstOf(run);
  const changing = changingSlots(run);
  const moved = binding.keyed.filter(({ slots }) => slots.some((slot) => changing.includes(slot)));
  const bounds = moved.filter(({ comparison }) => comparison === 'above' || comparison === 'below');
  // Paging by two columns reads `a > $1 OR (a = $1 AND b > $2)`.
  return moved.every(({ column }) => bounds.some((it) => it.column === column)) ? bounds : undefined;
}

/** A driver's batch sends many statements and waits once. A pipeline of separate reads still makes a loop. */
export function isDriverBatch(run: Run): boolean {
  const isRoundTrip = firstOf(run).shape.kind === 'select' ? (it: Execution) => it.leadsRoundTrip : waitsForAnswer;
  return run.filter(isRoundTrip).length <= run.length / 2;
}

/** Only the offset moves, or each page begins where the last one ended, or ranges of a table's key follow each other. */
export function isPaging(run: Run): boolean {
  const { shape } = firstOf(run);
  const changing = changingSlots(run);
  const bounds = movingBounds(run);
  if (changing.length === 0 || !bounds) return false;
  const isRange = new Set(bounds.map(({ comparison }) => comparison)).size === 2;
  if (isRange && bounds.every(({ table, column }) => coversUniqueKey(table, [column]))) return true;
  const pageSlots = [...shape.text.matchAll(/\b(?:offset|limit|fetch first|fetch next) \(?\$(\d+)/gi)].map(
    ([, number]) => Number(number) - 1,
  );
  if (pageSlots.length === 0) return false;
  const beginsAtLastRow = (it: Execution, at: number) =>
    at === 0 || changing.some((slot) => run[at - 1]?.cells.includes(it.args[slot] as Key));
  if (run.slice(0, SAMPLED_ROUNDS).every(beginsAtLastRow)) return true;
  const hasPages = run.some(({ rows }) => rows > 1);
  return hasPages && ((bounds.length > 0 && !isRange) || changing.every((slot) => pageSlots.includes(slot)));
}

/** How many keys or rows one execution carries. */
function batchSize({ shape, args, rows }: Execution, changing: readonly number[]): number {
  if (shape.kind === 'insert' && shape.text.includes(`)${FOLDED}`)) return rows;
  // Hibernate pads an array with NULLs.
  const lists = changing.map((slot) => [args[slot] ?? []].flat().filter((key) => !Number.isNaN(key)).length);
  return Math.max(...lists, 1);
}

/** One long list of keys or rows is cut into parts. Lists that are each one row's own are a loop, and have a parent. */
export function isChunked(run: Run): boolean {
  const first = firstOf(run);
  const changing = changingSlots(run);
  const { listLength } = statementKeyOf(first.shape);
  // A write that is sent again unchanged, and takes many rows each time, works through a table.
  if (first.shape.kind !== 'select' && hasSameValues(run) && first.rows > 1) return true;
  const isSpeltOut = listLength > 1 && changing.length >= listLength;
  const sizes = run.map((it) => (isSpeltOut ? statementKeyOf(it.shape).listLength : batchSize(it, changing)));
  if (median(sizes) >= CHUNK_KEYS) return true;
  const [size = 0] = sizes;
  if (size < 2 || sizes.some((it, at) => (at < sizes.length - 1 ? it !== size : it > size))) return false;
  const keys = run.map((it) => changing.flatMap((slot) => keysAt(it, slot)).filter((key) => !Number.isNaN(key)));
  return first.shape.kind === 'insert' || new Set(keys.flat()).size === total(keys, ({ length }) => length);
}

const hasSameAnswer = (a: Execution, b: Execution) =>
  a.rows === b.rows && a.cells.every((cell, at) => Object.is(cell, b.cells[at]));

/** The app asks the same until the answer changes, or sleeps before it asks again. Only a time in it may move. */
export function isPolling(run: Run, window: Window): boolean {
  const first = firstOf(run);
  if (first.shape.query?.locking === 'skip-locked') return true;
  const isSame = hasSameValues(run);
  if (first.shape.kind !== 'select' || !(isSame || movingBounds(run)?.length)) return false;
  if (isSame && run.some((it) => !hasSameAnswer(it, first))) return true;
  // The body of a loop over the rows before may be slow without waiting for anything.
  if (window.queries[first.position - 1]?.rows === run.length) return false;
  const waits = (round: Run) => round.some((it, at) => it.start - (round[at - 1] ?? it).end >= WAIT_MS);
  const rounds = roundsOf(run, window);
  const asksAlike = rounds.every((round) => round.length === rounds[0]?.length && round.every(isLike(rounds[0])));
  return asksAlike && rounds.every(waits);
}

/** Whether a round's read is the one that the first round had in its place. The round's own statement is at its ends. */
const isLike = (first: Run | undefined) => (it: Execution, at: number, round: Run) =>
  at === 0 ||
  at === round.length - 1 ||
  it.shape.kind !== 'select' ||
  parameterHash(it) === parameterHash(first?.[at] ?? it);

/** The same work is done again, and each attempt but the last failed, was rolled back, or updated no row. */
export function isRetry(run: Run, window: Window): boolean {
  const wentWrong = ({ error, shape: { command, kind }, rows }: Execution) =>
    error !== undefined || command?.kind === 'rollback-to' || (kind === 'update' && rows === 0);
  const undoesWrites = (round: Run) =>
    round.some(({ shape: { command } }) => command?.kind === 'end' && !command.commits) &&
    round.some(({ binding }) => binding.written.length > 0);
  const failed = (round: Run) => round.slice(0, -1).some(wentWrong) || undoesWrites(round);
  return hasSameValues(run) && roundsOf(run, window).every(failed);
}

/** The statement runs once for each page or chunk that another one takes, and so once for many rows. */
export function isOncePerBatch(run: Run, batches: Run): boolean {
  if (Math.abs(run.length - batches.length) > 1 || run.length < 2) return false;
  const batchBefore = run.map(({ start }) => indexAt(batches, start));
  return batchBefore.every((it, at) => at === 0 || it === (batchBefore[at - 1] as number) + 1);
}
