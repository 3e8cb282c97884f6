// Reads a capture, checks each line, and passes on its executions and events.
import { NO_BINDING } from '../executions/binding.js';
import type { Caller, Execution } from '../executions/execution.js';
import { type AppCode, makeStack } from '../executions/origin.js';
import type { TrafficSink } from '../executions/traffic.js';
import type { OrmHints } from '../report/orm-votes.js';
import { makeShape, type Shape, unparsedShape } from '../sql/shape.js';
import { NO_TAGS } from '../sql/tags.js';
import type { Context, Stack } from '../statements/context.js';
import type { Field } from '../statements/statement.js';
import { UserError } from '../user-error.js';
import { chunksOf } from './chunks.js';
import { contextOf, framesOf } from './context.js';
import {
  type Extras,
  FORMAT,
  headerLine,
  LEADS_ROUND_TRIP,
  OPENS_ROUND_TRIP,
  PIPELINED,
  REFS,
  STREAMED,
  VERSION,
} from './format.js';

import { type LineSink, splitLines } from './lines.js';
import { extras, record } from './records.js';
import { ExecutionScanner, type ScannedLine } from './scanner.js';

const NO_FIELDS: readonly Field[] = [];
const HEADER_START = headerLine(0).slice(0, headerLine(0).indexOf(',') + 1);
const NO_TAIL = [] as const;
const NO_EXTRAS: Extras = {};

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

class Replay implements LineSink {
  ended = false;
  private readonly file: string;
  private readonly sink: TrafficSink;
  private readonly hints: OrmHints;
  private readonly isAppCode: AppCode;
  private readonly scanner = new ExecutionScanner();
  private readonly shapes = new Map<number, Shape>();
  private readonly callers = new Map<number, Caller>();
  private readonly fields = new Map<number, readonly Field[]>([[-1, NO_FIELDS]]);
  private readonly stacks = new Map<number, Stack>();
  private readonly contexts = new Map<number, Context>();
  /** In microseconds; undefined until the header is read. */
  private origin: number | undefined;
  private version = VERSION;
  private number = 0;

  constructor(file: string, sink: TrafficSink, hints: OrmHints, isAppCode: AppCode) {
    this.isAppCode = isAppCode;
    this.file = file;
    this.sink = sink;
    this.hints = hints;
  }

  line(bytes: Buffer, from: number, to: number): void {
    this.number++;
    const scanned = this.origin !== undefined && !this.ended && this.scanner.scan(bytes, from, to);
    if (scanned) this.sink.execution(this.execution(scanned));
    else this.json(bytes.toString('utf8', from, to));
  }

  private json(text: string): void {
    // Trimming drops a byte-order mark.
    const line = parsed(this.number === 1 ? text.trimStart() : text);
    if (line === undefined && text.trim() === '') return;
    if (this.origin === undefined) this.origin = this.header(line);
    else if (this.ended) throw this.damaged('more follows the end. Give captures as separate files, not joined');
    else if (Array.isArray(line)) {
      // An editor or a checkout has changed the line's white space, which the fast scanner does not accept.
      const bytes = Buffer.from(JSON.stringify(line));
      const scanned = this.scanner.scan(bytes, 0, bytes.length);
      if (!scanned) throw this.damaged();
      this.sink.execution(this.execution(scanned));
    } else this.record(line);
  }

  /** Refuses a file early, before all of a long first line is read. */
  unfinished(pieces: readonly Buffer[]): void {
    const text = this.origin === undefined ? new TextDecoder().decode(Buffer.concat(pieces), { stream: true }) : '';
    if (!HEADER_START.startsWith(text.trimStart().slice(0, HEADER_START.length))) throw this.foreign();
  }

  /** What follows the last line break is whole only if it reads as JSON. */
  rest(bytes: Buffer): void {
    if (parsed(bytes.toString()) !== undefined) this.line(bytes, 0, bytes.length);
  }

  private foreign(): UserError {
    return new UserError(`${this.file} is not a pgsleuth capture. Make one with --record FILE on serve or check.`);
  }

  private damaged(why = 'it is no valid record. Record the run again'): UserError {
    return new UserError(`${this.file} is damaged at line ${this.number}: ${why}.`);
  }

  private header(line: unknown): number {
    const { format, version, origin } = (line ?? {}) as Record<string, unknown>;
    if (format !== FORMAT) throw this.foreign();
    if (typeof version === 'number' && version > VERSION) {
      throw new UserError(
        `${this.file} has capture format ${version}, and this pgsleuth reads up to ${VERSION}. Upgrade pgsleuth.`,
      );
    }
    if (!Number.isInteger(version) || (version as number) < 1 || typeof origin !== 'number') throw this.damaged();
    this.version = version as number;
    return origin * 1000;
  }

  private time(micros: number): number {
    return ((this.origin ?? 0) + micros) / 1000;
  }

  private record(line: unknown): void {
    const { data } = record.safeParse(line);
    if (!data) throw this.damaged();
    // Once refs wrap around, one that is defined again no longer stands for what it did, even of another kind.
    if ('ref' in data && this.number > REFS) {
      this.stacks.delete(data.ref);
      this.contexts.delete(data.ref);
    }
    if (data.kind === 'end') this.ended = true;
    else if (data.kind === 'fields') this.fields.set(data.ref, data.fields);
    else if (data.kind === 'stack')
      this.stacks.set(data.ref, makeStack(data.path, framesOf(data.frames, this.version), this.isAppCode));
    else if (data.kind === 'context') {
      const stack = data.stack === undefined ? undefined : this.stacks.get(data.stack);
      if (data.stack !== undefined && !stack) throw this.damaged();
      this.contexts.set(data.ref, contextOf(data, stack, this.version));
    } else if (data.kind === 'caller') {
      const { connection, connectedAt, server, database, user, application, searchPath } = data;
      this.callers.set(data.ref, {
        connection,
        connectedAt: this.time(connectedAt),
        server,
        database,
        user,
        application,
        searchPath,
      });
    } else if (data.kind === 'shape') {
      const shape = data.unparsed ? unparsedShape(data.text) : makeShape(data.text);
      if (data.orm) this.hints.set(shape, data.orm);
      this.shapes.set(data.ref, shape);
    } else this.sink.event(data);
  }

  private execution({ figures, args, cells, context: scannedRef, rest }: ScannedLine): Execution {
    // biome-ignore format: one line reads better than twelve
    const { 0: shapeRef = 0, 1: callerRef = 0, 2: fieldsRef = 0, 3: start = 0, 4: elapsed = 0, 5: duration = 0, 6: transaction = 0, 7: flags = 0, 8: rows = 0, 9: bytes = 0 } = figures;
    const shape = this.shapes.get(shapeRef);
    const caller = this.callers.get(callerRef);
    const fields = this.fields.get(fieldsRef);
    const tail = rest === undefined ? NO_TAIL : (parsed(rest) as readonly [unknown?, number?] | undefined);
    const more = tail?.[0] === undefined || tail[0] === null ? NO_EXTRAS : extras.safeParse(tail[0]).data;
    const contextRef = scannedRef ?? tail?.[1];
    const context = contextRef === undefined ? undefined : this.contexts.get(contextRef);
    if (!tail || (contextRef !== undefined && !context)) throw this.damaged();
    if (!shape || !caller || !fields || !more || (cells.length > 0 && cells.length % fields.length !== 0))
      throw this.damaged();
    return {
      caller,
      shape,
      args,
      members: more.members,
      values: more.values,
      tags: more.tags ?? NO_TAGS,
      context,
      fields,
      cells,
      // These come from an array of floats. Truncating lets V8 store them as small integers, without allocating.
      rows: Math.trunc(rows),
      bytes: Math.trunc(bytes),
      start: this.time(start),
      end: this.time(start + elapsed),
      durationMs: duration / 1000,
      transaction: Math.trunc(transaction),
      opensRoundTrip: (flags & OPENS_ROUND_TRIP) !== 0,
      leadsRoundTrip: (flags & LEADS_ROUND_TRIP) !== 0,
      pipelined: (flags & PIPELINED) !== 0,
      streamed: (flags & STREAMED) !== 0,
      error: more.error && { original: undefined, ...more.error },
      sequence: 0,
      scope: undefined,
      binding: NO_BINDING,
      position: 0,
      lane: 0,
      laneIndex: 0,
      laneStep: 0,
      requestNumber: 0,
      opensRequest: false,
      settled: false,
      reported: false,
    };
  }
}

/** Feeds a capture to `sink`. Returns false if it was cut short, and throws a UserError if it is no capture or damaged. */
export async function readCapture(
  file: string,
  sink: TrafficSink,
  hints: OrmHints,
  onBytes: (bytes: number) => void,
  isAppCode: AppCode = () => false,
): Promise<boolean> {
  const replay = new Replay(file, sink, hints, isAppCode);
  replay.rest(await splitLines(chunksOf(file, onBytes), replay));
  return replay.ended;
}
