import { size } from '../formats/text.js';

interface ProgressStream {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

/** Silent on short work. A terminal gets one line that is redrawn, and a CI log a line every few seconds. */
export function showProgress(stream: ProgressStream, now = () => performance.now()) {
  let due = now() + 1000;
  let drawn = false;
  return {
    update(done: number, total: number): void {
      if (now() < due) return;
      due = now() + (stream.isTTY ? 100 : 5000);
      // A pipe has no size.
      const line = `Analysing: ${done > total ? `${size(done)} so far` : `${Math.floor((done / Math.max(total, 1)) * 100)}% of ${size(total)}`}`;
      stream.write(stream.isTTY ? `\r${line}` : `${line}\n`);
      drawn = true;
    },
    clear(): void {
      if (drawn && stream.isTTY) stream.write('\r\x1b[K');
    },
  };
}
