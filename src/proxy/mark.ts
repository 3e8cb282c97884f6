// How hooks know the proxy, and how what they tell it is kept from the server. See src/hooks/README.md.
import { randomBytes } from 'node:crypto';
import { Writer } from 'pg-protocol/dist/buffer-writer.js';

const HEADER_BYTES = 5;
const NOTHING = Buffer.alloc(0);
const [PARAMETER_STATUS, READY_FOR_QUERY, COPY_DATA] = Buffer.from('SZd');

/** Its random part keeps the data of a COPY from ever being taken for a hook's message. */
export const newMark = () => `pgsleuth/1/${randomBytes(6).toString('hex')}`;

/** Gives the bytes to send on in place of a chunk, which may be cut anywhere. */
export type Rewriter = (chunk: Buffer) => Buffer;

/** The size of the message at `at`. One that cannot be right never ends, so that the rest passes untouched. */
function sizeAt(bytes: Buffer, at: number): number {
  const length = bytes.readInt32BE(at + 1);
  return length < 4 ? Number.POSITIVE_INFINITY : length + 1;
}

/** Adds the mark to what the server says after a login. */
export function announcing(mark: string): Rewriter {
  let status: Buffer | undefined = new Writer().addCString('pgsleuth').addCString(mark).flush(PARAMETER_STATUS);
  let header = NOTHING;
  let remaining = 0;
  return (chunk) => {
    for (let at = 0; status && at < chunk.length; ) {
      if (remaining > 0) {
        const step = Math.min(remaining, chunk.length - at);
        at += step;
        remaining -= step;
      } else if (header.length === 0 && (chunk[at] === PARAMETER_STATUS || chunk[at] === READY_FOR_QUERY)) {
        const marked = Buffer.concat([chunk.subarray(0, at), status, chunk.subarray(at)]);
        status = undefined;
        return marked;
      } else {
        header = Buffer.concat([header, chunk.subarray(at, ++at)]);
        if (header.length < HEADER_BYTES) continue;
        remaining = sizeAt(header, 0) - HEADER_BYTES;
        header = NOTHING;
      }
    }
    return chunk;
  };
}

/** Takes hooks' messages out of what the app sends. Postgres would ignore them, but a pooler or a look-alike may not. */
export function withoutContext(mark: string): Rewriter {
  const prefix = Buffer.from(mark);
  const telling = HEADER_BYTES + prefix.length;
  /** The start of a message that is too short to tell. The server could do nothing with it yet. */
  let held = NOTHING;
  let remaining = 0;
  let dropping = false;
  return (chunk) => {
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    held = NOTHING;
    let passed: Buffer[] | undefined;
    let from = 0;
    let at = 0;
    while (at < bytes.length) {
      if (remaining === 0) {
        const left = bytes.length - at;
        const size = left < HEADER_BYTES ? 0 : sizeAt(bytes, at);
        const mayBeContext = bytes[at] === COPY_DATA && size >= telling && size < Number.POSITIVE_INFINITY;
        if (size === 0 || (mayBeContext && left < telling)) {
          held = Buffer.from(bytes.subarray(at));
          break;
        }
        remaining = size;
        dropping =
          mayBeContext &&
          bytes[at + HEADER_BYTES] === prefix[0] &&
          prefix.compare(bytes, at + HEADER_BYTES, at + telling) === 0;
      }
      const step = Math.min(remaining, bytes.length - at);
      if (dropping) {
        if (at > from) passed = [...(passed ?? []), bytes.subarray(from, at)];
        from = at + step;
      }
      at += step;
      remaining -= step;
    }
    const last = from === 0 && at === bytes.length ? bytes : bytes.subarray(from, at);
    return passed ? Buffer.concat([...passed, last]) : last;
  };
}
