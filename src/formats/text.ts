export function size(bytes: number): string {
  if (bytes < 1e3) return `${bytes} B`;
  if (bytes < 999_950) return `${(bytes / 1e3).toFixed(1)} kB`;
  return bytes < 999_950_000 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

export function duration(ms: number): string {
  if (ms < 10) return `${Number(ms.toFixed(ms < 0.1 ? 3 : 1))} ms`;
  return ms < 999.5 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

/**
 * CI runners obey `##[error]`, `##vso[` and `##teamcity[` anywhere in a line, and `::error::` at its start. A visible
 * mark breaks each, as an invisible one may be stripped on the way. A cast at the start of a line of SQL is no command.
 */
const withoutCommands = (line: string) =>
  line.replace(/##(?=\w*\[)/g, '#\\#').replace(/^(\s*)::(?=[\w-]+(?: .*)?::)/, '$1:\\:');

/** One line with nothing that a terminal or a CI runner would act on, that reorders text, or that XML forbids. */
export const printable = (text: string) =>
  withoutCommands(
    text.replace(/[\t\r\n\u2028\u2029]+/g, ' ').replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\ufffe\uffff]/gu, '\ufffd'),
  );

export const printableLines = (text: string) => text.replaceAll('\t', '  ').split(/\r?\n/).map(printable);

/** Cuts the middle out, as both ends of a statement or a test's name tell the most. */
export function shorten(text: string, width: number): string {
  if (text.length <= width) return text;
  const head = Math.ceil((width - 1) / 2);
  return `${text.slice(0, head)}…${text.slice(text.length - (width - 1 - head))}`;
}

/** Breaks at spaces. A word that is longer than a line, such as a URL, stays whole. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines.map(withoutCommands);
}
