import { int16At, int32At, NO_BYTES } from './bytes.js';

/** Traffic that breaks the protocol. The message never quotes the traffic. */
export class ProtocolError extends Error {}

/** A bounds-checked cursor over a message's body. One is reused for many messages. */
export class Reader {
  bytes = NO_BYTES;
  at = 0;
  end = 0;
  /** The size of the whole body, of which only the head may be here. */
  size = 0;
  /** False if the body was cut to its head. */
  whole = true;

  open(bytes: Buffer, from: number, to: number, size = to - from): this {
    this.bytes = bytes;
    this.at = from;
    this.end = to;
    this.size = size;
    this.whole = size === to - from;
    return this;
  }

  /** Steps over `count` bytes, and returns where they start. */
  skip(count: number): number {
    const from = this.at;
    if (count < 0 || count > this.end - from) throw new ProtocolError('a field runs past the end of its message');
    this.at = from + count;
    return from;
  }

  byte(): number {
    return this.bytes[this.skip(1)] as number;
  }

  uint16(): number {
    return int16At(this.bytes, this.skip(2)) & 0xffff;
  }

  int32(): number {
    return int32At(this.bytes, this.skip(4));
  }

  /** Steps over a string and its final zero, and returns where it starts. It ends at `at - 1`. */
  skipString(): number {
    const { bytes, end } = this;
    const near = Math.min(end, this.at + 64);
    let zero = this.at;
    while (zero < near && bytes[zero] !== 0) zero++;
    if (zero === near && near < end) zero = bytes.indexOf(0, zero);
    if (zero < 0 || zero >= end) throw new ProtocolError('a string has no end');
    return this.skip(zero + 1 - this.at);
  }

  finish(): void {
    if (this.at !== this.end) throw new ProtocolError('a message is longer than its fields');
  }
}
