import { readDataRow } from '../wire/backend.js';
import type { Encoding } from '../wire/encoding.js';
import { HEADER_BYTES } from '../wire/framer.js';
import type { BoundValues } from '../wire/frontend.js';
import { type Key, NO_KEY } from '../wire/key.js';
import type { Reader } from '../wire/reader.js';
import { ALL_TEXT, type Formats } from '../wire/types.js';
import type { RowLayout } from './description.js';
import { MAX_CELLS, MAX_ROWS } from './limits.js';
import type { Prepared } from './prepared.js';
import type { Request } from './requests.js';
import type { Session, Statement } from './statement.js';

const NO_CELLS: readonly Key[] = [];

export const NO_BINDING: BoundValues = { args: [], shownArgs: [], resultFormats: ALL_TEXT };

/** A statement with its values, ready to run. */
export class Portal {
  description: RowLayout;
  resultFormats: Formats | undefined;
  /** Set while the portal is suspended. */
  execution: Running | undefined;
  /** True once it has run to its end. */
  finished = false;
  /** True if its Bind was too large to read. */
  argsUnread = false;

  constructor(
    readonly name: string,
    readonly prepared: Prepared,
    readonly binding: BoundValues = NO_BINDING,
    /** Why its text is not known, if the decoder may have missed or forgotten it. */
    readonly missed: string | undefined = undefined,
  ) {
    this.description = prepared.description;
    this.resultFormats = binding.resultFormats;
  }

  /** Takes a description of the portal itself, which has the real formats. */
  describe(description: RowLayout): void {
    this.description = description;
    this.resultFormats = description.formats;
  }
}

/** A statement whose answer has begun. A suspended portal has one for all its Executes. */
export class Running {
  rows = 0;
  bytes = 0;
  streamed = false;
  private cells: Key[] | undefined;
  private readonly members: Key[] = [];
  private rememberedRows = 0;
  private end = 0;
  private durationMs = 0;

  constructor(
    readonly portal: Portal,
    private readonly request: Request,
    private readonly session: Session,
    private readonly part: number,
    private readonly opensRoundTrip: boolean,
    private readonly pipelined: boolean,
  ) {}

  addRow(body: Reader, encoding: Encoding, remember: boolean): void {
    const { description, resultFormats } = this.portal;
    // The remembered rows are always the first ones, so that analysis can tell when some are missing.
    if (remember && body.whole && this.rememberedRows === this.rows && this.rows < MAX_ROWS) {
      if ((this.rows + 1) * description.kinds.length <= MAX_CELLS) {
        this.cells ??= emptyDoubles();
        readDataRow(body, description.kinds, resultFormats, encoding, this.cells, this.members);
        this.rememberedRows++;
      }
    }
    this.rows++;
    this.bytes += HEADER_BYTES + body.size;
  }

  /** Adds the time of one answer, so that the app's pauses between fetches do not count. */
  addTime(from: number, to: number): void {
    this.durationMs += Math.max(to - from, 0);
    this.end = to;
  }

  toStatement(transaction: number, error: Statement['error']): Statement {
    const { portal } = this;
    return {
      session: this.session,
      sql: portal.prepared.sql,
      part: this.part,
      context: this.request.context,
      args: portal.binding.args,
      shownArgs: portal.binding.shownArgs,
      argsUnread: portal.argsUnread,
      fields: portal.description.fields,
      cells: this.cells ?? NO_CELLS,
      members: this.members.length > 0 ? this.members : undefined,
      rows: this.rows,
      bytes: this.bytes,
      start: this.request.time,
      end: this.end,
      durationMs: this.durationMs,
      transaction,
      opensRoundTrip: this.opensRoundTrip,
      pipelined: this.pipelined,
      streamed: this.streamed,
      error,
    };
  }
}

/** V8 keeps an array unboxed doubles once it has held one, so code that reads cells meets one layout. */
function emptyDoubles(): Key[] {
  const cells = [NO_KEY];
  cells.pop();
  return cells;
}
