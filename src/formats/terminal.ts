import { total } from '../executions/lists.js';
import type { JudgedReport, Limit } from '../gate/budget/verdict.js';
import { groupByEdit, type PlaceGroup } from '../places/groups.js';
import { figure } from '../rules/figures.js';
import { describeWhy } from '../why/wording.js';
import { isApp } from './items.js';
import type { Colour, Style } from './style.js';
import { apartBlock, fit, groupBlock, groupLine, placeLine } from './terminal-place.js';
import { printable, wrap } from './text.js';
import * as words from './wording.js';

const IN_FULL = 5;
const IN_BRIEF = 20;
const MARK_COLOURS = { '✓': 'green', '+': 'yellow', '-': 'green', '·': 'dim' } as const;

const more = (count: number, paint: Style['paint']) => paint('dim', `… and ${figure(count)} more; --json lists all`);

const clipped = (lines: readonly string[], { paint }: Style) =>
  lines.length <= IN_BRIEF + 1 ? lines : [...lines.slice(0, IN_BRIEF), more(lines.length - IN_BRIEF, paint)];

/** Each row is followed by where its limit is set, unless the next row's is set in the same place. */
function limitTable(all: readonly Limit[], { paint, width }: Style): string[] {
  const limits = all.slice(0, IN_BRIEF * 2);
  const header = ['Over the limit', '', 'limit', 'actual', 'excess'];
  const rows = limits.map((limit) => [
    `● ${printable(words.describeSubject(limit))}`,
    words.describeMeasure(limit),
    figure(limit.limit),
    figure(limit.actual),
    `+${figure(limit.excess)}`,
  ]);
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  // A name that leaves the figures no room gets a line of its own.
  const stacked = widths.reduce((sum, each) => sum + each + 2, -2) > width;
  if (stacked) widths[0] = header[0]?.length ?? 0;
  const layOut = (cells: readonly string[]) =>
    cells.map((cell, column) => (column < 2 ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0)));

  const lines = [paint('bold', layOut(header).join('  '))];
  const origins = limits.map(words.describeOrigin);
  for (const [index, [subject = '', ...figures]] of rows.entries()) {
    const named = subject !== rows[index - 1]?.[0] || origins[index] !== origins[index - 1];
    if (named && stacked) lines.push(paint('red', subject));
    const cells = layOut([named && !stacked ? subject : '', ...figures]);
    lines.push(cells.map((cell, column) => (column === 0 || column === 4 ? paint('red', cell) : cell)).join('  '));
    if (origins[index] !== origins[index + 1]) lines.push(paint('dim', `  set in ${printable(origins[index] ?? '')}`));
  }
  return all.length > limits.length ? [...lines, more(all.length - limits.length, paint)] : lines;
}

/** After a long list, its head again. */
function firstFixes(groups: readonly PlaceGroup[], style: Style): string[] {
  if (groups.length <= IN_FULL) return [];
  const places = total(groups, (group) => group.places.length);
  return [
    style.paint('bold', `Start with these, of ${figure(places)} places to fix`),
    ...groups.slice(0, IN_FULL).map((group, at) => `${at + 1}. ${groupLine(group, style)}`),
  ];
}

function whyBlock(report: JudgedReport, { paint, width }: Style): string[] {
  if (!report.why) return [];
  const { heading, items, notes } = describeWhy(report.why, report, words.standingsOf(report));
  const indented = (text: string) => wrap(text, width - 2).map((line) => `  ${line}`);
  return [
    paint('bold', printable(heading)),
    ...items.flatMap(({ title, sql, sentences }) => [
      `● ${printable(title)}`,
      `  ${paint('cyan', fit(sql, width - 2))}`,
      ...indented(sentences.join(' ')),
    ]),
    ...notes.flatMap(indented),
  ];
}

/** The summary of a run. What decides comes last, where a reader of a long log looks first. */
export function renderTerminal(report: JudgedReport, style: Style): string {
  const { paint, width } = style;
  const { verdict } = report;
  const { failing, others, exceeded } = words.sections(report);
  const titled = (title: string, lines: readonly string[]) =>
    lines.length === 0 ? [] : [paint('bold', title), ...clipped(lines, style)];
  const brief = (group: PlaceGroup<words.JudgedPlace>) =>
    group.places.length === 1
      ? placeLine(group.places[0], 'yellow', style)
      : `${paint('yellow', '■')} ${groupLine(group, style)}`;
  const groups = groupByEdit(failing);
  const marked = (colour: Colour, mark: string, text: string) =>
    wrap(text, width - 2).map((line, index) => `${index === 0 ? paint(colour, mark) : ' '} ${line}`);

  const colour = verdict.exitCode === 0 ? 'green' : 'red';
  const outcome = `${verdict.exitCode === 0 ? '✓' : '✗'} ${words.OUTCOMES[verdict.exitCode]}`;
  const exit = verdict.exitCode === 0 ? '' : paint('dim', `(exit ${verdict.exitCode})`);
  const step = words.nextStep(report);
  const blocks = [
    [
      `${paint('bold', 'pgsleuth')}  ${paint('dim', words.describeCounts(report.totals))}`,
      ...words.describeDatabases(report).map((line) => paint('dim', printable(line))),
    ],
    ...words.baselineChanges(report).map(({ title, mark, lines }) =>
      titled(
        title,
        lines.map((line) => `${paint(MARK_COLOURS[mark], mark)} ${printable(line)}`),
      ),
    ),
    apartBlock(
      others.filter((place) => !isApp(place)),
      style,
    ),
    titled('Shown only', groupByEdit(others.filter(isApp)).map(brief)),
    ...groups.map((group, at) => groupBlock(group, { colour: 'red', style, inFull: at < IN_FULL })),
    firstFixes(groups, style),
    exceeded.length > 0 ? limitTable(exceeded, style) : [],
    whyBlock(report, style),
    verdict.warnings.flatMap((warning) => marked('yellow', '!', warning)),
    [
      [paint('bold', paint(colour, outcome)), words.tally(report), exit].filter(Boolean).join('  '),
      // Not wrapped, so that each can be searched for in a log.
      ...verdict.problems.map((problem) => `  ${printable(problem)}`),
      ...(step ? marked('dim', ' ', step) : []),
    ],
  ];
  return blocks.map((lines) => (lines.length > 0 ? `\n${lines.join('\n')}\n` : '')).join('');
}
