// The sentences that all formats share. They hold users' text as it is: each format escapes it in its own way.

import { type BaselineFinding, entryKey } from '../gate/baseline/baseline.js';
import type { JudgedReport, Limit, PlaceFailure, Verdict } from '../gate/budget/verdict.js';
import { absences } from '../gone/outcome.js';
import { describeSessionLoads, frameOf, lineOf, parentRole, whereOf } from '../places/labels.js';
import { type NamedPlace, placesOf } from '../places/place.js';
import type { Counts } from '../report/report.js';
import { counted, figure } from '../rules/figures.js';
import type { Finding, Origin } from '../rules/finding.js';
import type { Standings } from '../why/wording.js';
import { describeChanges, describeEntry, some } from './baseline-wording.js';
import { duration, size } from './text.js';

export type JudgedPlace = NamedPlace & { readonly failure?: PlaceFailure };

/** The report's places and limits, as every format groups them. */
export function sections({ findings, verdict }: JudgedReport) {
  const failures = new Map(verdict.failingPlaces.map((failure) => [failure.id, failure]));
  const known = new Set(verdict.knownPlaces);
  const places = placesOf(findings).map((place): JudgedPlace => ({ ...place, failure: failures.get(place.id) }));
  return {
    failing: places.filter(({ failure }) => failure),
    known: places.filter(({ id }) => known.has(id)),
    others: places.filter(({ id, failure }) => !failure && !known.has(id)),
    exceeded: verdict.limits.filter(({ excess }) => excess > 0),
    shrunk: verdict.limits.filter(({ key, excess }) => !key && excess === 0),
  };
}

export const standingsOf = ({ verdict }: JudgedReport): Standings => ({
  failing: verdict.failingPlaces.map(({ id }) => id),
  known: verdict.knownPlaces,
});

export const OUTCOMES: Readonly<Record<Verdict['exitCode'], string>> = {
  0: 'Passed',
  1: 'Failed',
  3: 'No verdict',
  4: 'Command failed',
};

/** Such as `1 new finding, 200 in the baseline, 2 fixed`. */
export function tally(report: JudgedReport): string {
  const { failing, others, exceeded } = sections(report);
  const { baseline, failures, known, fixed, notRun, limits, exitCode } = report.verdict;
  const budgets = limits.filter(({ key }) => key).length;
  const ranBy = (origin: Origin) => others.filter((place) => place.origin === origin).length;
  const [shown, inLibraries] = [ranBy('app'), ranBy('library')];
  const inTests = others.length - shown - inLibraries;
  const places = failing.length > failures.length ? ` in ${counted(failing.length, 'place')}` : '';
  const parts: [number, string][] = [
    [failing.length, counted(failures.length, baseline.state === 'compared' ? 'new finding' : 'finding') + places],
    [exceeded.length, `${counted(exceeded.length, 'limit')} exceeded`],
    [exitCode === 0 ? budgets : 0, `${counted(budgets, 'limit')} kept`],
    [known.length, `${counted(known.length, 'finding')} in the baseline`],
    [fixed.length, `${figure(fixed.length)} fixed`],
    [notRun.length, `${figure(notRun.length)} not run`],
    [shown, `${figure(shown)} shown only`],
    [inTests, `${figure(inTests)} in tests or set-up`],
    [inLibraries, `${figure(inLibraries)} in ${inLibraries === 1 ? 'a library' : 'libraries'}`],
    [report.ignored.length, `${figure(report.ignored.length)} ignored`],
  ];
  const present = parts.filter(([count]) => count > 0).map(([, text]) => text);
  return present.join(', ') || (exitCode === 0 ? 'no findings' : '');
}

export function nextStep(report: JudgedReport): string | undefined {
  const { failing, exceeded, shrunk } = sections(report);
  const { file, state } = report.verdict.baseline;
  if (state === 'updated') {
    const prune = report.verdict.notRun.length > 0 ? ' To drop what did not run, add --prune-baseline.' : '';
    return `Wrote ${file}. Commit it, and later runs fail only on what is new.${prune}`;
  }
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

const MAX_DATABASES_NAMED = 5;

/** A sentence for each server that the run used, with its databases. */
export function describeDatabases({ databases }: Pick<JudgedReport, 'databases'>): string[] {
  const servers = [...new Set(databases.map(({ server }) => server))];
  const lines = servers.slice(0, MAX_DATABASES_NAMED).map((server) => {
    const names = databases.filter((it) => it.server === server).map(({ database }) => database);
    const more = names.length > MAX_DATABASES_NAMED ? ` and ${names.length - MAX_DATABASES_NAMED} more` : '';
    return `Used ${names.slice(0, MAX_DATABASES_NAMED).join(', ')}${more}${server ? ` on ${server}` : ''}.`;
  });
  const left = servers.length - lines.length;
  return left > 0 ? [...lines, `Used ${counted(left, 'more server')}.`] : lines;
}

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

const WHY_FAILING: Readonly<Record<PlaceFailure['why'], string | undefined>> = {
  new: undefined,
  'new-place': 'known, in a new place',
  'new-route': 'known, on a new route',
  grown: 'known, and grown',
};

/** What a heading says of a place that fails though the baseline knows its finding, or though it ran only twice. */
export const whyFailing = ({ failure, confidence, readTwice }: JudgedPlace): string | undefined =>
  failure &&
  (WHY_FAILING[failure.why] ?? (readTwice && confidence === 'medium' ? 'a new loop over two rows' : undefined));

const MAX_FRAMES_SHOWN = 8;

/** A place's lines, routes and tests, as far as they are known. */
export function describeWhere(place: JudgedPlace): string[] {
  const { routes, scopes, outsideScopes, sessionLoads, largestRun, failure } = place;
  const { was, newRoutes } = failure ?? {};
  return [
    whereOf(place) ?? [],
    was === undefined ? [] : `grew from ${figure(was)} to ${counted(largestRun, 'statement')}`,
    newRoutes ? some('new route', newRoutes) : some('route', routes),
    some('test', scopes),
    outsideScopes ? `${counted(outsideScopes, 'time')} outside any scope, perhaps in a test's set-up` : [],
    sessionLoads ? describeSessionLoads(sessionLoads) : [],
  ].flat();
}

export const RAN_BY: Readonly<Record<Origin, string | undefined>> = {
  app: undefined,
  test: "Only a test's own code ran it.",
  setup: 'Only the set-up of tests ran it.',
  migration: 'Only a migration ran it.',
  library: 'It is wholly inside an installed package. The config’s appCode counts a package as yours.',
};

export interface ChangeSection {
  readonly title: string;
  readonly mark: '✓' | '+' | '-' | '·';
  readonly lines: readonly string[];
}

/** How the run differs from the baseline without failing, and what an update did to the file. */
export function baselineChanges(report: JudgedReport): ChangeSection[] {
  const { fixed, notRun, accepted, dropped, baseline } = report.verdict;
  const named = (entry: BaselineFinding) => `${entry.rule}  ${describeEntry(entry)}`;
  const absenceOf = absences(report.coverage.reruns);
  const withDoubt = (entry: BaselineFinding) => {
    const { doubt } = absenceOf(entryKey(entry));
    return named(entry) + (doubt ? ` (${doubt})` : '');
  };
  const gains = [...fixed.map(named), ...describeShrunk(sections(report).shrunk)];
  const all: ChangeSection[] = [
    { title: 'Fixed since the baseline', mark: '✓', lines: baseline.state === 'updated' ? [] : gains },
    { title: 'Not run, and kept in the baseline', mark: '·', lines: notRun.map(withDoubt) },
    { title: 'Accepted into the baseline', mark: '+', lines: describeChanges(accepted) },
    { title: 'Dropped from the baseline', mark: '-', lines: describeChanges(dropped) },
  ];
  return all.filter(({ lines }) => lines.length > 0);
}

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

/** A place in full, as lines of plain text. */
export const describePlace = (place: JudgedPlace): string[] => [
  place.message,
  ...place.evidence.chain.map(({ executions, sql }) => `${figure(executions)} × ${sql}`),
  ...describeWhere(place).map((line) => `Where: ${line}`),
  ...(place.parentSource ? [`${parentRole(place)}: ${lineOf(place.parentSource)}`] : []),
  ...(place.stack ?? []).slice(0, MAX_FRAMES_SHOWN).map((frame) => `Stack: ${frameOf(frame)}`),
  `Waste: ${describeSaving(place)}`,
  `Cure: ${place.cure.summary}`,
  `Id: ${place.findingId}`,
];
