import { copyOf, NO_BYTES } from '../wire/bytes.js';
import { HEADER_BYTES, type MessageHandler } from '../wire/framer.js';
import { bindHeadSize, Frontend, readIsPortal, readName, readParameterKinds, readSql } from '../wire/frontend.js';
import { ProtocolError, type Reader } from '../wire/reader.js';
import type { Context } from './context.js';
import {
  MAX_CONTEXT_BYTES,
  MAX_MESSAGE_BYTES,
  MAX_PENDING_BYTES,
  MAX_PENDING_MESSAGES,
  MESSAGE_HEAD_BYTES,
} from './limits.js';
import { Prepared } from './prepared.js';
import type { SessionSettings } from './session.js';
import type { StatementSink } from './statement.js';

/** Messages up to this size are held whole even when the queue is over its size. */
const SMALL_MESSAGE_BYTES = 256;

/** A hook's message begins with the proxy's mark, which is this and twelve more characters. */
const MARK_START = Buffer.from('pgsleuth/1/');
const MARK_BYTES = MARK_START.length + 12;

const isContext = ({ bytes, at, end }: Reader) =>
  end - at >= MARK_BYTES && MARK_START.compare(bytes, at, at + MARK_START.length) === 0;

/** A message from the app that the server has yet to answer. One class for all types keeps the queue fast. */
export class Request {
  next: Request | undefined;
  /** The statement or portal of a Parse, Describe, Close or Execute. */
  name = '';
  isPortal = false;
  /** The text of a Parse or Query. */
  prepared: Prepared | undefined;
  /** A Bind's body. It is read when answered, as only then are its statement and that one's types certain. */
  body = NO_BYTES;
  /** The size of a Bind, Parse or Query, and how much of it is held here. */
  size = 0;
  held = 0;
  /** The size of the CopyData that followed a Query or Execute. */
  copied = 0;

  constructor(
    readonly type: number,
    readonly time: number,
    /** How many statements had been answered when it was sent. */
    readonly answersBefore: number,
    readonly context: Context | undefined,
  ) {}
}

/** The app's side of a connection: its unanswered messages in order, less those that the server ignores. */
export class Requests implements MessageHandler {
  /** When the bytes now being read were sent. */
  time = 0;
  /** How many statements have been answered. */
  answers = 0;
  /** Syncs taken as ignored by a COPY. If that failed before it read them, they are answered after all. */
  ignoredSyncs = 0;
  private first: Request | undefined;
  private last: Request | undefined;
  private lastRun: Request | undefined;
  private count = 0;
  private bytes = 0;
  private mode: 'normal' | 'skipping' | 'copying' = 'normal';

  private context: Context | undefined;

  constructor(
    private readonly settings: SessionSettings,
    private readonly sink: StatementSink,
  ) {}

  wanted(type: number, size: number): number {
    switch (type) {
      case Frontend.Bind:
      case Frontend.Parse:
      case Frontend.Query:
      case Frontend.Execute:
      case Frontend.Describe:
      case Frontend.Close:
        return size <= MAX_MESSAGE_BYTES ? size : MESSAGE_HEAD_BYTES;
      case Frontend.CopyData:
        return this.mode === 'copying' ? 0 : size <= MAX_CONTEXT_BYTES ? size : MARK_BYTES;
      default:
        return 0;
    }
  }

  message(type: number, body: Reader): void {
    if (type === Frontend.CopyData) {
      if (isContext(body)) this.readContext(body);
      else if (this.lastRun) this.lastRun.copied += HEADER_BYTES + body.size;
    } else if (type === Frontend.CopyDone || type === Frontend.CopyFail) {
      if (this.mode === 'copying') this.mode = 'normal';
      else if (this.mode === 'normal') this.add(Frontend.CopyDone);
    } else if (type === Frontend.Sync) {
      this.sync();
    } else if (this.mode !== 'skipping') {
      if (this.bytes > MAX_PENDING_BYTES && body.size > SMALL_MESSAGE_BYTES) body.whole = false;
      this.read(type, body);
    }
  }

  peek(): Request | undefined {
    return this.first;
  }

  /** The next request that gets an answer. The end of a COPY that never began, or has failed, gets none. */
  take(): Request | undefined {
    while (this.first?.type === Frontend.CopyDone) this.shift();
    return this.shift();
  }

  /** After an error in the extended protocol, the server discards all up to a Sync, sent yet or not. */
  skipToSync(): void {
    while (this.first && this.first.type !== Frontend.Sync) this.shift();
    this.mode = this.first ? 'normal' : 'skipping';
  }

  /** During COPY FROM STDIN the server ignores Sync. */
  beginCopy(): void {
    for (; this.first?.type === Frontend.Sync; this.shift()) this.ignoredSyncs++;
    if (this.first?.type === Frontend.CopyDone) this.shift();
    else this.mode = 'copying';
  }

  /** Messages were missed, and the context may have changed. */
  forgetContext(): void {
    this.context = undefined;
  }

  /** The server is ready, so it neither skips nor copies. */
  resume(): void {
    this.mode = 'normal';
    if (!this.first) this.lastRun = undefined;
  }

  private readContext(body: Reader): void {
    // Some loops show only with their request and stack.
    if (!body.whole) this.sink.lost(1, `a hook's message was larger than ${MAX_CONTEXT_BYTES / 2 ** 10} KiB`);
    const json = body.whole ? body.bytes.toString('utf8', body.at + MARK_BYTES, body.end) : '';
    this.context = this.sink.context?.(json, this.context);
  }

  private sync(): void {
    if (this.mode === 'copying') {
      this.ignoredSyncs++;
    } else {
      this.mode = 'normal';
      this.add(Frontend.Sync);
    }
  }

  /** Flush, Terminate, authentication and unknown messages get no answer that concerns a statement. */
  private read(type: number, body: Reader): void {
    switch (type) {
      case Frontend.Bind:
        this.add(type, body).body = copyOf(body.bytes, body.at, body.whole ? body.end : body.at + bindHeadSize(body));
        break;
      case Frontend.Execute:
        this.lastRun = this.add(type);
        this.lastRun.name = readName(body);
        break;
      case Frontend.Query:
        this.lastRun = this.add(type, body);
        this.lastRun.prepared = new Prepared(readSql(body, this.settings.encoding), []);
        break;
      case Frontend.Parse: {
        const request = this.add(type, body);
        request.name = readName(body);
        request.prepared = new Prepared(readSql(body, this.settings.encoding), readParameterKinds(body));
        break;
      }
      case Frontend.Describe:
      case Frontend.Close: {
        const request = this.add(type);
        request.isPortal = readIsPortal(body);
        request.name = readName(body);
        break;
      }
      case Frontend.FunctionCall:
        this.add(type);
    }
  }

  /** `held` is the body, if the request keeps what it says. */
  private add(type: number, held?: Reader): Request {
    if (this.count >= MAX_PENDING_MESSAGES)
      throw new ProtocolError(`more than ${MAX_PENDING_MESSAGES.toLocaleString('en-US')} messages awaited an answer`);
    const request = new Request(type, this.time, this.answers, this.context);
    if (held) request.size = held.size;
    if (held?.whole) request.held = held.size;
    if (this.last) this.last.next = request;
    else this.first = request;
    this.last = request;
    this.count++;
    this.bytes += request.held;
    return request;
  }

  private shift(): Request | undefined {
    const request = this.first;
    if (!request) return undefined;
    this.first = request.next;
    request.next = undefined;
    if (!this.first) this.last = undefined;
    this.count--;
    this.bytes -= request.held;
    return request;
  }
}
