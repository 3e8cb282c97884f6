// The relay's side of analysis: it copies traffic into batches for the analysis thread, and slows or drops it when that
// thread falls behind.
import type { Tap } from '../proxy/tap.js';
import { CLOSE, FROM_CLIENT, FROM_SERVER, GAP, OPEN, RECORD_HEAD, UNIT_ENDS, writeHead } from './batch.js';
import { now } from './clock.js';
import { BACKLOG_BYTES, BATCH_BYTES, BATCH_MS, HURRIED_BATCH_MS, HURRIED_FOR_MS, MAX_BACKLOG_BYTES } from './limits.js';
import { FELL_BEHIND, type ToWorker } from './messages.js';
import type { EngineOptions } from './options.js';

const NOTHING = Buffer.alloc(0);
const SPARE_BUFFERS = 8;

const READY_FOR_QUERY = Buffer.from('Z\0\0\0\x05');
const endsRoundTrip = (bytes: Buffer) => bytes.length >= 6 && READY_FOR_QUERY.equals(bytes.subarray(-6, -1));

export class BatchingTap implements Tap {
  congested = false;
  private readonly send: (message: ToWorker) => void;
  private readonly overload: EngineOptions['overload'];
  /** The open connections' start-up packets, for a restarted thread. */
  private readonly startups = new Map<number, Buffer>();
  /** Connections whose bytes were dropped, and how many round trips ended in those bytes. */
  private readonly broken = new Set<number>();
  private missed = 0;
  private readonly spares: ArrayBuffer[] = [];
  private bytes = new Uint8Array(BATCH_BYTES);
  private view = new DataView(this.bytes.buffer);
  private length = 0;
  private backlog = 0;
  private hurriedUntil = 0;
  private timer: NodeJS.Timeout | undefined;
  private waiting: (() => void)[] = [];

  constructor(overload: EngineOptions['overload'], send: (message: ToWorker) => void) {
    this.overload = overload;
    this.send = send;
  }

  open(connection: number, startup: Buffer): void {
    this.startups.set(connection, Buffer.from(startup));
    this.hurriedUntil = now() + HURRIED_FOR_MS;
    this.sendBatch();
    if (this.isDropping()) this.broken.add(connection);
    else this.append(OPEN, connection, startup);
  }

  fromClient(connection: number, bytes: Buffer): void {
    if (this.isDropping()) this.broken.add(connection);
    else this.append(FROM_CLIENT, connection, bytes);
  }

  fromServer(connection: number, bytes: Buffer): void {
    if (!this.isDropping()) this.append(FROM_SERVER, connection, bytes);
    else {
      this.broken.add(connection);
      if (endsRoundTrip(bytes)) this.missed++;
    }
  }

  close(connection: number): void {
    this.startups.delete(connection);
    if (this.isDropping()) this.broken.add(connection);
    else this.append(CLOSE, connection, NOTHING);
  }

  unitsEnded(lines: Buffer): void {
    if (!this.isDropping()) this.append(UNIT_ENDS, 0, lines);
  }

  onDrain(listener: () => void): void {
    this.waiting.push(listener);
  }

  /** Sends the current batch, so that the next message arrives after all traffic so far. */
  flush(): void {
    this.reportLoss();
    this.sendBatch();
  }

  /** The analysis thread is done with a batch. */
  done(buffer: ArrayBuffer): void {
    const dropping = this.isDropping();
    this.backlog -= buffer.byteLength;
    if (buffer.byteLength === BATCH_BYTES && this.spares.length < SPARE_BUFFERS) this.spares.push(buffer);
    if (dropping && !this.isDropping()) this.reportLoss();
    if (this.congested && this.backlog <= BACKLOG_BYTES / 2) this.release();
  }

  /** A new analysis thread knows nothing, and joins every connection midway. */
  restart(): void {
    this.backlog = 0;
    this.length = 0;
    for (const connection of this.startups.keys()) this.broken.add(connection);
    this.reportLoss();
    this.release();
  }

  private isDropping(): boolean {
    return this.backlog > MAX_BACKLOG_BYTES && this.overload === 'shed';
  }

  private reportLoss(): void {
    const broken = [...this.broken];
    this.broken.clear();
    for (const connection of broken) {
      // The start-up packet lets the thread decode a connection whose opening it missed.
      const startup = this.startups.get(connection);
      this.append(GAP, connection, startup ?? NOTHING);
      if (!startup) this.append(CLOSE, connection, NOTHING);
    }
    if (this.missed > 0) this.send({ kind: 'lost', count: this.missed, reason: FELL_BEHIND });
    this.missed = 0;
  }

  private release(): void {
    this.congested = false;
    for (const listener of this.waiting.splice(0)) listener();
  }

  private append(kind: number, connection: number, bytes: Buffer): void {
    const size = RECORD_HEAD + bytes.length;
    if (this.length + size > this.bytes.length) {
      this.sendBatch();
      if (size > this.bytes.length) this.use(new ArrayBuffer(size));
    }
    const time = now();
    writeHead(this.view, this.length, kind, connection, time, bytes.length);
    this.bytes.set(bytes, this.length + RECORD_HEAD);
    this.length += size;
    this.timer ??= setTimeout(() => this.sendBatch(), time < this.hurriedUntil ? HURRIED_BATCH_MS : BATCH_MS).unref();
  }

  private sendBatch(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { length } = this;
    if (length === 0) return;
    // A mostly empty batch is sent as a smaller copy, so that the backlog takes no more memory than the traffic.
    const whole = length > BATCH_BYTES / 2;
    const buffer = whole ? this.bytes.buffer : this.bytes.buffer.slice(0, length);
    if (whole) this.use(this.spares.pop() ?? new ArrayBuffer(BATCH_BYTES));
    this.length = 0;
    this.backlog += buffer.byteLength;
    const behind = this.backlog > BACKLOG_BYTES;
    if (behind && this.overload === 'slow') this.congested = true;
    this.send({ kind: 'batch', buffer, length, shed: behind && this.overload === 'shed' });
  }

  private use(buffer: ArrayBuffer): void {
    this.bytes = new Uint8Array(buffer);
    this.view = new DataView(buffer);
  }
}
