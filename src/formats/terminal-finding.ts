import { figure } from '../rules/figures.js';
import type { Colour, Style } from './style.js';
import { printable, printableLines, shorten, wrap } from './text.js';
import { describePlaces, describeSaving, type FailingFinding, GUESSED } from './wording.js';

const LABEL_WIDTH = 7;

/** Fits a statement on one line. The column list goes first, as it says the least. */
function fit(sql: string, width: number): string {
  const line = printable(sql).replace(/ {2,}/g, ' ').trim();
  if (line.length <= width) return line;
  const from = /^select /i.test(line) ? line.search(/ from /i) : -1;
  return shorten(from > 0 ? `${line.slice(0, 7)}…${line.slice(from)}` : line, width);
}

export function findingHeading(finding: FailingFinding, colour: Colour, { paint }: Style): string {
  const notes = [finding.confidence, ...finding.traits, ...(finding.newRoutes ? ['known, on a new route'] : [])];
  return `${paint(colour, `● ${finding.rule}`)}  ${paint('bold', printable(finding.title))}  ${paint('dim', notes.join(', '))}`;
}

/** One finding in full: what happened, the statements, where, the waste and the cure. */
export function findingBlock(finding: FailingFinding, colour: Colour, style: Style): string[] {
  const { paint, width } = style;
  const room = width - LABEL_WIDTH - 4;
  const field = (label: string, lines: readonly string[]) =>
    lines.map((line, index) => `  ${paint('dim', (index === 0 ? label : '').padStart(LABEL_WIDTH))}  ${line}`);
  const [option] = finding.cure.options;
  return [
    findingHeading(finding, colour, style),
    ...wrap(finding.message, width - 2).map((line) => `  ${line}`),
    '',
    ...finding.evidence.chain.flatMap(({ executions, sql }) =>
      field(`${figure(executions)} ×`, [paint('cyan', fit(sql, room))]),
    ),
    ...field(
      'where',
      describePlaces(finding).flatMap((place) => wrap(place, room)),
    ),
    ...field('waste', wrap(describeSaving(finding), room)),
    ...field('cure', [
      ...wrap(finding.cure.summary, room),
      ...(option ? printableLines(option.code).map((line) => `  ${paint('green', line)}`) : []),
      ...(option && finding.cure.guessed ? wrap(GUESSED, room).map((line) => paint('dim', line)) : []),
    ]),
    ...field('id', [paint('dim', printable(finding.id))]),
  ];
}
