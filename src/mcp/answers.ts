// The tools' answers, as lines of plain text. A finding holds no value from the traffic, and nothing else is read.
import type { Proof, ProofSide } from '../cures/proof/answers.js';
import {
  caveatsOf,
  describeCallers,
  describeJointSaving,
  describeOrigins,
  isApp,
  parentLine,
} from '../formats/items.js';
import { duration, shorten } from '../formats/text.js';
import { describePlaces, describeSaving } from '../formats/wording.js';
import { describeGroup, type FindingGroup, groupFindings } from '../places/groups.js';
import { lineOf, ORIGIN_LABELS } from '../places/labels.js';
import type { ReportedFinding } from '../places/place.js';
import { compareWith } from '../report/comparison.js';
import type { FormerFinding, Report } from '../report/report.js';
import { counted, figure } from '../rules/figures.js';
import type { Finding } from '../rules/finding.js';
import type { PageQuery } from '../views/views.js';

const MAX_NAME = 200;
const MAX_SQL = 600;
const MAX_BATCHED_SQL = 2000;
const MAX_MEMBERS = 6;
const MAX_PLAN_LINES = 30;

const name = (text: string) => shorten(text, MAX_NAME);
const indented = (text: string) => text.split('\n').map((line) => `    ${line}`);

const clipped = (lines: readonly string[], most: number, indent = '') =>
  lines.length <= most ? lines : [...lines.slice(0, most), `${indent}… and ${figure(lines.length - most)} more`];

function brief({ id, rule, confidence, title, source, routes }: Finding): string {
  const where = source ? lineOf(source) : routes[0];
  return `${id} ${rule} (${confidence}) ${name(title)}${where ? ` at ${name(where)}` : ''}`;
}

function item(group: FindingGroup, rank: number): string[] {
  const saves = `saves ${describeJointSaving(group)}`;
  if (group.shares === 'nothing') return [`${rank}. ${brief(group.findings[0])}; ${saves}`];
  const where = group.source ? ` at ${name(lineOf(group.source))}` : '';
  const members = group.findings.map((finding) => `   ${brief(finding)}`);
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

/** `matching` are those of the report's findings that the filters let through. */
export function listAnswer(report: Report, matching: readonly Finding[], all: boolean, page: PageQuery): string[] {
  const shown = all ? matching : matching.filter(isApp);
  const apart = all ? [] : matching.filter((finding) => !isApp(finding));
  const groups = groupFindings(shown);
  const seen = counted(report.totals.statements, 'statement');
  const heading =
    report.totals.statements === 0
      ? 'No statement has been seen yet. Use the app, or run its tests, through pgsleuth.'
      : `${counted(shown.length, 'finding')} in ${seen}: ${counted(groups.length, 'place')} to fix, the costliest first.`;
  return [
    heading,
    ...groups.slice(page.offset, page.offset + page.limit).flatMap((group, at) => item(group, page.offset + at + 1)),
    ...nextPage(page, groups.length),
    ...(apart.length > 0 ? [`Left out: ${describeOrigins(apart)}. Set include_setup to list them.`] : []),
    ...(page.offset === 0 ? warnings(report) : []),
  ];
}

export function findingAnswer(finding: ReportedFinding, report: Report): string[] {
  const { evidence, cure, batched } = finding;
  const parent = parentLine(finding);
  const group = groupFindings(report.findings).find(({ findings }) => findings.some(({ id }) => id === finding.id));
  const others = group?.findings.filter(({ id }) => id !== finding.id) ?? [];
  const showsBatched = batched && batched.sql.length <= MAX_BATCHED_SQL && batched.sql !== cure.options[0]?.code;
  return [
    brief(finding),
    shorten(finding.message, MAX_SQL),
    ...(isApp(finding) ? [] : [`Only ${ORIGIN_LABELS[finding.origin]} ran it.`]),
    ...describePlaces(finding).map((place) => `Where: ${shorten(place, MAX_SQL)}`),
    ...describeCallers(finding).map((caller) => `Called from: ${name(caller)}`),
    ...(parent ? [`Parent query: ${name(parent)}`] : []),
    `Waste: ${describeSaving(finding)}`,
    'Evidence:',
    ...evidence.chain.slice(-3).map(({ executions, sql }) => `  ${figure(executions)} × ${shorten(sql, MAX_SQL)}`),
    ...evidence.reasons.map((reason) => `  ${shorten(reason, MAX_SQL)}`),
    `Cure (${cure.orm}): ${cure.summary}`,
    ...cure.options
      .slice(0, 2)
      .flatMap(({ title, code, at }) => [`  ${title}${at ? `, at ${name(lineOf(at))}` : ''}:`, ...indented(code)]),
    ...caveatsOf(cure),
    ...(showsBatched ? ['As one statement:', ...indented(batched.sql)] : []),
    ...clipped(
      others.map((other) => `Fix it together with: ${brief(other)}`),
      MAX_MEMBERS,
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

export function comparisonAnswer(report: Report, page: PageQuery): string[] {
  const { before } = report;
  if (!before) throw new Error('There is nothing to compare with. Call mark_before, edit, and run the app again.');
  const { waiting, gone, untried, remaining, added } = compareWith(before.findings, report);
  if (waiting) return ['The app has done no work since mark_before. Repeat the same requests or tests, and ask again.'];
  const former = new Map(before.findings.map((finding) => [finding.id, finding]));
  const was = ({ id, rule, title }: FormerFinding) => `${id} ${rule} ${name(title)}`;
  const lines = [
    ...added.map((finding) => `new: ${brief(finding)}`),
    ...gone.map((finding) => `gone: ${was(finding)}`),
    ...remaining.map(
      (it) => `still here: ${brief(it)}; statements ${former.get(it.id)?.statements} -> ${it.statements}`,
    ),
    ...untried.map((finding) => `not run again: ${was(finding)} on ${name(finding.routes[0] ?? '')}`),
  ];
  return [
    `Statements: ${figure(before.statements)} before, ${figure(report.totals.statements)} after.`,
    `Findings: ${gone.length} gone, ${added.length} new, ${remaining.length} still here, ${untried.length} not run again.`,
    ...lines.slice(page.offset, page.offset + page.limit),
    ...nextPage(page, lines.length),
    ...(gone.some(({ routes }) => routes.length === 0)
      ? ['A finding with no route counts as gone if its first table was read again, by whatever code.']
      : []),
    ...warnings(report),
  ];
}
