// Decides what a report is compared with once it has been cleared.
import { beforeOf, compareWith } from './comparison.js';
import type { Before, Report, Work } from './report.js';

/** The latest figures of each route and test, so that one which is repeated only later can still be compared. */
function withEarlierWork(work: Work, earlier: Work): Work {
  const joined = <Item extends { readonly name: string }>(now: readonly Item[], before: readonly Item[]) => {
    const names = new Set(now.map(({ name }) => name));
    return [...now, ...before.filter(({ name }) => !names.has(name))];
  };
  const ran = new Set([...work.routes, ...work.tests, ...work.scopes].map(({ name }) => name));
  return {
    ...work,
    routes: joined(work.routes, earlier.routes),
    tests: joined(work.tests, earlier.tests),
    scopes: joined(work.scopes, earlier.scopes),
    bytes: joined(work.bytes, earlier.bytes),
    failed: [...new Set([...work.failed, ...earlier.failed.filter((name) => !ran.has(name))])],
  };
}

/** The report's places, and those from earlier clearings that are not known to be gone. */
export function nextBefore(report: Report, clearedAt: number): Before | undefined {
  const earlier = report.before;
  if (!earlier) return report.totals.statements > 0 ? beforeOf(report, clearedAt) : undefined;
  const { waiting, unconfirmed } = compareWith(earlier, report);
  if (waiting) return earlier;
  const before = beforeOf(report, clearedAt);
  const keys = new Set(before.places.map(({ key }) => key));
  const carried = unconfirmed.map(({ isGone, doubt, ...place }) => {
    // Places in one function are numbered, so another may have taken this one's id.
    while (keys.has(place.key)) place.key += '+';
    keys.add(place.key);
    return place;
  });
  const isCarried = ({ id }: { readonly id: string }) =>
    carried.some(({ findingId }) => findingId === id) && !before.findings.some((it) => it.id === id);
  return {
    ...before,
    findings: [...before.findings, ...earlier.findings.filter(isCarried)],
    places: [...before.places, ...carried],
    work: withEarlierWork(before.work, earlier.work),
  };
}
