import type { Style } from './style.js';
import { printable, printableLines } from './text.js';

/** A cure's diff for a terminal, with `file:line` in place of each hunk's headers. */
export function diffLines(diff: string, { paint }: Pick<Style, 'paint'>): string[] {
  return diff.split(/^--- (?:"?a\/.*|\/dev\/null)\n\+\+\+ "?b\//m).flatMap((part) => {
    const [file = '', ...lines] = part.trimEnd().split('\n');
    return lines.map((line) => {
      const [, start] = /^@@ -\d+(?:,\d+)? \+(\d+)/.exec(line) ?? [];
      if (start) return paint('dim', printable(`${file}:${start}`));
      return paint(line.startsWith('-') ? 'red' : 'green', printableLines(line).join(' '));
    });
  });
}
