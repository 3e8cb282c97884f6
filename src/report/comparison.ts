// The dashboard shares this file, so it imports nothing but types.
import type { Finding } from '../rules/finding.js';
import type { FormerFinding, Report } from './report.js';

export interface Comparison {
  /** True until the app has done some work again. */
  readonly waiting: boolean;
  readonly gone: readonly FormerFinding[];
  /** Absent, but their routes have not run again. */
  readonly untried: readonly FormerFinding[];
  readonly remaining: readonly Finding[];
  readonly added: readonly Finding[];
}

/** What became of the findings from before. One is gone only if it had the chance to come back. */
export function compareWith(former: readonly FormerFinding[], report: Report): Comparison {
  // A pool's health checks make no unit of work, and repeat no click.
  const waiting = report.totals.units === 0 && report.routes.length === 0;
  const visited = new Set(report.routes.map(({ route }) => route));
  // With no route to go by, the table that its title begins with must have been read.
  const wasRead = (title: string) =>
    report.coverage.tables.some((table) => `.${title.split(' -> ')[0]}.`.includes(`.${table}.`));
  const repeated = ({ routes, title }: FormerFinding) =>
    !waiting && (routes.length > 0 ? routes.some((route) => visited.has(route)) : wasRead(title));
  const before = new Set(former.map(({ id }) => id));
  const current = new Set([...report.findings, ...report.ignored].map(({ id }) => id));
  const absent = former.filter(({ id }) => !current.has(id));
  return {
    waiting,
    gone: absent.filter(repeated),
    untried: absent.filter((finding) => !repeated(finding)),
    remaining: report.findings.filter(({ id }) => before.has(id)),
    added: report.findings.filter(({ id }) => !before.has(id)),
  };
}
