// The sentences that all formats share. They hold users' text as it is: each format escapes it in its own way.

import type { Counts } from '../findings/report.js';
import type { Failure, FixedFinding, JudgedReport, Limit, Verdict } from '../gate/budget/verdict.js';
import { counted, figure } from '../rules/figures.js';
import type { Finding } from '../rules/finding.js';
import { duration, size } from './text.js';

export type FailingFinding = Finding & Failure;

/** The report's parts, as every format groups them. */
export function sections({ findings, verdict }: JudgedReport) {
  const failures = new Map(verdict.failures.map((failure) => [failure.id, failure]));
  const known = new Set(verdict.known);
  return {
    failing: findings.flatMap((finding): FailingFinding | [] => {
      const failure = failures.get(finding.id);
      return failure ? { ...finding, ...failure } : [];
    }),
    known: findings.filter(({ id }) => known.has(id)),
    others: findings.filter(({ id }) => !failures.has(id) && !known.has(id)),
    exceeded: verdict.limits.filter(({ excess }) => excess > 0),
    shrunk: verdict.limits.filter(({ key, excess }) => !key && excess === 0),
  };
}

export const OUTCOMES: Readonly<Record<Verdict['exitCode'], string>> = {
  0: 'Passed',
  1: 'Failed',
  3: 'No verdict',
  4: 'Command failed',
};

/** Such as `1 new finding, 200 in the baseline, 2 fixed`. */
export function tally(report: JudgedReport): string {
  const { failing, known, others, exceeded } = sections(report);
  const { baseline, fixed, limits, exitCode } = report.verdict;
  const budgets = limits.filter(({ key }) => key).length;
  const parts: [number, string][] = [
    [failing.length, counted(failing.length, baseline.state === 'compared' ? 'new finding' : 'finding')],
    [exceeded.length, `${counted(exceeded.length, 'limit')} exceeded`],
    [exitCode === 0 ? budgets : 0, `${counted(budgets, 'limit')} kept`],
    [known.length, `${counted(known.length, 'finding')} in the baseline`],
    [fixed.length, `${figure(fixed.length)} fixed`],
    [others.length, `${figure(others.length)} shown only`],
    [report.ignored.length, `${figure(report.ignored.length)} ignored`],
  ];
  const present = parts.filter(([count]) => count > 0).map(([, text]) => text);
  return present.join(', ') || (exitCode === 0 ? 'no findings' : '');
}

export function nextStep(report: JudgedReport): string | undefined {
  const { failing, exceeded, shrunk } = sections(report);
  const { file, state } = report.verdict.baseline;
  if (state === 'updated') return `Wrote ${file}. Commit it, and later runs fail only on what is new.`;
  if (state === 'not-updated') {
    return `${file} was not written, as ${report.verdict.exitCode === 0 ? 'a file could not be' : 'the run did not pass'}.`;
  }
  if (report.verdict.exitCode > 1) return undefined;
  // No baseline lifts a budget, and a run over budget writes none.
  if (exceeded.some(({ key }) => key)) return 'Cut the queries down, or raise the budget where it is set.';
  if (failing.length + exceeded.length > 0) {
    return state === 'absent'
      ? 'To accept what is here today and fail only on what is new, run once with --update-baseline.'
      : `If this is intended, accept it into ${file} with --update-baseline.`;
  }
  return report.verdict.fixed.length + shrunk.length > 0 ? 'Keep the gains: run with --update-baseline.' : undefined;
}

export const describeCounts = ({ statements, roundTrips, rows, bytes }: Counts) =>
  [counted(statements, 'statement'), counted(roundTrips, 'round trip'), counted(rows, 'row'), size(bytes)].join(', ');

export function describeSaving({ cost, occurrences }: Finding): string {
  const saved = [
    cost.statements > 0 && counted(cost.statements, 'statement'),
    cost.rows > 0 && counted(cost.rows, 'row'),
    duration(cost.timeMs),
  ];
  const times = occurrences > 1 ? ` over ${counted(occurrences, 'occurrence')}` : '';
  const projected = cost.roundTrips > 0 ? ` (${duration(cost.projectedMs)} at a ${cost.rttMs} ms round trip)` : '';
  return saved.filter(Boolean).join(', ') + times + projected;
}

function some(noun: string, names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const more = names.length > 3 ? ` and ${figure(names.length - 3)} more` : '';
  return [`${noun}${names.length > 1 ? 's' : ''} ${names.slice(0, 3).join(', ')}${more}`];
}

/** The source line, routes and scopes, as far as they are known. */
export function describePlaces({ source, routes, newRoutes, scopes, outsideScopes }: FailingFinding): string[] {
  return [
    ...(source ? [source.line ? `${source.file}:${source.line}` : source.file] : []),
    ...(newRoutes ? some('new route', newRoutes) : some('route', routes)),
    ...some('scope', scopes),
    ...(outsideScopes ? [`${counted(outsideScopes, 'time')} outside any scope, perhaps in a test's set-up`] : []),
  ];
}

export const describeFixed = ({ title, remains }: FixedFinding) => title + (remains ? ` (now only ${remains})` : '');

export const GUESSED = 'Class and association names are guessed from the tables.';

export function describeSubject({ of, name }: Limit): string {
  if (of === 'run') return 'whole run';
  return name ? `${of} ${name}` : `largest ${of}`;
}

export function describeMeasure({ measure }: Limit): string {
  if (measure === 'roundTrips') return 'round trips';
  return measure === 'statements' || measure === 'rows' || measure === 'bytes' ? measure : `${measure} findings`;
}

export const describeOrigin = ({ file, key }: Limit) => [file, key].filter(Boolean).join(': ');

export const describeLimit = (limit: Limit) =>
  `${describeSubject(limit)}: ${figure(limit.actual)} ${describeMeasure(limit)}, ${figure(limit.excess)} over the ` +
  `limit of ${figure(limit.limit)} (${describeOrigin(limit)})`;

/** A line for each scope whose counts fell. */
export function describeShrunk(limits: readonly Limit[]): string[] {
  const falls = new Map<string, string[]>();
  for (const limit of limits) {
    const fall = `${describeMeasure(limit)} ${figure(limit.limit)} → ${figure(limit.actual)}`;
    falls.set(describeSubject(limit), [...(falls.get(describeSubject(limit)) ?? []), fall]);
  }
  return [...falls].map(([subject, figures]) => `${subject}: ${figures.join(', ')}`);
}

/** A finding in full, as lines of plain text. */
export const describeFinding = (finding: FailingFinding): string[] => [
  finding.message,
  ...finding.evidence.chain.map(({ executions, sql }) => `${figure(executions)} × ${sql}`),
  ...describePlaces(finding).map((place) => `Where: ${place}`),
  `Waste: ${describeSaving(finding)}`,
  `Cure: ${finding.cure.summary}`,
  `Id: ${finding.id}`,
];
