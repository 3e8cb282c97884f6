import { describeGroup, type PlaceGroup } from '../places/groups.js';
import { lineOf, ORIGIN_LABELS, TRAIT_LABELS } from '../places/labels.js';
import { figure } from '../rules/figures.js';
import type { Step } from '../rules/finding.js';
import { diffLines } from './diff.js';
import {
  bindingNoteOf,
  briefWhere,
  caveatsOf,
  cureCodeOf,
  describeCallers,
  describeJointSaving,
  describeOrigins,
  groupWhere,
  isApp,
  parentLine,
} from './items.js';
import type { Colour, Style } from './style.js';
import { printable, printableLines, shorten, wrap } from './text.js';
import { describeSaving, describeWhere, type JudgedPlace, whyFailing } from './wording.js';

const LABEL_WIDTH = 7;
const NAMED_APART = 3;

/** Fits a statement on one line. The column list goes first, as it says the least. */
export function fit(sql: string, width: number): string {
  const line = printable(sql).replace(/ {2,}/g, ' ').trim();
  if (line.length <= width) return line;
  const from = /^select /i.test(line) ? line.search(/ from /i) : -1;
  return shorten(from > 0 ? `${line.slice(0, 7)}…${line.slice(from)}` : line, width);
}

function heading(place: JudgedPlace, colour: Colour, { paint }: Style): string {
  const notes = [
    place.confidence,
    ...place.traits.map((trait) => TRAIT_LABELS[trait]),
    whyFailing(place),
    !isApp(place) && `in ${ORIGIN_LABELS[place.origin]}`,
  ].filter(Boolean);
  return `${paint(colour, `● ${place.rule}`)}  ${paint('bold', printable(place.title))}  ${paint('dim', notes.join(', '))}`;
}

/** One place on one line. */
export function placeLine(place: JudgedPlace, colour: Colour, style: Style): string {
  const where = briefWhere(place);
  const id = style.paint('dim', printable(place.findingId));
  return [heading(place, colour, style), where && printable(where), id].filter(Boolean).join('  ');
}

export interface Layout {
  readonly colour: Colour;
  readonly style: Style;
  /** True if the cure has been given for another place. */
  readonly isCured?: boolean;
  /** False leaves out the statements and the stack. */
  readonly inFull: boolean;
}

function cureLines(place: JudgedPlace, room: number, { style: { paint }, isCured }: Layout): string[] {
  if (isCured) return ['The same edit as above.'];
  const { cure } = place;
  const option = cureCodeOf(place);
  const fragment = [
    ...(option?.at ? [`At ${printable(lineOf(option.at))}:`] : []),
    ...(option ? printableLines(option.code).map((line) => `  ${paint('green', line)}`) : []),
  ];
  return [
    ...wrap(cure.summary, room),
    ...(cure.diff ? diffLines(cure.diff, { paint }) : fragment),
    ...[...bindingNoteOf(place), ...caveatsOf(cure)].flatMap((caveat) =>
      wrap(caveat, room).map((line) => paint('dim', line)),
    ),
  ];
}

/** What happened, where, the waste and the cure. */
function placeBlock(place: JudgedPlace, layout: Layout): string[] {
  const { colour, style, inFull } = layout;
  const { paint, width } = style;
  const room = width - LABEL_WIDTH - 4;
  const field = (label: string, lines: readonly string[]) =>
    lines.map((line, index) => `  ${paint('dim', (index === 0 ? label : '').padStart(LABEL_WIDTH))}  ${line}`);
  const where = field(
    'where',
    describeWhere(place).flatMap((line) => wrap(line, room)),
  );
  const cure = field('cure', cureLines(place, room, layout));
  const id = paint('dim', printable(place.findingId));
  const statement = ({ executions, sql }: Step) => field(`${figure(executions)} ×`, [paint('cyan', fit(sql, room))]);
  if (!inFull) {
    // With no line, the statement is what a reader can look for.
    const wasteful = place.source ? [] : place.evidence.chain.slice(-1).flatMap(statement);
    return [`${heading(place, colour, style)}  ${id}`, ...wasteful, ...where, ...cure];
  }
  const parent = parentLine(place);
  return [
    heading(place, colour, style),
    ...wrap(place.message, width - 2).map((line) => `  ${line}`),
    '',
    ...place.evidence.chain.flatMap(statement),
    ...where,
    ...field('via', describeCallers(place).map(printable)),
    ...field(place.rule === 'duplicate-query' ? 'first' : 'parent', parent ? [printable(parent)] : []),
    ...field('waste', wrap(describeSaving(place), room)),
    ...cure,
    ...field('id', [id]),
  ];
}

/** Such as `3 places with one cure  books.js:10  saves 117 statements, 93 ms`. */
export function groupLine(group: PlaceGroup, { paint }: Style): string {
  const where = groupWhere(group);
  const saving = paint('dim', `saves ${describeJointSaving(group)}`);
  return [paint('bold', printable(describeGroup(group))), where && printable(where), saving].filter(Boolean).join('  ');
}

/** The places that one edit fixes. Only the first of them is ever given in full. */
export function groupBlock(group: PlaceGroup<JudgedPlace>, layout: Layout): string[] {
  const [first, ...rest] = group.places;
  if (rest.length === 0) return placeBlock(first, layout);
  const { colour, style } = layout;
  const inner = { ...layout, style: { ...style, width: style.width - 2 } };
  const lines = [
    ...placeBlock(first, inner),
    ...rest.flatMap((it) => ['', ...placeBlock(it, { ...inner, inFull: false, isCured: true })]),
  ];
  return [`${style.paint(colour, '■')} ${groupLine(group, style)}`, ...lines.map((line) => line && `  ${line}`)];
}

/** What only tests, fixtures, migrations and libraries ran is counted, and the costliest of it named. */
export function apartBlock(places: readonly JudgedPlace[], style: Style): string[] {
  if (places.length === 0) return [];
  const more = places.length - NAMED_APART;
  return [
    `${style.paint('bold', "Outside the app's code")}  ${style.paint('dim', describeOrigins(places))}`,
    ...places.slice(0, NAMED_APART).map((place) => placeLine(place, 'dim', style)),
    ...(more > 0 ? [style.paint('dim', `… and ${figure(more)} more`)] : []),
  ];
}
