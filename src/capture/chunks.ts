// Reads a capture file or a pipe in chunks, and unpacks it if it is gzipped.
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { UserError } from '../user-error.js';

const CHUNK_BYTES = 1024 * 1024;
/** No JSON text begins with this byte. */
const GZIP_FIRST_BYTE = 0x1f;

/** `onBytes` is given the size of each chunk as stored, before unpacking. */
export async function* chunksOf(
  file: string,
  onBytes: (bytes: number) => void,
  start?: number,
): AsyncGenerator<Buffer> {
  const stream = createReadStream(file, { highWaterMark: CHUNK_BYTES, start });
  const source: AsyncIterator<Buffer> = stream[Symbol.asyncIterator]();
  const first = await source.next();
  async function* stored(): AsyncGenerator<Buffer> {
    for (let chunk = first; !chunk.done; chunk = await source.next()) {
      onBytes(chunk.value.length);
      yield chunk.value;
    }
  }
  try {
    if (first.done || first.value[0] !== GZIP_FIRST_BYTE) return yield* stored();
    // A file that was cut short gives what it holds.
    const unpacked = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: CHUNK_BYTES });
    yield* pipeline(Readable.from(stored()), unpacked, () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith('Z_')
      ? new UserError(`${file} is damaged: gzip says "${message}". Record the run again.`)
      : error;
  } finally {
    stream.destroy();
  }
}
