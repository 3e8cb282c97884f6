// Splits chunks of bytes into lines.

const LINE_FEED = 0x0a;

export interface LineSink {
  line(bytes: Buffer, from: number, to: number): void;
  /** Called after each chunk, with the pieces of the line that has not ended yet. */
  unfinished?(pieces: readonly Buffer[]): void;
}

/** Passes on each line without copying it, and returns what follows the last line break. */
export async function splitLines(chunks: AsyncIterable<Buffer>, sink: LineSink): Promise<Buffer> {
  let rest: Buffer[] = [];
  for await (const chunk of chunks) {
    let from = 0;
    for (let to = chunk.indexOf(LINE_FEED); to >= 0; to = chunk.indexOf(LINE_FEED, from)) {
      if (from > 0) sink.line(chunk, from, to);
      else {
        const line = Buffer.concat([...rest, chunk.subarray(0, to)]);
        sink.line(line, 0, line.length);
        rest = [];
      }
      from = to + 1;
    }
    rest.push(chunk.subarray(from));
    sink.unfinished?.(rest);
  }
  return Buffer.concat(rest);
}
