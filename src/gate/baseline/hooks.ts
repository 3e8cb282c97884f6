// A baseline that was made with hooks holds loops that only hooks can find. A run without them cannot be held to it.
import type { Report } from '../../report/report.js';
import type { Baseline, BaselineFile, Hooked } from './baseline.js';
import type { LoopComparison } from './compare.js';
import { isWorkUnit } from './unit-names.js';

/** What hooks reported of a run. Migrations, and set-up outside any test, do not count. */
export function hooksOfRun({ coverage, scopes }: Report): Hooked | undefined {
  if (coverage.hooked === 0) return undefined;
  const hasTests = coverage.tests.length > 0 || scopes.some(({ automatic }) => automatic);
  return hasTests || coverage.routes.some(({ name }) => isWorkUnit(name)) ? 'units' : 'statements';
}

/** A file that does not say so shows its hooks by its entries. */
export function hooksOfBaseline({ hooks, findings, counts }: Baseline): Hooked | undefined {
  if (hooks) return hooks;
  const ownScopes = new Set(counts.flatMap(({ of, name }) => (of === 'scope' ? name : [])));
  const placed = findings.filter(({ path }) => path);
  const namesUnits =
    counts.some(({ of, name }) => of === 'test' || (of === 'route' && isWorkUnit(name))) ||
    placed.some(({ scopes, routes }) => scopes.some((name) => !ownScopes.has(name)) || routes.some(isWorkUnit));
  if (namesUnits) return 'units';
  return placed.length > 0 ? 'statements' : undefined;
}

function signOfLoss(report: Report, expected: Hooked, { matches }: LoopComparison): string | undefined {
  const seen = hooksOfRun(report);
  if (!seen) return "no hook reported the app's work in this run";
  if (seen === 'statements' && expected === 'units') return 'no hook reported a test, request or job in this run';
  if (report.coverage.unhooked === 0) return undefined;
  const [, lost] = [...matches].find(([{ site }, { entry }]) => entry.path && !site.path) ?? [];
  return lost && `its loop in ${lost.entry.path?.at(-1)} ran without a hook`;
}

/** Why the run cannot be held to its baseline for want of hooks, with the remedy. */
export function lostHooks(report: Report, { file, content }: BaselineFile, comparison: LoopComparison): string[] {
  const expected = content && hooksOfBaseline(content);
  const sign = expected && signOfLoss(report, expected, comparison);
  if (!sign) return [];
  return [
    `${file} was made with hooks, but ${sign}. Leave out --no-hooks, and let the tests inherit NODE_OPTIONS, ` +
      'PYTHONPATH, JAVA_TOOL_OPTIONS, RUBYOPT, RUBYLIB, GOFLAGS, PHP_INI_SCAN_DIR and PGSLEUTH_*. To judge this ' +
      'command as it is, give it a baseline of its own with --baseline FILE.',
  ];
}
