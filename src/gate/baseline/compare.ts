import type { Report } from '../../findings/report.js';
import type { Failure, FixedFinding, Limit } from '../budget/verdict.js';
import type { FailOn } from '../config/settings.js';
import { type Baseline, isRecorded } from './baseline.js';

/** Splits the findings into those that fail and those that the baseline excuses. The rest are only shown. */
export function sortFindings(report: Report, failOn: FailOn, baseline?: Baseline) {
  const knownRoutes = new Map<string, readonly string[]>();
  // A merge can leave one id in the file twice.
  for (const { id, routes } of baseline?.findings ?? []) knownRoutes.set(id, routes.concat(knownRoutes.get(id) ?? []));

  const failures: Failure[] = [];
  const known: string[] = [];
  for (const finding of report.findings) {
    if (!isRecorded(finding, failOn)) continue;
    const routes = knownRoutes.get(finding.id);
    const newRoutes = routes && finding.taggedRoutes.filter((route) => !routes.includes(route));
    if (newRoutes?.length === 0) known.push(finding.id);
    else if (failOn !== 'none') failures.push({ id: finding.id, newRoutes });
  }
  return { failures, known };
}

/** The baseline's findings that are gone. One that is ignored, or whose rule did not run, is not fixed. */
export function fixedFindings(report: Report, failOn: FailOn, baseline?: Baseline): FixedFinding[] {
  const seen = new Map(report.findings.map((finding) => [finding.id, finding]));
  const ignored = new Set(report.ignored.map(({ id }) => id));
  const idle = report.rules.filter(({ state }) => state === 'off' || state === 'blind');
  return (baseline?.findings ?? []).flatMap((entry) => {
    const finding = seen.get(entry.id);
    if (finding) return isRecorded(finding, failOn) ? [] : { ...entry, remains: finding.confidence };
    return ignored.has(entry.id) || idle.some(({ rule }) => rule === entry.rule) ? [] : entry;
  });
}

/** The counts that differ from the baseline's, in the scopes that both hold and that did not overlap. */
export function changedScopes(report: Report, file: string, baseline?: Baseline): Limit[] {
  const recorded = new Map(baseline?.scopes.map((scope) => [scope.name, scope]));
  return report.scopes.flatMap(({ name, overlapped, automatic, tableWork }) => {
    const former = recorded.get(name);
    if (!former || overlapped || automatic) return [];
    return (['statements', 'roundTrips', 'rows'] as const).flatMap((measure): Limit | [] => {
      const [limit, actual] = [former[measure], tableWork[measure]];
      if (actual === limit) return [];
      return { of: 'scope', name, measure, limit, actual, excess: Math.max(0, actual - limit), file };
    });
  });
}
