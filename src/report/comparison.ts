// Compares a report with the one before an edit. The dashboard shares this file, so it imports nothing that needs Node.
import { type Absence, absences } from '../gone/outcome.js';
import { functionOf, sameLine } from '../places/labels.js';
import { type NamedPlace, placesOf } from '../places/place.js';
import { targetOf } from '../places/rule-targets.js';
import type { Before, FormerPlace, Report, Work } from './report.js';

export function workOf({ coverage, totals: { rows, errors }, routes: summaries }: Report): Work {
  const { routes, tests, scopes, failed, written, hooked, unhooked } = coverage;
  const bytes = summaries.map(({ route, peak }) => ({ name: route, bytes: peak.bytes }));
  return { routes, tests, scopes, failed, written, statements: hooked + unhooked, rows, errors, bytes };
}

/** What is kept of a report to compare a later one with. */
export const beforeOf = (report: Report, clearedAt: number): Before => ({
  clearedAt,
  statements: report.totals.statements,
  work: workOf(report),
  findings: report.findings.map(({ id, rule, confidence, title, statements, cost, routes }) => ({
    ...{ id, rule, confidence, title, statements, routes },
    timeMs: cost.timeMs,
  })),
  places: placesOf(report.findings).map((place) => {
    const { id, findingId, rule, title, table, spelling, inLoopBody, largestRun, source, loopSource } = place;
    const { statements, routes, scopes, parent, path, cost } = place;
    return {
      ...{ key: id, findingId, rule, title, table, spelling, inLoopBody, largestRun, source, loopSource },
      ...{ statements, timeMs: cost.timeMs, routes, parentTable: parent?.table, path: path?.map(functionOf) },
      // A route may be run again by hand, outside the test that first ran it.
      scopes: routes.length > 0 ? [] : scopes,
    };
  }),
});

export interface Comparison {
  /** True until the app has done some work again. */
  readonly waiting: boolean;
  readonly gone: readonly FormerPlace[];
  /** Absent, but they had no chance to show. */
  readonly unconfirmed: readonly (FormerPlace & Absence)[];
  readonly remaining: readonly { readonly former: FormerPlace; readonly place: NamedPlace }[];
  readonly added: readonly NamedPlace[];
}

type Fits = (former: FormerPlace, place: NamedPlace) => boolean;

const meet = (a: readonly string[], b: readonly string[]) => a.some((name) => b.includes(name));
const sameFinding: Fits = (former, place) => former.findingId === place.findingId;
const sameUnits: Fits = ({ routes, scopes }, place) =>
  routes.length + scopes.length === 0 || meet(routes, place.routes) || meet(scopes, place.scopes);
const samePath: Fits = ({ path }, place) => path?.join() === place.path?.map(functionOf).join();
const sameLines: Fits = (former, place) =>
  sameLine(former.source, place.source) && sameLine(former.loopSource, place.loopSource);
const sameWaste: Fits = (former, place) => targetOf(former.rule) === targetOf(place.rule);
const sameSql: Fits = (former, place) => former.spelling === place.spelling;

/** A join on a natural key that multiplies no rows is noted, but it is also the cure for looking those rows up one by one. */
const isCuredBy: Fits = (former, place) =>
  place.form === 'natural-key-join' &&
  place.confidence === 'medium' &&
  former.parentTable !== undefined &&
  former.table === place.table;

/** From the surest likeness down. An edit shifts lines, may move a loop, and may change the parent that is found for it. */
const LIKENESSES: readonly (readonly Fits[])[] = [
  [sameFinding, samePath, sameUnits, sameSql, sameLines],
  [sameFinding, samePath, sameUnits, sameSql],
  [sameFinding, samePath, sameUnits],
  [sameFinding, samePath, (former) => former.path !== undefined],
  [sameFinding, sameUnits],
  [
    samePath,
    sameUnits,
    sameWaste,
    (former, place) => former.table === place.table && !former.parentTable !== !place.parent,
  ],
];

function match(formers: readonly FormerPlace[], places: readonly NamedPlace[]): Map<FormerPlace, NamedPlace> {
  const matches = new Map<FormerPlace, NamedPlace>();
  const free = new Map(formers.map(({ table }): [string, NamedPlace[]] => [table, []]));
  for (const place of places) free.get(place.table)?.push(place);
  for (const likeness of LIKENESSES) {
    for (const former of formers.filter((it) => !matches.has(it))) {
      const candidates = free.get(former.table) ?? [];
      const at = candidates.findIndex(
        (place) => !isCuredBy(former, place) && likeness.every((fits) => fits(former, place)),
      );
      if (at >= 0) matches.set(former, candidates.splice(at, 1)[0] as NamedPlace);
    }
  }
  return matches;
}

/** What became of each place from before. */
export function compareWith({ places: formers }: Before, report: Report): Comparison {
  const { totals, coverage, findings, ignored } = report;
  // A pool's health checks make no unit of work, and repeat no click.
  const waiting = totals.units === 0 && report.routes.length === 0 && coverage.reruns.length === 0;
  const places = placesOf(findings);
  const matches = match(formers, [...places, ...placesOf(ignored)]);
  const matched = new Set(matches.values());
  const absenceOf = absences(coverage.reruns);
  const absent = formers.filter((it) => !matches.has(it)).map((it) => ({ ...it, ...absenceOf(it.key) }));
  return {
    waiting,
    gone: absent.filter(({ isGone }) => isGone),
    unconfirmed: absent.filter(({ isGone }) => !isGone),
    remaining: [...matches].flatMap(([former, place]) => (places.includes(place) ? { former, place } : [])),
    added: places.filter((place) => !matched.has(place) && !absent.some((former) => isCuredBy(former, place))),
  };
}
