import { matchesPattern, matchesRoute, withoutMethod } from '../../policy/patterns.js';
import { COUNTS, higherUsage } from '../../report/counts.js';
import type { Counts, Report, ScopeSummary, Usage } from '../../report/report.js';
import { type Finding, RULE_IDS } from '../../rules/finding.js';
import { formatPath } from '../config/key-path.js';
import type { Budget } from '../config/schema.js';
import type { Settings } from '../config/settings.js';
import type { Limit } from './verdict.js';

const MEASURES = [...COUNTS, ...RULE_IDS];

const isCount = (measure: string): measure is keyof Counts => COUNTS.some((count) => count === measure);
const read = (figures: Budget | Usage, measure: Limit['measure']) =>
  isCount(measure) ? figures[measure] : figures.findings?.[measure];

interface BudgetSource {
  readonly budget: Budget;
  origin(measure: Limit['measure']): Pick<Limit, 'file' | 'key'>;
}

/** Holds each figure against the first of `sources` that limits it. */
function hold(of: Limit['of'], name: string | undefined, usage: Usage, sources: readonly BudgetSource[]): Limit[] {
  return MEASURES.flatMap((measure) => {
    const actual = read(usage, measure) ?? 0;
    for (const { budget, origin } of sources) {
      const limit = read(budget, measure);
      if (limit === undefined) continue;
      return { of, name, measure, limit, actual, excess: Math.max(0, actual - limit), ...origin(measure) };
    }
    return [];
  });
}

function runUsage({ totals, findings: all }: Report, { origins }: Settings): Usage {
  const findings = all.filter(({ origin }) => origins.includes(origin));
  const counts = RULE_IDS.map((rule) => [rule, findings.filter((finding) => finding.rule === rule).length]);
  return { ...totals, findings: Object.fromEntries(counts) };
}

/** A test that a hook named is given the findings that list it. */
function withFindings({ scopes, findings }: Report): ScopeSummary[] {
  const found = new Map<string, Finding[]>();
  for (const finding of findings)
    for (const name of finding.scopes) found.set(name, [...(found.get(name) ?? []), finding]);
  return scopes.map((it) =>
    it.automatic ? { ...it, peak: higherUsage(it.peak, it.peak, found.get(it.name) ?? []) } : it,
  );
}

/** An exact name comes first, then the pattern with more literal characters. */
const specificity = (pattern: string) =>
  pattern.includes('*') ? pattern.replaceAll('*', '').length : Number.MAX_SAFE_INTEGER;

const byName = (a: string, b: string) => specificity(b) - specificity(a);
const hasMethod = (pattern: string) => Number(withoutMethod(pattern) !== pattern);

/** How patterns match, and which of two comes first. Among routes the path decides, and then the method. */
const PATTERNS = {
  scope: { matches: matchesPattern, order: byName },
  route: {
    matches: matchesRoute,
    order: (a: string, b: string) => byName(withoutMethod(a), withoutMethod(b)) || hasMethod(b) - hasMethod(a),
  },
};

/** Holds the report against the budgets. A budget that could not be applied as meant gives a warning. */
export function applyBudgets(report: Report, settings: Settings): { limits: Limit[]; warnings: string[] } {
  const { budgets, file, maxStatements } = settings;
  const warnings: string[] = [];
  const source = (budget: Budget = {}, ...path: string[]): BudgetSource => ({
    budget,
    origin: (measure) => ({
      file,
      key: formatPath(['budgets', ...path, ...(isCount(measure) ? [] : ['findings']), measure]),
    }),
  });

  function byPattern(of: 'route' | 'scope', subjects: readonly { name: string; peak: Usage }[]): Limit[] {
    const { matches, order } = PATTERNS[of];
    const section = `${of}s` as const;
    const entries = Object.entries(budgets[section] ?? {}).sort(([a], [b]) => order(a, b));
    for (const [pattern] of entries) {
      if (subjects.some(({ name }) => matches(pattern, name))) continue;
      warnings.push(`No ${of} in this run matches ${formatPath(['budgets', section, pattern])} in ${file}.`);
    }
    return subjects.flatMap(({ name, peak }) => {
      const matching = entries.filter(([pattern]) => matches(pattern, name));
      const sources = matching.map(([pattern, budget]) => source(budget, section, pattern));
      return hold(of, name, peak, sources);
    });
  }

  const flag: BudgetSource = { budget: { statements: maxStatements }, origin: () => ({ key: '--max-statements' }) };
  const units = report.units.declared.units > 0 ? report.units.declared : report.units.inferred;
  const routes = report.routes.map((it) => ({ ...it, name: it.route }));
  const limits = [
    ...hold('run', undefined, runUsage(report, settings), [flag, source(budgets.run, 'run')]),
    ...hold('unit', undefined, units.peak, [source(budgets.unit, 'unit')]).map((limit) =>
      isCount(limit.measure) ? { ...limit, name: units.peakUnits[limit.measure] } : limit,
    ),
    ...byPattern('route', routes),
    ...(budgets.scopes ? byPattern('scope', withFindings(report)) : []),
  ];
  return { limits, warnings };
}
