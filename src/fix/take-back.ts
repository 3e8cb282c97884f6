// Undoes pgsleuth's edits in a file that someone else has changed since.
import { diffLines } from 'diff';

/** The lines from `start` up to `end` became `text`. */
interface Hunk {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

function hunksOf(from: string, to: string): Hunk[] {
  const hunks: Hunk[] = [];
  let line = 0;
  for (const { added, removed, value, count } of diffLines(from, to)) {
    const end = added ? line : line + count;
    if (added || removed) {
      const open = hunks.at(-1)?.end === line ? hunks.pop() : undefined;
      hunks.push({ start: open?.start ?? line, end, text: (open?.text ?? '') + (added ? value : '') });
    }
    line = end;
  }
  return hunks;
}

const overlap = (a: Hunk, b: Hunk) => (a.start < b.end && b.start < a.end) || (a.start === b.start && a.end === b.end);

/**
 * `current` is what someone made of `written`. Gives it without the changes that led from `original` to `written`. Where
 * both changed a line, theirs stays as it is, and the result is not `whole`.
 */
export function takeBack(original: Buffer, written: Buffer, current: Buffer): { bytes: Buffer; whole: boolean } {
  // Read byte for byte, a text of any encoding comes out as it went in.
  const [base = '', ...versions] = [written, original, current].map((it) => it.toString('latin1'));
  const [undoing = [], theirs = []] = versions.map((version) => hunksOf(base, version));
  const free = undoing.filter((hunk) => !theirs.some((it) => overlap(hunk, it)));
  const isUndone = (hunk: Hunk) => theirs.some((it) => overlap(hunk, it) && it.text === hunk.text);
  const lines = base.split(/(?<=\n)/);
  for (const { start, end, text } of [...free, ...theirs].sort((a, b) => b.start - a.start || b.end - a.end))
    lines.splice(start, end - start, text);
  return {
    bytes: Buffer.from(lines.join(''), 'latin1'),
    whole: undoing.every((it) => free.includes(it) || isUndone(it)),
  };
}
