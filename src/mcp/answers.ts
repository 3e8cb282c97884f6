// The tools' answers, as lines of plain text. A finding holds no value from the traffic, and nothing else is read.
import type { Proof, ProofSide } from '../cures/proof/answers.js';
import {
  briefWhere,
  caveatsOf,
  describeCallers,
  describeJointSaving,
  describeOrigins,
  isApp,
  parentLine,
} from '../formats/items.js';
import { duration, shorten } from '../formats/text.js';
import { describeSaving, describeWhere } from '../formats/wording.js';
import { describeGroup, groupByEdit, type PlaceGroup } from '../places/groups.js';
import { lineOf, ORIGIN_LABELS, parentRole, whereOf } from '../places/labels.js';
import { type NamedPlace, placesOf, shownId } from '../places/place.js';
import { type Comparison, compareWith, workOf } from '../report/comparison.js';
import { byHand, missingUnits, objectionsTo } from '../report/objections.js';
import type { Before, FormerPlace, Report } from '../report/report.js';
import { counted, figure } from '../rules/figures.js';
import type { PageQuery } from '../views/views.js';
import type { RepeatList } from '../why/repeat-list.js';
import { describeWhy } from '../why/wording.js';

const MAX_NAME = 200;
const MAX_SQL = 600;
const MAX_BATCHED_SQL = 2000;
const MAX_MEMBERS = 6;
const MAX_PLAN_LINES = 30;

const name = (text: string) => shorten(text, MAX_NAME);
const indented = (text: string) => text.split('\n').map((line) => `    ${line}`);

const clipped = (lines: readonly string[], most: number, indent = '') =>
  lines.length <= most ? lines : [...lines.slice(0, most), `${indent}… and ${figure(lines.length - most)} more`];

function brief(place: NamedPlace): string {
  const { rule, confidence, title } = place;
  const where = briefWhere(place);
  return `${shownId(place)} ${rule} (${confidence}) ${name(title)}${where ? ` at ${name(where)}` : ''}`;
}

function item(group: PlaceGroup, rank: number): string[] {
  const saves = `saves ${describeJointSaving(group)}`;
  if (group.places.length === 1) return [`${rank}. ${brief(group.places[0])}; ${saves}`];
  const where = group.at ? ` at ${name(lineOf(group.at))}` : '';
  const members = group.places.map((place) => `   ${brief(place)}`);
  return [`${rank}. ${name(describeGroup(group))}${where}; ${saves}`, ...clipped(members, MAX_MEMBERS, '   ')];
}

const warnings = ({ notices }: Report) =>
  clipped(
    notices.map(({ message }) => `Note: ${shorten(message, MAX_SQL)}`),
    3,
  );

function nextPage({ offset, limit }: PageQuery, total: number): string[] {
  return offset + limit < total
    ? [`${figure(total - offset - limit)} more: call again with offset ${offset + limit}.`]
    : [];
}

/** `matching` are those of the report's places that the filters let through. */
export function listAnswer(report: Report, matching: readonly NamedPlace[], all: boolean, page: PageQuery): string[] {
  const shown = all ? matching : matching.filter(isApp);
  const apart = all ? [] : matching.filter((place) => !isApp(place));
  const groups = groupByEdit(shown);
  const findings = new Set(shown.map(({ findingId }) => findingId)).size;
  const seen = counted(report.totals.statements, 'statement');
  const heading =
    report.totals.statements === 0
      ? 'No statement has been seen yet. Use the app, or run its tests, through pgsleuth.'
      : `${counted(findings, 'finding')} in ${seen}: ${counted(shown.length, 'place')} to fix, the costliest first.`;
  return [
    heading,
    ...groups.slice(page.offset, page.offset + page.limit).flatMap((group, at) => item(group, page.offset + at + 1)),
    ...nextPage(page, groups.length),
    ...(apart.length > 0 ? [`Left out: ${describeOrigins(apart)}. Set include_setup to list them.`] : []),
    ...(page.offset === 0 ? warnings(report) : []),
  ];
}

export function placeAnswer(place: NamedPlace, report: Report): string[] {
  const { id, findingId, evidence, cure, batched } = place;
  const parent = parentLine(place);
  const others = placesOf(report.findings).filter((it) => it.id !== id);
  const listed = (label: string, places: readonly NamedPlace[]) =>
    clipped(
      places.map((it) => `${label}: ${brief(it)}`),
      MAX_MEMBERS,
    );
  const showsBatched = batched && batched.sql.length <= MAX_BATCHED_SQL && batched.sql !== cure.options[0]?.code;
  return [
    brief(place),
    shorten(place.message, MAX_SQL),
    ...(isApp(place) ? [] : [`Only ${ORIGIN_LABELS[place.origin]} ran it.`]),
    ...describeWhere(place).map((line) => `Where: ${shorten(line, MAX_SQL)}`),
    ...describeCallers(place).map((caller) => `Called from: ${name(caller)}`),
    ...(parent ? [`${parentRole(place)}: ${name(parent)}`] : []),
    `Waste: ${describeSaving(place)}`,
    'Evidence:',
    ...evidence.chain.slice(-3).map(({ executions, sql }) => `  ${figure(executions)} × ${shorten(sql, MAX_SQL)}`),
    ...evidence.reasons.map((reason) => `  ${shorten(reason, MAX_SQL)}`),
    `Cure (${cure.orm}): ${cure.summary}`,
    ...cure.options
      .slice(0, 2)
      .flatMap(({ title, code, at }) => [`  ${title}${at ? `, at ${name(lineOf(at))}` : ''}:`, ...indented(code)]),
    ...caveatsOf(cure),
    ...(cure.edits.length > 0 ? [`Edits (${cure.safety}), with exclusive ends: ${JSON.stringify(cure.edits)}`] : []),
    ...(showsBatched ? ['As one statement:', ...indented(batched.sql)] : []),
    ...(batched && (showsBatched || batched.sql === cure.options[0]?.code) ? indented(batched.note) : []),
    ...listed(
      'The same edit also cures',
      others.filter((it) => cure.key && it.cure.key === cure.key),
    ),
    ...listed(
      'Its finding is also at',
      others.filter((it) => it.findingId === findingId),
    ),
  ];
}

export function proofAnswer({ equal, loop, batched, plan, indexes, notes }: Proof): string[] {
  const side = ({ statements, rows, timeMs }: ProofSide) =>
    `${counted(statements, 'statement')}, ${counted(rows, 'row')}, ${duration(timeMs)}`;
  return [
    equal
      ? 'The loop and the batched statement gave the same rows.'
      : 'The rows DIFFER: do not use the batched statement.',
    `Loop: ${side(loop)}`,
    `Batched: ${side(batched)}`,
    'Plan:',
    ...clipped(indented(plan).map(name), MAX_PLAN_LINES),
    ...indexes.map((index) => `An index would serve: ${index}`),
    ...notes,
  ];
}

/** The test by which `fix` keeps an edit, but for the command's exit code and output, which only the agent sees. */
function verdictOn({ work }: Before, report: Report, comparison: Comparison): readonly string[] {
  const after = workOf(report);
  const objections = [
    ...objectionsTo(work, after, comparison, byHand(work)),
    ...(report.complete ? [] : ['some traffic was not analysed']),
    ...(report.notices.some(({ kind }) => kind === 'run-unfinished') ? ['the run did not end well'] : []),
    ...(comparison.gone.length > 0 ? [] : ['no place is gone']),
  ];
  if (objections.length > 0)
    return clipped(
      objections.map((it) => `The edit is NOT confirmed: ${name(it)}.`),
      MAX_MEMBERS,
    );
  const missing = missingUnits(work, after);
  const untried = `${counted(missing.length, 'route or test', 'routes and tests')} did not run again, such as ${name(missing[0] ?? '')}.`;
  return [
    'The edit is confirmed: a loop is gone, and no route or test that ran again got worse.',
    ...(missing.length > 0 ? [`${untried} Run those too if they share the edited code.`] : []),
  ];
}

export function comparisonAnswer(report: Report, page: PageQuery): string[] {
  const { before } = report;
  if (!before) throw new Error('There is nothing to compare with. Call mark_before, edit, and run the app again.');
  const comparison = compareWith(before, report);
  const { waiting, gone, unconfirmed, remaining, added } = comparison;
  if (waiting) return ['The app has done no work since mark_before. Repeat the same requests or tests, and ask again.'];
  const was = (former: FormerPlace) => {
    const where = whereOf(former) ?? former.routes[0];
    return `${former.key} ${former.rule} ${name(former.title)}${where ? ` at ${name(where)}` : ''}`;
  };
  const whyNot = ({ doubt, routes, scopes }: (typeof unconfirmed)[number]) =>
    doubt ?? `${name(routes[0] ?? scopes[0] ?? 'its code')} did not run again`;
  const lines = [
    ...added.map((place) => `new: ${brief(place)}`),
    ...gone.map((former) => `gone: ${was(former)}`),
    ...remaining.map(
      ({ former, place }) => `still here: ${brief(place)}; statements ${former.statements} -> ${place.statements}`,
    ),
    ...unconfirmed.map((former) => `not confirmed: ${was(former)}; ${whyNot(former)}`),
  ];
  return [
    `Statements: ${figure(before.statements)} before, ${figure(report.totals.statements)} after.`,
    `Places: ${gone.length} gone, ${added.length} new, ${remaining.length} still here, ${unconfirmed.length} not confirmed.`,
    ...verdictOn(before, report, comparison),
    ...lines.slice(page.offset, page.offset + page.limit),
    ...nextPage(page, lines.length),
    ...(gone.some(({ routes, scopes, path }) => routes.length + scopes.length === 0 && !path)
      ? ["A place with no route and no line counts as gone if its parent's table gave rows again, to whatever code."]
      : []),
    ...warnings(report),
  ];
}

export function whyAnswer(list: RepeatList, report: Report): string[] {
  const { heading, items, notes } = describeWhy(list, report);
  return [
    name(heading),
    ...items.flatMap(({ title, sql, sentences }) =>
      [title, `  ${sql}`, `  ${sentences.join(' ')}`].map((line) => shorten(line, MAX_SQL)),
    ),
    ...notes.map((note) => shorten(note, MAX_SQL)),
  ];
}
