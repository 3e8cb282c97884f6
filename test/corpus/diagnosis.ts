import type { Report } from '../../src/report/report.js';
import type { LogEntry, Page } from '../../src/views/views.js';
import { label } from './expectation.js';

type Get = (path: string) => Promise<Page<LogEntry>>;

/** The longest cycle of shapes that is folded into one loop. */
const MAX_PERIOD = 24;
const MAX_LINES = 120;
const MAX_VALUES = 150;

async function readLog(get: Get) {
  const entries: LogEntry[] = [];
  for (;;) {
    const { items } = await get(`/api/log?offset=${entries.length}&limit=1000`);
    if (!items?.length) return entries.reverse();
    entries.push(...items);
  }
}

function line({ connection, transaction, sql, values, rows, error }: LogEntry) {
  const flat = sql.replace(/\s+/g, ' ');
  const text = flat.length > 320 ? `${flat.slice(0, 90)} ... ${flat.slice(-225)}` : flat;
  const shown = values?.length ? ` ${JSON.stringify(values).slice(0, 100)}` : '';
  return `c${connection}${transaction ? ` t${transaction}` : ''} ${text}${shown} -> ${error?.code ?? rows}`;
}

/** One line a statement, with each run of a repeating cycle of shapes shown by its first turn. */
function fold(entries: readonly LogEntry[]) {
  const lines: string[] = [];
  for (let at = 0; at < entries.length; ) {
    let best = { period: 1, turns: 1 };
    for (let period = 1; period <= MAX_PERIOD; period++) {
      let length = period;
      while (entries[at + length] && entries[at + length].shapeId === entries[at + length - period].shapeId) length++;
      const turns = Math.floor(length / period);
      if (turns > 1 && turns * period > best.turns * best.period) best = { period, turns };
    }
    const run = entries.slice(at, at + best.period * best.turns);
    const turn = run.slice(0, best.period).map(line);
    if (best.turns > 1) {
      const firstValues = run.slice(0, MAX_VALUES).map(({ values }) => String(values?.[0] ?? '-').slice(0, 8));
      lines.push(`${best.turns} times (first values: ${firstValues.join(' ')}):`);
    }
    lines.push(...turn.map((text) => (best.turns > 1 ? `    ${text}` : text)));
    at += run.length;
  }
  return lines.length > MAX_LINES ? [`(${lines.length - MAX_LINES} earlier lines)`, ...lines.slice(-MAX_LINES)] : lines;
}

/** Everything needed to understand a failed case without running it again. */
export async function diagnose(problems: readonly string[], report: Report, get: Get) {
  const findings = report.findings.flatMap((finding) => [
    `${label(finding)}: ${finding.title}`,
    ...[finding.message, ...finding.evidence.reasons, ...finding.routes].map((text) => `    ${text}`),
  ]);
  const section = (title: string, lines: readonly string[]) =>
    lines.length > 0 ? ['', `${title}:`, ...lines.map((text) => `  ${text}`)] : [];
  return [
    ...problems,
    ...section('Findings', findings.length > 0 ? findings : ['none']),
    ...section(
      'Notices',
      report.notices.map(({ message }) => message),
    ),
    ...section('Statements (connection, transaction, SQL, values -> rows)', fold(await readLog(get))),
  ].join('\n');
}
