// Compares what a command printed. Where it prints what the app answered, that shows whether the app read the same.
import { stripVTControlCharacters } from 'node:util';

/** A build tool's or a logger's line, which differs once anything is compiled again, and SQL that an ORM echoes. */
const NOT_THE_APPS = [
  /^\W{0,2}(?:\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d|^\W{0,2}(?:TRACE|DEBUG|INFO|WARN|WARNING)\b|^[DIW], \[/,
  /^(?:> Task |BUILD SUCCESS|\d+ actionable task)/,
  /^Hibernate:|\b(?:SELECT|select)\s.*\b(?:FROM|from)\s|^\s*(?:SELECT|FROM|WHERE|ORDER BY|LIMIT|(?:LEFT |INNER )?JOIN)\s/,
];

/** Clocks, timings, and line numbers, which an edit shifts. */
const VARIES =
  /\d\d:\d\d:\d\d(?:[.,]\d+)?|\b\d+(?:[.,]\d+)? ?(?:[mµun]?s|sec(?:ond)?s?)\b|(?<=\.(?:py|rb|java|kt|php|[cm]?[jt]s)(?::|", line ))\d+/g;

function linesOf(output: string): string[] {
  // Hibernate lays its statements out on indented lines.
  const lines = stripVTControlCharacters(output)
    .replace(/^Hibernate:.*(?:\r?\n[ \t].*)*/gm, 'Hibernate:')
    .split(/\r?\n/);
  return lines.filter((line) => !NOT_THE_APPS.some((it) => it.test(line))).map((line) => line.replace(VARIES, '#'));
}

/** Those of `lines` that `others` has too, as often as it has them. */
function split(lines: readonly string[], others: readonly string[]) {
  const left = new Map<string, number>();
  for (const line of others) left.set(line, (left.get(line) ?? 0) + 1);
  const [shared, missing] = [[] as string[], [] as string[]];
  for (const line of lines) {
    const count = left.get(line) ?? 0;
    left.set(line, count - 1);
    (count > 0 ? shared : missing).push(line);
  }
  return { shared, missing };
}

/** What two runs of the same code both printed, and so a third must print too. */
export class SteadyOutput {
  private readonly lines: readonly string[];
  private readonly isWhole: boolean;

  /** A test runner's report says little of the app, and much that varies by chance. It counts only if nothing in it varied. */
  constructor(first: string, second: string, ranTests: boolean) {
    const [a, b] = [linesOf(first), linesOf(second)];
    const counts = !ranTests || first === second;
    this.isWhole = counts && a.join('\n') === b.join('\n');
    this.lines = counts ? split(b, a).shared : [];
  }

  /** The first line that is gone or different, with what stands in its place if that is known. */
  difference(output: string): { readonly was: string; readonly now?: string } | undefined {
    const now = linesOf(output);
    if (!this.isWhole) {
      const [was] = split(this.lines, now).missing;
      return was === undefined ? undefined : { was };
    }
    const at = (now.length > this.lines.length ? now : this.lines).findIndex((_, at) => now[at] !== this.lines[at]);
    if (at < 0) return undefined;
    const [was, is] = [this.lines[at] ?? '', now[at] ?? ''];
    const column = [...was.split(''), ''].findIndex((character, at) => character !== is[at]);
    const from = Math.max(0, column - 20);
    return { was: was.slice(from, from + 60), now: is.slice(from, from + 60) };
  }
}
