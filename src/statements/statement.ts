import type { Key } from '../wire/key.js';
import type { Context } from './context.js';

/** A connection's identity and settings. A change of settings makes a new object. */
export interface Session {
  readonly connection: number;
  /** Which of the servers that hooks named it is to. */
  readonly server?: number;
  readonly database: string;
  readonly user: string;
  readonly application: string;
  /** As set at start-up (a parameter, or `-c` in `options`) or last reported by ParameterStatus. */
  readonly searchPath: string | undefined;
  /** False while `standard_conforming_strings` is off. */
  readonly standardStrings: boolean;
}

/** A result column. `tableOid` and `columnNumber` are 0 for an expression. */
export interface Field {
  readonly name: string;
  readonly tableOid: number;
  readonly columnNumber: number;
  readonly typeOid: number;
}

/** A bound value: one key, or an array's keys. */
export type Argument = Key | readonly Key[];

/** A value as a person reads it, cut to a few hundred characters. */
export type Shown = string | number | null;

/** One execution, as the wire showed it. It holds no reference to the bytes that it was read from. */
export interface Statement {
  readonly session: Session;
  /** The whole text of the Query or Parse; undefined if it was longer than the analysed message size. */
  readonly sql: string | undefined;
  /** Which of a Query's statements this is, from 0, empty ones not counted. */
  readonly part: number;
  readonly context?: Context;
  readonly args: readonly Argument[];
  readonly shownArgs: readonly Shown[];
  /** True if its Bind was too large to read, so that its arguments have no keys. */
  readonly argsUnread?: boolean;
  /** The same array for as long as a statement's description stays the same. */
  readonly fields: readonly Field[];
  /** The keys of the remembered rows, row after row, one for each field. */
  readonly cells: readonly Key[];
  /** The keys within arrays and JSON values, in threes: the cell's index, where in the value the key stands, the key. */
  readonly members?: readonly Key[];
  /** Rows returned, or else the count in the command tag. */
  readonly rows: number;
  /** Size of the DataRow or CopyData messages. */
  readonly bytes: number;
  /** When the app sent it and when its answer ended, in milliseconds since the epoch, with fractions. */
  readonly start: number;
  readonly end: number;
  /** Time until the answer ended, from `start` or from the end of the statement that it was queued behind. */
  readonly durationMs: number;
  /** Numbers the explicit transactions of its connection from 1, BEGIN and COMMIT included; 0 outside any. */
  readonly transaction: number;
  /** True for the first statement of a Query or of the messages up to a Sync. It does not depend on timing. */
  readonly opensRoundTrip: boolean;
  /** True if it was sent before the previous statement on its connection was answered. */
  readonly pipelined: boolean;
  /** True if the app fetched its rows a part at a time, from a suspended portal. */
  readonly streamed?: boolean;
  readonly error: { readonly code: string; readonly message: string } | undefined;
}

/** Receives what a connection's decoder finds. */
export interface StatementSink {
  statement(statement: Statement): void;
  /** Reads a hook's message, and gives the context of the statements that are sent after it. */
  context?(json: string, before: Context | undefined): Context | undefined;
  /** `count` statements, at the least, were relayed and could not be decoded. `reason` holds no bytes of theirs. */
  lost(count: number, reason: string): void;
}
