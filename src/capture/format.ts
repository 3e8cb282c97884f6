// The format of a capture, the file that `--record` writes and `analyze` reads.
import { gzipSync } from 'node:zlib';
import type { StatementError } from '../executions/execution.js';
import type { OrmHint } from '../rules/cure.js';
import type { Tags } from '../sql/tags.js';
import type { Shown } from '../statements/statement.js';

/**
 * A capture is lines of JSON: a header, then the traffic in order, then `{"kind":"end"}`. An execution is an array, and
 * all else an object with a `kind`: a TrafficEvent, or a definition that later executions refer to by its `ref`.
 */
export const FORMAT = 'pgsleuth-capture';
/** Format 1 has nothing from hooks. Format 2 knows only their requests and tests, and not when those end. */
export const VERSION = 3;

/** Refs wrap around at this number, so that a reader holds a bounded number of definitions. */
export const REFS = 20_000;

export interface Header {
  readonly format: typeof FORMAT;
  readonly version: number;
  /** Milliseconds since the epoch. All other times are microseconds since this. */
  readonly origin: number;
}

export const headerLine = (origin: number) =>
  `${JSON.stringify({ format: FORMAT, version: VERSION, origin } satisfies Header)}\n`;

/** An open file that has its header. */
export interface CaptureFile {
  readonly descriptor: number;
  readonly origin: number;
  readonly gzip: boolean;
}

/** Each piece is a gzip member of its own, so that a killed run leaves all that it wrote readable. */
export const packed = (text: string, gzip: boolean) => (gzip ? gzipSync(text, { level: 3 }) : Buffer.from(text));

export interface ShapeDefinition {
  readonly text: string;
  readonly unparsed?: boolean;
  readonly orm?: OrmHint;
}

export const OPENS_ROUND_TRIP = 1;
export const LEADS_ROUND_TRIP = 2;
export const PIPELINED = 4;
export const STREAMED = 8;

/** A keyed hash of a value; null where there is no key. */
export type HashedKey = number | null;

export interface Extras {
  readonly tags?: Tags;
  readonly error?: StatementError;
  readonly values?: readonly Shown[];
  /** As in an execution, with all but the cells' indexes hashed. */
  readonly members?: readonly number[];
}

export type ExecutionLine = readonly [
  shape: number,
  caller: number,
  fields: number,
  start: number,
  elapsed: number,
  duration: number,
  transaction: number,
  flags: number,
  rows: number,
  bytes: number,
  args: readonly (HashedKey | readonly HashedKey[])[],
  cells: readonly HashedKey[],
  extras?: Extras | null,
  context?: number,
];
