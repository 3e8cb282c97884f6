// Earlier releases stored the names of tests with their parameters, and with any credential in them.
import { withoutCredentials, withoutParameters } from '../../executions/test-names.js';
import type { Report } from '../../report/report.js';
import { type Baseline, type BaselineCounts, entryKey } from './baseline.js';

const higher = (a: number | undefined, b: number | undefined) =>
  a === undefined || b === undefined ? undefined : Math.max(a, b);

/** Runs that share a name are judged by their highest figures. */
const merged = (a: BaselineCounts, b: BaselineCounts): BaselineCounts => ({
  ...a,
  statements: Math.max(a.statements, b.statements),
  queries: higher(a.queries, b.queries),
  roundTrips: higher(a.roundTrips, b.roundTrips),
  rows: higher(a.rows, b.rows),
});

/** The baseline with its tests named as a run names them now. An update then writes these names. */
export function withCurrentNames(baseline: Baseline, { scopes, coverage }: Report): Baseline {
  // Brackets may also be part of a name that a suite chose.
  const ownScopes = baseline.counts.filter(({ of }) => of === 'scope');
  const current = new Set([...scopes, ...coverage.tests, ...ownScopes].map(({ name }) => withoutCredentials(name)));
  function renamed(stored: string): string {
    const name = withoutCredentials(stored);
    return current.has(name) ? name : withoutParameters(name);
  }

  const counts = new Map<string, BaselineCounts>();
  for (const stored of baseline.counts) {
    const entry = stored.of === 'route' ? stored : { ...stored, name: renamed(stored.name) };
    const twin = counts.get(entryKey(entry));
    if (entry.name) counts.set(entryKey(entry), twin ? merged(twin, entry) : entry);
  }
  return {
    ...baseline,
    findings: baseline.findings.map((it) => ({ ...it, scopes: [...new Set(it.scopes.map(renamed))].filter(Boolean) })),
    counts: [...counts.values()],
  };
}
