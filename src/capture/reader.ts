import { StringDecoder } from 'node:string_decoder';
import { NO_BINDING } from '../executions/binding.js';
import type { Caller, Execution } from '../executions/execution.js';
import type { TrafficSink } from '../executions/traffic.js';
import type { OrmHints } from '../findings/orm-votes.js';
import { makeShape, type Shape, unparsedShape } from '../sql/shape.js';
import { NO_TAGS } from '../sql/tags.js';
import type { Context, Stack } from '../statements/context.js';
import type { Field } from '../statements/statement.js';
import { type Key, NO_KEY } from '../statements/values.js';
import { UserError } from '../user-error.js';
import { chunksOf } from './chunks.js';
import {
  type ExecutionLine,
  FORMAT,
  type HashedKey,
  headerLine,
  LEADS_ROUND_TRIP,
  OPENS_ROUND_TRIP,
  PIPELINED,
  VERSION,
} from './format.js';
import { extras, isExecutionLine, record } from './records.js';

const NO_FIELDS: readonly Field[] = [];
const HEADER_START = headerLine(0).slice(0, headerLine(0).indexOf(',') + 1);
const keyOf = (token: HashedKey) => token ?? NO_KEY;
const NO_KEYS = [NO_KEY].slice(1);
const floats = [NO_KEY];

/** Every result gets an array of unboxed floats. Code that meets several kinds of array boxes each number that it reads. */
function keysOf(tokens: readonly HashedKey[]): readonly Key[] {
  if (tokens.length === 0) return NO_KEYS;
  for (let at = 0; at < tokens.length; at++) floats[at] = tokens[at] ?? NO_KEY;
  return floats.slice(0, tokens.length);
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

class Replay {
  ended = false;
  private readonly file: string;
  private readonly sink: TrafficSink;
  private readonly hints: OrmHints;
  private readonly shapes = new Map<number, Shape>();
  private readonly callers = new Map<number, Caller>();
  private readonly fields = new Map<number, readonly Field[]>([[-1, NO_FIELDS]]);
  private readonly stacks = new Map<number, Stack>();
  private readonly contexts = new Map<number, Context>();
  /** In microseconds; undefined until the header is read. */
  private origin: number | undefined;
  private number = 0;

  constructor(file: string, sink: TrafficSink, hints: OrmHints) {
    this.file = file;
    this.sink = sink;
    this.hints = hints;
  }

  line(text: string): void {
    this.number++;
    // Trimming drops a byte-order mark.
    const line = parsed(this.number === 1 ? text.trimStart() : text);
    if (line === undefined && text.trim() === '') return;
    if (this.origin === undefined) this.origin = this.header(line);
    else if (this.ended) throw this.damaged('more follows the end. Give captures as separate files, not joined');
    else if (Array.isArray(line) && isExecutionLine(line)) this.sink.execution(this.execution(line));
    else this.record(line);
  }

  /** Refuses a file early, before all of a long first line is read. */
  checkStart(text: string): void {
    if (this.origin === undefined && !HEADER_START.startsWith(text.trimStart().slice(0, HEADER_START.length)))
      throw this.foreign();
  }

  /** What follows the last line break is whole only if it reads as JSON. */
  rest(text: string): void {
    if (parsed(text) !== undefined) this.line(text);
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
    if ((version !== 1 && version !== VERSION) || typeof origin !== 'number') throw this.damaged();
    return origin * 1000;
  }

  private time(micros: number): number {
    return ((this.origin ?? 0) + micros) / 1000;
  }

  private record(line: unknown): void {
    const { data } = record.safeParse(line);
    if (!data) throw this.damaged();
    if (data.kind === 'end') this.ended = true;
    else if (data.kind === 'fields') this.fields.set(data.ref, data.fields);
    else if (data.kind === 'stack') this.stacks.set(data.ref, { path: data.path, frames: data.frames });
    else if (data.kind === 'context') {
      const { process, runtime, request, route, test, origin } = data;
      const stack = data.stack === undefined ? undefined : this.stacks.get(data.stack);
      if (data.stack !== undefined && !stack) throw this.damaged();
      this.contexts.set(data.ref, { process, runtime, request, route, test, origin, stack });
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

  private execution(line: ExecutionLine): Execution {
    const [shapeRef, callerRef, fieldsRef, start, elapsed, duration, transaction, flags, rows, bytes, args, cells] =
      line;
    const shape = this.shapes.get(shapeRef);
    const caller = this.callers.get(callerRef);
    const fields = this.fields.get(fieldsRef);
    const more = line[12] === undefined || line[12] === null ? {} : extras.safeParse(line[12]).data;
    const context = line[13] === undefined ? undefined : this.contexts.get(line[13]);
    if (line[13] !== undefined && !context) throw this.damaged();
    if (!shape || !caller || !fields || !more || (cells.length > 0 && cells.length % fields.length !== 0))
      throw this.damaged();
    return {
      caller,
      shape,
      args: args.every((arg) => typeof arg === 'number')
        ? args
        : args.map((arg) => (typeof arg === 'object' && arg !== null ? arg.map(keyOf) : keyOf(arg))),
      members: more.members,
      values: more.values,
      tags: more.tags ?? NO_TAGS,
      context,
      fields,
      cells: keysOf(cells),
      rows,
      bytes,
      start: this.time(start),
      end: this.time(start + elapsed),
      durationMs: duration / 1000,
      transaction,
      opensRoundTrip: (flags & OPENS_ROUND_TRIP) !== 0,
      leadsRoundTrip: (flags & LEADS_ROUND_TRIP) !== 0,
      pipelined: (flags & PIPELINED) !== 0,
      error: more.error && { original: undefined, ...more.error },
      sequence: 0,
      scope: undefined,
      binding: NO_BINDING,
      position: 0,
      lane: 0,
      rank: 0,
      step: 0,
      visit: 0,
      opensVisit: false,
      settled: false,
    };
  }
}

/** Feeds a capture to `sink`. Returns false if it was cut short, and throws a UserError if it is no capture or damaged. */
export async function readCapture(
  file: string,
  sink: TrafficSink,
  hints: OrmHints,
  onBytes: (bytes: number) => void,
): Promise<boolean> {
  const replay = new Replay(file, sink, hints);
  const decoder = new StringDecoder();
  let rest = '';
  for await (const chunk of chunksOf(file, onBytes)) {
    const lines = decoder.write(chunk).split('\n');
    lines[0] = rest + lines[0];
    replay.checkStart(lines[0]);
    rest = lines.pop() ?? '';
    for (const line of lines) replay.line(line);
  }
  replay.rest(rest);
  return replay.ended;
}
