// Holds scopes, tests and routes to the baseline's counts. Data may grow: one more row in a fixture repeats statements,
// and brings no new one.
import type { Report } from '../../report/report.js';
import type { Limit } from '../budget/verdict.js';
import type { Settings } from '../config/settings.js';
import { type BaselineCounts, type BaselineFile, entryKey } from './baseline.js';
import type { LoopComparison } from './compare.js';
import { ceilingOf, DEFAULT_GROWTH } from './growth.js';

const MEASURES = ['statements', 'roundTrips', 'rows'] as const;

/** A scope that overlapped has no figures of its own, and one with no work on tables may have gone around the proxy. */
function countsOf({ scopes, coverage }: Report, { budgetsFromBaseline }: Settings): BaselineCounts[] {
  const queries = new Map(coverage.scopes.map((it) => [it.name, it.queries]));
  const own = scopes
    .filter(({ automatic, overlapped, tableWork }) => !automatic && !overlapped && tableWork.statements > 0)
    .map(({ name, tableWork: { statements, roundTrips, rows } }): BaselineCounts => {
      return { of: 'scope', name, statements, roundTrips, rows, queries: queries.get(name) };
    });
  if (!budgetsFromBaseline) return own;
  const automatic = new Set(scopes.filter((scope) => scope.automatic).map(({ name }) => name));
  return [
    ...own,
    ...coverage.tests.filter(({ name }) => automatic.has(name)).map((it) => ({ of: 'test' as const, ...it })),
    ...coverage.routes.map((it) => ({ of: 'route' as const, ...it })),
  ];
}

export interface CountsPair {
  readonly now?: BaselineCounts;
  readonly former?: BaselineCounts;
  /** The figures that are over their limit, or have fallen enough to record. */
  readonly changes: readonly Limit[];
}

export function compareCounts(
  report: Report,
  settings: Settings,
  { file, content: baseline }: BaselineFile,
  { matches }: LoopComparison,
): CountsPair[] {
  const { growth, origins, budgetsFromBaseline } = settings;
  const current = new Map(countsOf(report, settings).map((it) => [entryKey(it), it]));
  const recorded = (baseline?.counts ?? []).filter(({ of }) => of === 'scope' || budgetsFromBaseline);
  // A loop's statements follow the data. Only one that is known or set aside excuses them.
  const loops = [
    ...[...matches.keys()].map(({ site }) => site),
    ...report.findings.filter(({ origin }) => !origins.includes(origin)),
    ...report.ignored,
  ];
  const looping = new Set(loops.flatMap(({ scopes, routes }) => [...scopes, ...routes]));
  // A route's highest count may come from a test that did not run.
  const partial = recorded.some((it) => it.of !== 'route' && !current.has(entryKey(it)));

  function changesOf(former: BaselineCounts, now: BaselineCounts): Limit[] {
    const added = (now.queries ?? 0) - (former.queries ?? now.queries ?? 0);
    const hasFixedStatements = now.of !== 'scope' && !looping.has(now.name);
    // Fewer statements are no gain if they fetch far more rows, or if nobody knows how many they fetched before.
    const mayGain =
      former.rows !== undefined &&
      (now.rows ?? 0) <= ceilingOf(former.rows, growth ?? DEFAULT_GROWTH) &&
      !(now.of === 'route' && partial);
    return MEASURES.flatMap((measure): Limit | [] => {
      const [was, actual] = [former[measure], now[measure]];
      if (was === undefined || actual === undefined || actual === was) return [];
      const subject = { of: now.of === 'route' ? now.of : ('scope' as const), name: now.name, measure, actual, file };
      const strict = former.exact || (measure === 'statements' && (hasFixedStatements || added * (actual - was) > 0));
      if (actual < was) return mayGain && (strict || actual * 2 <= was) ? { ...subject, limit: was, excess: 0 } : [];
      const limit = strict ? was : growth ? ceilingOf(was, growth) : actual;
      return actual > limit ? { ...subject, limit, excess: actual - limit } : [];
    });
  }

  const pairs = recorded.map((former): CountsPair => {
    const now = current.get(entryKey(former));
    return { former, now, changes: now ? changesOf(former, now) : [] };
  });
  for (const former of recorded) current.delete(entryKey(former));
  return [...pairs, ...[...current.values()].map((now) => ({ now, changes: [] }))];
}
