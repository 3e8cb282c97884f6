import type { Shape } from '../sql/shape.js';
import type { Tags } from '../sql/tags.js';
import type { Context } from '../statements/context.js';
import type { Argument, Shown, Statement } from '../statements/statement.js';
import type { Binding } from './binding.js';
import { total } from './lists.js';
import type { LargeTables } from './table-sizes.js';

/** Who ran a statement. A change of `searchPath` makes a new object. */
export interface Caller {
  readonly connection: number;
  readonly connectedAt: number;
  /** Tells servers apart, where a run has several. */
  readonly server?: number;
  readonly database: string;
  readonly user: string;
  readonly application: string;
  readonly searchPath: string | undefined;
}

export interface StatementError {
  readonly code: string;
  /** Holds no value. */
  readonly message: string;
  /** The server's own words, which may quote values. */
  readonly original: string | undefined;
}

type Measured = 'fields' | 'cells' | 'rows' | 'bytes' | 'start' | 'end' | 'transaction' | 'opensRoundTrip' | 'streamed';

/** A statement with its text reduced to a shape. Live traffic and captures both enter analysis in this form. */
export interface Execution extends Pick<Statement, Measured> {
  readonly caller: Caller;
  readonly shape: Shape;
  /** One for each of the shape's slots. Analysis may only compare keys for equality, as captures hash them. */
  readonly args: readonly Argument[];
  /** The keys within arrays and JSON values, in threes: the cell's index, where in the value the key stands, the key. */
  readonly members?: readonly number[];
  readonly values: readonly Shown[] | undefined;
  readonly tags: Readonly<Tags>;
  /** Absent where no hook spoke. Statements with the same context mostly share the object. */
  readonly context: Context | undefined;
  readonly error: StatementError | undefined;
  /** True for a round trip's first query. Drivers send BEGIN along with it, which then opens the round trip. */
  readonly leadsRoundTrip: boolean;
  /** True if its round trip began before the previous one on the connection had ended. */
  readonly pipelined: boolean;
  /** True for a cursor's second or later `FETCH`, once that stands for the cursor's query. */
  readonly continuesCursor?: boolean;
  durationMs: number;
  /** The rest is filled in by analysis. */
  sequence: number;
  /** The id of the scope that it ran in. */
  scope: string | undefined;
  binding: Binding;
  /** The tables that were large when it ran, if any were. */
  largeTables?: LargeTables;
  /** True if its transaction had changed the schema, as a migration's does. */
  afterDdl?: true;
  /** Its index in the `queries` of the window that was last built on it. */
  position: number;
  /**
   * Its lane, a sequence of statements that are taken to follow each other: its connection's number, or 0 for all the
   * connections of a trace. This and the next four fields are set only for traffic without hooks.
   */
  lane: number;
  /** How many queries on the app's tables its lane has had, including this one. */
  laneIndex: number;
  /** The same, but without those that repeat a recent statement, so that a whole loop counts as one round. */
  laneStep: number;
  /** How many requests have begun in its lane, as far as lookups of a session or a token show. 0 if there were none. */
  requestNumber: number;
  /** True if it is such a lookup. */
  opensRequest: boolean;
  /**
   * True once it has been counted in a unit. It may still be carried into the next window, as a parent or as context.
   */
  reported: boolean;
  /** True once it can no longer become part of a loop. */
  settled: boolean;
}

/** Equal for callers of one database. Two servers may each have a database of one name. */
export const databaseOf = ({ server }: Pick<Caller, 'server'>, name: string) => (server ? `${name}\0${server}` : name);

export const roundMs = (ms: number) => Math.round(ms * 1000) / 1000;

/** Whether the app paid a round trip for this statement alone. */
export const waitsForAnswer = ({ leadsRoundTrip, pipelined }: Execution) => leadsRoundTrip && !pipelined;

export function sameTransaction(a: Execution, b: Execution): boolean {
  return a.transaction !== 0 && a.transaction === b.transaction && a.caller.connection === b.caller.connection;
}

/**
 * Answers that arrive together cannot be timed apart, and the first would get all the time, though it is often a BEGIN.
 * The queries among them share it equally instead.
 */
export function shareTime(together: readonly Execution[]): void {
  const queries = together.filter(({ shape }) => shape.query);
  if (queries.length === 0) return;
  const totalMs = total(together, ({ durationMs }) => durationMs);
  for (const execution of together) execution.durationMs = 0;
  for (const query of queries) query.durationMs = roundMs(totalMs / queries.length);
}
