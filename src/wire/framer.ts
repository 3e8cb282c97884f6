import { int32At, NO_BYTES } from './bytes.js';
import { ProtocolError, Reader } from './reader.js';

/** A type byte and a length. */
export const HEADER_BYTES = 5;

export interface MessageHandler {
  /** How many leading bytes of a body of `size` bytes are wanted. The rest is never buffered. */
  wanted(type: number, size: number): number;
  /** Called when the whole message has passed. `body` is valid only during the call. */
  message(type: number, body: Reader): void;
}

/** Cuts one direction of a session into messages. A message that lies within one chunk is not copied. */
export class Framer {
  private readonly body = new Reader();
  private readonly header = Buffer.alloc(HEADER_BYTES);
  private headerSeen = 0;
  // The message that spans chunks, once its header is complete.
  private size = 0;
  private wanted = 0;
  private seen = 0;
  private kept = NO_BYTES;

  constructor(private readonly handler: MessageHandler) {}

  /** Throws ProtocolError for an impossible length, and whatever the handler throws. */
  push(bytes: Buffer, from: number, to: number): void {
    let at = this.headerSeen > 0 ? this.continueMessage(bytes, from, to) : from;
    while (to - at >= HEADER_BYTES) {
      const size = bodySize(bytes, at);
      const start = at + HEADER_BYTES;
      if (size > to - start) break;
      const type = bytes[at] as number;
      this.handler.message(type, this.body.open(bytes, start, start + this.handler.wanted(type, size), size));
      at = start + size;
    }
    if (at < to) this.continueMessage(bytes, at, to);
    // An idle connection must not keep the last chunk alive.
    this.body.bytes = NO_BYTES;
  }

  /** Takes the next byte for the start of a message. */
  reset(): void {
    this.headerSeen = 0;
    this.seen = 0;
    this.kept = NO_BYTES;
    this.body.bytes = NO_BYTES;
  }

  /** Adds to the message that spans chunks, and returns where it stopped. */
  private continueMessage(bytes: Buffer, from: number, to: number): number {
    let at = from;
    if (this.headerSeen < HEADER_BYTES) {
      while (this.headerSeen < HEADER_BYTES && at < to) this.header[this.headerSeen++] = bytes[at++] as number;
      if (this.headerSeen < HEADER_BYTES) return at;
      this.size = bodySize(this.header, 0);
      this.wanted = this.handler.wanted(this.header[0] as number, this.size);
    }
    const count = Math.min(this.size - this.seen, to - at);
    if (this.seen < this.wanted) this.keep(bytes, at, Math.min(count, this.wanted - this.seen));
    this.seen += count;
    if (this.seen === this.size) {
      const { kept } = this;
      this.reset();
      this.handler.message(this.header[0] as number, this.body.open(kept, 0, this.wanted, this.size));
    }
    return at + count;
  }

  /** Grows with the bytes that arrive, so that a length alone reserves no memory. */
  private keep(bytes: Buffer, from: number, count: number): void {
    const needed = this.seen + count;
    if (needed > this.kept.length) {
      const larger = Buffer.allocUnsafe(Math.min(this.wanted, Math.max(1024, needed * 4)));
      this.kept.copy(larger, 0, 0, this.seen);
      this.kept = larger;
    }
    bytes.copy(this.kept, this.seen, from, from + count);
  }
}

function bodySize(bytes: Buffer, header: number): number {
  const length = int32At(bytes, header + 1);
  if (length < 4) throw new ProtocolError('a message has an impossible length');
  return length - 4;
}
