// Statements that are meant to repeat. Each function takes the executions of one statement from one call path.
import { type Execution, waitsForAnswer } from '../executions/execution.js';
import { keyOfList, parameterHash } from '../executions/keys.js';
import { median } from '../executions/lists.js';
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
/** Equal lists of fewer keys may be each row's own, as a fixture gives every row as many children. */
const SMALLEST_SURE_CHUNK = 5;
/** Lists of this many keys are chunks even if their sizes differ. */
const LONG_LIST = 10;
/** How many statements before a run may be the list whose rows it goes through. */
const LIST_REACH = 8;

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

/** The keys or rows that each execution of a run carries in lists, and how many those are. */
function listsOf(run: Run): { readonly sizes: number[]; readonly keys: Key[] } {
  const changing = changingSlots(run);
  // Hibernate pads an array with NULLs.
  const lists = run.map((it) => changing.map((slot) => keysAt(it, slot).filter((key) => !Number.isNaN(key))));
  const sizes = run.map(({ shape, rows }, at) => {
    if (shape.kind === 'insert' && shape.text.includes(`)${FOLDED}`)) return rows;
    const { listLength } = statementKeyOf(shape);
    const isSpeltOut = changing.length >= listLength || shape.id !== firstOf(run).shape.id;
    return Math.max(isSpeltOut ? listLength : 1, ...(lists[at] ?? []).map(({ length }) => length));
  });
  return { sizes, keys: firstOf(run).shape.kind === 'insert' ? [] : lists.flat(2) };
}

/** Whether a result shortly before the run has as many rows as the run has executions. */
function isOncePerRow(run: Run, { queries }: Window, reach = LIST_REACH): boolean {
  const { position } = firstOf(run);
  const before = queries.slice(Math.max(0, position - reach), position);
  return run.length > 2 && before.some(({ shape, rows }) => shape.kind === 'select' && rows === run.length);
}

/** Keys or rows are sent in batches, by the app or by a loader that gathers them. A list for each row is a loop. */
export function isChunked(run: Run, window: Window): boolean {
  const { shape, rows, context } = firstOf(run);
  // A write that is sent again unchanged, and takes many rows each time, works through a table.
  if (shape.kind !== 'select' && hasSameValues(run)) return rows > 1;
  const { sizes, keys } = listsOf(run);
  if (sizes.filter((it) => it > 1).length < run.length / 2) return false;
  const [size = 0] = sizes;
  const hasNoKeyTwice = new Set(keys).size === keys.length;
  const isCut = hasNoKeyTwice && sizes.every((it, at) => (at < sizes.length - 1 ? it === size : it <= size));
  if (isCut && size >= SMALLEST_SURE_CHUNK) return true;
  if (isOncePerRow(run, window)) return false;
  // A DataLoader sends from outside any loop. Hibernate's batch fetching sends from within one, whatever has gathered.
  const isInLoop = context?.stack?.frames.some(({ loop }) => loop);
  const isLoader = !isInLoop || (context?.library === 'hibernate' && hasNoKeyTwice);
  return isCut || isLoader || median(sizes) >= LONG_LIST;
}

const hasSameAnswer = (a: Execution, b: Execution) =>
  a.rows === b.rows && a.cells.every((cell, at) => Object.is(cell, b.cells[at]));

/** The app asks the same until the answer changes, or sleeps before it asks again, or before it writes a heartbeat. */
export function isPolling(run: Run, window: Window): boolean {
  const first = firstOf(run);
  const { kind } = first.shape;
  if (pollsQueue(run)) return true;
  const isSame = hasSameValues(run);
  if (kind === 'select' && isSame && run.some((it) => !hasSameAnswer(it, first))) return true;
  // Only a time may move: one that a read compares with, or that an update stores.
  const bounds = movingBounds(run);
  if (!isSame && !(kind === 'select' ? bounds?.length : kind !== 'insert' && bounds)) return false;
  // The body of a loop over the rows before may be slow without waiting for anything.
  if (isOncePerRow(run, window, 1)) return false;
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

/** Most rounds change the schema, each in another way, as in a migration runner that the app has written itself. */
export function isOncePerSchemaChange(run: Run, window: Window): boolean {
  const rounds = roundsOf(run, window);
  const changes = rounds.flatMap((round) => round.find(({ shape }) => shape.command?.kind === 'ddl')?.shape.id ?? []);
  return new Set(changes).size > Math.max(1, rounds.length / 2);
}

/** The statement runs once for each page or chunk that another one takes, and so once for many rows. */
export function isOncePerBatch(run: Run, batches: Run, parent: Execution | undefined): boolean {
  if (Math.abs(run.length - batches.length) > 1) return false;
  // A lookup of one key after another is the loop, and it is the batches that run once for each of its rows.
  const { shape, args } = firstOf(run);
  const takesKeys = shape.kind === 'select' && !movingBounds(run) && args.every((it) => typeof it === 'number');
  if (parent ? parent.binding.key !== firstOf(batches).binding.key : takesKeys) return false;
  return takesTurns(run, batches);
}

/** The app takes one job after another from a queue, and the statement runs at most once for each. */
export const isOncePerJob = (run: Run, polls: Run) => takesTurns(run, polls);

export const pollsQueue = (run: Run) => firstOf(run).shape.query?.locking === 'skip-locked';

/** Whether one of the `others` comes between any two of the run's executions. */
function takesTurns(run: Run, others: Run): boolean {
  const othersBefore = run.map(({ start }) => indexAt(others, start));
  return othersBefore.every((it, at) => at === 0 || it > (othersBefore[at - 1] as number));
}
