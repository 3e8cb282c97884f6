// Writes traffic to a capture, with every key replaced by a keyed hash.
import { createCipheriv, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import type { Execution } from '../executions/execution.js';
import type { TrafficEvent, TrafficSink } from '../executions/traffic.js';
import type { OrmHints } from '../report/orm-votes.js';
import { NO_TAGS } from '../sql/tags.js';
import type { Context } from '../statements/context.js';
import {
  type CaptureFile,
  type ExecutionLine,
  type Extras,
  type HashedKey,
  LEADS_ROUND_TRIP,
  OPENS_ROUND_TRIP,
  PIPELINED,
  packed,
  REFS,
  type ShapeDefinition,
  STREAMED,
} from './format.js';

const WRITE_SIZE = 256 * 1024;
const BLOCK = 16;

/** Streams traffic to a file that already has its header. After a failed write it stops, which leaves the file cut short. */
export class CaptureWriter implements TrafficSink {
  problem: string | undefined;
  private readonly file: CaptureFile;
  private readonly hints: OrmHints;
  private readonly withValues: boolean;
  /** AES as a keyed hash, one block for each key. The secret is never stored, so no guess at a value can be checked. */
  private readonly cipher = createCipheriv('aes-128-ecb', randomBytes(BLOCK), null).setAutoPadding(false);
  private readonly serials = new WeakMap<object, number>();
  private serial = 0;
  private pending = '';

  constructor(file: CaptureFile, hints: OrmHints, withValues: boolean) {
    this.file = file;
    this.hints = hints;
    this.withValues = withValues;
  }

  execution(execution: Execution): void {
    if (this.problem) return;
    const { shape, caller, fields, start, end, args, cells } = execution;
    const tokens = this.hashed(args.flat());
    let used = 0;
    const line: ExecutionLine = [
      this.ref(
        'shape',
        shape,
        (): ShapeDefinition => ({
          text: shape.text,
          unparsed: shape.kind === 'unparsed' || undefined,
          orm: this.hints.get(shape),
        }),
      ),
      this.ref('caller', caller, () => ({ ...caller, connectedAt: this.micros(caller.connectedAt) })),
      fields.length === 0 ? -1 : this.ref('fields', fields, () => ({ fields })),
      this.micros(start),
      this.micros(end) - this.micros(start),
      Math.round(execution.durationMs * 1000),
      execution.transaction,
      (execution.opensRoundTrip ? OPENS_ROUND_TRIP : 0) |
        (execution.leadsRoundTrip ? LEADS_ROUND_TRIP : 0) |
        (execution.pipelined ? PIPELINED : 0) |
        (execution.streamed ? STREAMED : 0),
      execution.rows,
      execution.bytes,
      args.map((arg) => (typeof arg === 'number' ? (tokens[used++] ?? null) : arg.map(() => tokens[used++] ?? null))),
      this.hashed(cells),
    ];
    const extras = this.extrasOf(execution);
    const { context } = execution;
    if (context) this.write([...line, extras ?? null, this.contextRef(context)]);
    else this.write(extras ? [...line, extras] : line);
  }

  event(event: TrafficEvent): void {
    this.write(event);
  }

  flush(): void {
    try {
      if (this.pending !== '' && !this.problem)
        writeFileSync(this.file.descriptor, packed(this.pending, this.file.gzip));
    } catch (error) {
      this.problem = `The capture was cut short: ${error instanceof Error ? error.message : 'it could not be written'}.`;
    }
    this.pending = '';
  }

  end(): void {
    this.write({ kind: 'end' });
    this.flush();
  }

  private write(record: object): void {
    this.pending += `${JSON.stringify(record)}\n`;
    if (this.pending.length >= WRITE_SIZE) this.flush();
  }

  private micros(time: number): number {
    return Math.round(time * 1000) - this.file.origin * 1000;
  }

  /** The ref of a value. Its definition is written first if it is new, or if its ref has been reused since. */
  private ref(kind: string, value: object, define: () => object): number {
    let serial = this.serials.get(value);
    // The margin keeps one execution's five refs from overwriting each other.
    if (serial === undefined || this.serial - serial >= REFS - 5) {
      serial = ++this.serial;
      this.serials.set(value, serial);
      this.write({ kind, ref: serial % REFS, ...define() });
    }
    return serial % REFS;
  }

  private contextRef(context: Context): number {
    const { stack } = context;
    return this.ref('context', context, () => ({
      ...context,
      origin: undefined,
      stack: stack && this.ref('stack', stack, () => ({ path: stack.path, frames: stack.sent })),
    }));
  }

  private hashed(keys: readonly number[]): HashedKey[] {
    if (keys.length === 0) return [];
    const blocks = Buffer.allocUnsafe(keys.length * BLOCK).fill(0);
    for (const [at, key] of keys.entries()) blocks.writeDoubleLE(key + 0, at * BLOCK);
    const hashes = this.cipher.update(blocks);
    return keys.map((key, at) => (Number.isNaN(key) ? null : hashes.readUIntLE(at * BLOCK, 6)));
  }

  private extrasOf({ tags, error, values, members }: Execution): Extras | undefined {
    const shown = this.withValues && values?.length ? values : undefined;
    if (tags === NO_TAGS && !error && !shown && !members) return undefined;
    return {
      tags: tags === NO_TAGS ? undefined : tags,
      error: error && (this.withValues ? error : { ...error, original: undefined }),
      values: shown,
      members: members && this.hashed(members).map((hash, at) => (at % 3 === 0 ? members[at] : hash) ?? 0),
    };
  }
}
