import { describeGroup, type FindingGroup } from '../places/groups.js';
import { lineOf, ORIGIN_LABELS, TRAIT_LABELS } from '../places/labels.js';
import { figure } from '../rules/figures.js';
import type { Step } from '../rules/finding.js';
import {
  caveatsOf,
  cureCodeOf,
  describeCallers,
  describeJointSaving,
  describeOrigins,
  type GivenCures,
  isApp,
  parentLine,
} from './items.js';
import type { Colour, Style } from './style.js';
import { printable, printableLines, shorten, wrap } from './text.js';
import { describePlaces, describeSaving, type FailingFinding, whyFailing } from './wording.js';

const LABEL_WIDTH = 7;
const NAMED_APART = 3;

/** Fits a statement on one line. The column list goes first, as it says the least. */
function fit(sql: string, width: number): string {
  const line = printable(sql).replace(/ {2,}/g, ' ').trim();
  if (line.length <= width) return line;
  const from = /^select /i.test(line) ? line.search(/ from /i) : -1;
  return shorten(from > 0 ? `${line.slice(0, 7)}…${line.slice(from)}` : line, width);
}

function heading(finding: FailingFinding, colour: Colour, { paint }: Style): string {
  const notes = [
    finding.confidence,
    ...finding.traits.map((trait) => TRAIT_LABELS[trait]),
    whyFailing(finding),
    !isApp(finding) && `in ${ORIGIN_LABELS[finding.origin]}`,
  ].filter(Boolean);
  return `${paint(colour, `● ${finding.rule}`)}  ${paint('bold', printable(finding.title))}  ${paint('dim', notes.join(', '))}`;
}

/** One finding on one line. */
export function findingLine(finding: FailingFinding, colour: Colour, style: Style): string {
  const where = finding.source ? lineOf(finding.source) : finding.routes[0];
  const id = style.paint('dim', printable(finding.id));
  return [heading(finding, colour, style), where && printable(where), id].filter(Boolean).join('  ');
}

export interface Layout {
  readonly colour: Colour;
  readonly style: Style;
  readonly cures: GivenCures;
  /** False leaves out the statements and the stack. */
  readonly inFull: boolean;
}

function cureLines(finding: FailingFinding, room: number, { style: { paint }, cures }: Layout): string[] {
  const earlier = cures.earlier(finding);
  if (earlier) return wrap(`The same edit as for ${earlier.title}, above.`, room);
  const { cure } = finding;
  const option = cureCodeOf(finding);
  return [
    ...wrap(cure.summary, room),
    ...(option?.at ? [`At ${printable(lineOf(option.at))}:`] : []),
    ...(option ? printableLines(option.code).map((line) => `  ${paint('green', line)}`) : []),
    ...caveatsOf(cure).flatMap((caveat) => wrap(caveat, room).map((line) => paint('dim', line))),
  ];
}

/** What happened, where, the waste and the cure. */
function findingBlock(finding: FailingFinding, layout: Layout): string[] {
  const { colour, style, inFull } = layout;
  const { paint, width } = style;
  const room = width - LABEL_WIDTH - 4;
  const field = (label: string, lines: readonly string[]) =>
    lines.map((line, index) => `  ${paint('dim', (index === 0 ? label : '').padStart(LABEL_WIDTH))}  ${line}`);
  const where = field(
    'where',
    describePlaces(finding).flatMap((place) => wrap(place, room)),
  );
  const cure = field('cure', cureLines(finding, room, layout));
  const id = paint('dim', printable(finding.id));
  const statement = ({ executions, sql }: Step) => field(`${figure(executions)} ×`, [paint('cyan', fit(sql, room))]);
  if (!inFull) {
    // With no line, the statement is what a reader can look for.
    const wasteful = finding.source ? [] : finding.evidence.chain.slice(-1).flatMap(statement);
    return [`${heading(finding, colour, style)}  ${id}`, ...wasteful, ...where, ...cure];
  }
  const parent = parentLine(finding);
  return [
    heading(finding, colour, style),
    ...wrap(finding.message, width - 2).map((line) => `  ${line}`),
    '',
    ...finding.evidence.chain.flatMap(statement),
    ...where,
    ...field('via', describeCallers(finding).map(printable)),
    ...field('parent', parent ? [printable(parent)] : []),
    ...field('waste', wrap(describeSaving(finding), room)),
    ...cure,
    ...field('id', [id]),
  ];
}

/** Such as `3 loops under one query on books  books.js:10  117 statements, 93 ms`. */
export function groupLine(group: FindingGroup, { paint }: Style): string {
  const where = group.source ? lineOf(group.source) : group.findings[0].routes[0];
  const saving = paint('dim', `saves ${describeJointSaving(group)}`);
  return [paint('bold', printable(describeGroup(group))), where && printable(where), saving].filter(Boolean).join('  ');
}

/** The findings that one edit fixes. Only the first of them is ever given in full. */
export function groupBlock(group: FindingGroup<FailingFinding>, layout: Layout): string[] {
  const [first, ...rest] = group.findings;
  if (rest.length === 0) return findingBlock(first, layout);
  const { colour, style } = layout;
  const inner = { ...layout, style: { ...style, width: style.width - 2 } };
  const lines = [
    ...findingBlock(first, inner),
    ...rest.flatMap((it) => ['', ...findingBlock(it, { ...inner, inFull: false })]),
  ];
  return [`${style.paint(colour, '■')} ${groupLine(group, style)}`, ...lines.map((line) => line && `  ${line}`)];
}

/** What only tests, fixtures and migrations ran is counted, and the costliest of it named. */
export function apartBlock(findings: readonly FailingFinding[], style: Style): string[] {
  if (findings.length === 0) return [];
  const more = findings.length - NAMED_APART;
  return [
    `${style.paint('bold', "Outside the app's code")}  ${style.paint('dim', describeOrigins(findings))}`,
    ...findings.slice(0, NAMED_APART).map((finding) => findingLine(finding, 'dim', style)),
    ...(more > 0 ? [style.paint('dim', `… and ${figure(more)} more`)] : []),
  ];
}
