import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { type Logger, pino } from 'pino';
import type { Execution } from '../executions/execution.js';
import { remembered } from '../executions/lists.js';
import { sourceOf } from '../places/lines.js';
import type { Shape } from '../sql/shape.js';
import { shownSql } from '../sql/shown.js';
import { NO_TAGS } from '../sql/tags.js';
import { MAX_LOG_BACKLOG } from '../views/limits.js';
import { errorOf } from '../views/log-entry.js';

const WRITE_SIZE = 32_000;
const CLOSE_TIMEOUT_MS = 1_000;

/** One pino line for each statement. A log that cannot be written is given up, and never holds up analysis. */
export class QueryLog {
  private readonly destination: ReturnType<typeof pino.destination>;
  private readonly root: Logger;
  /** A child logger holds its shape's text ready serialised. */
  private readonly loggers = new WeakMap<Shape, Logger>();
  private readonly withValues: boolean;
  private failure: string | undefined;
  /** Lines not yet handed on. The destination copies all that it holds at every write, so it gets them in bulk. */
  private gathered = '';
  private gatheredLines = 0;
  private lines = 0;
  private missing = 0;

  constructor(descriptor: number, withValues: boolean) {
    this.withValues = withValues;
    // A reader may stall, and analysis must not wait for it.
    const stats = fstatSync(descriptor);
    const sync = !stats.isFIFO() && !stats.isSocket() && !isatty(descriptor);
    this.destination = pino.destination({
      dest: descriptor,
      sync,
      // Without one, its flush does not wait.
      minLength: 1,
      maxLength: MAX_LOG_BACKLOG,
      maxWrite: 2 * WRITE_SIZE,
    });
    this.destination.on('error', (error: NodeJS.ErrnoException) => {
      this.failure ??= error.code === 'EPIPE' ? 'its reader has gone' : error.message;
    });
    this.destination.on('drop', () => {
      this.missing += this.gatheredLines;
    });
    this.root = pino({ base: undefined, timestamp: false }, { write: (line) => this.gather(line) });
  }

  /** Why lines are missing, if any are. */
  get problem(): string | undefined {
    if (this.failure)
      return `The query log stopped after about ${this.lines} lines: ${this.failure}. Analysis goes on.`;
    return this.missing > 0
      ? `The query log's reader is too slow, and ${this.missing} lines were left out.`
      : undefined;
  }

  write(execution: Execution): void {
    if (this.failure) return;
    const { shape, caller, tags, context, error, durationMs, rows, bytes, transaction } = execution;
    const { database, connection } = caller;
    const line: Record<string, unknown> = {
      time: Math.floor(execution.start),
      durationMs,
      rows,
      bytes,
      database,
      connection,
      transaction,
    };
    if (tags !== NO_TAGS) line.tags = tags;
    if (context)
      line.context = {
        request: context.unit?.kind === 'request' ? context.unit.id : undefined,
        unit: context.unit?.id,
        route: context.route,
        test: context.test?.name,
        origin: context.origin,
        library: context.library,
        source: sourceOf(execution),
      };
    if (this.withValues) line.values = execution.values;
    if (error) line.error = errorOf(execution, this.withValues);
    this.lines++;
    this.loggerFor(shape)[error ? 'warn' : 'info'](line);
  }

  /** Starts to write what has gathered. */
  flush(): void {
    if (this.gatheredLines > 0 && !this.failure) this.destination.write(this.gathered);
    this.gathered = '';
    this.gatheredLines = 0;
  }

  private gather(line: string): void {
    this.gathered += line;
    this.gatheredLines++;
    if (this.gathered.length >= WRITE_SIZE) this.flush();
  }

  private loggerFor(shape: Shape): Logger {
    const unparsed = shape.kind === 'unparsed' || undefined;
    return remembered(this.loggers, shape, () =>
      this.root.child({ shapeId: shape.id, shape: shownSql(shape.text), unparsed }),
    );
  }

  /** Resolves when what was logged is written, or cannot be for now. */
  drain(): Promise<void> {
    this.flush();
    if (this.failure) return Promise.resolve();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, CLOSE_TIMEOUT_MS);
      this.destination.flush(() => resolve(clearTimeout(timer)));
    });
  }
}
