import type { Report } from '../../src/report/report.js';
import type { Confidence, Finding, Form, RuleId, Trait } from '../../src/rules/finding.js';

/** A finding that a case must give. The optional parts are checked where given. */
export interface Expected {
  readonly rule: RuleId;
  readonly table: string;
  /** Executions of the wasteful statement, the parent query not counted. */
  readonly statements: number;
  /** `high` by default. */
  readonly confidence?: Confidence;
  /** The finding may have more. */
  readonly traits?: readonly Trait[];
  readonly schema?: string;
  readonly form?: Form;
  readonly routes?: readonly string[];
}

export const matches = (expected: Expected, finding: Finding) =>
  finding.rule === expected.rule &&
  finding.table === expected.table &&
  finding.statements === expected.statements &&
  finding.confidence === (expected.confidence ?? 'high') &&
  finding.schema === (expected.schema ?? finding.schema) &&
  finding.form === (expected.form ?? finding.form) &&
  (expected.traits ?? []).every((trait) => finding.traits.includes(trait)) &&
  (!expected.routes || String([...expected.routes].sort()) === String([...finding.routes].sort()));

export const label = ({ confidence, rule, form, schema, table, statements, traits }: Finding) =>
  `${confidence} ${rule} (${[form, ...traits].join(', ')}) on ${schema}.${table}, ${statements} statements`;

/** Holds a report against a case's expectations. A medium finding that nobody expected is listed, and is no problem. */
export function judge(report: Report, expectations: readonly Expected[], orm: string) {
  const problems: string[] = [];
  if (!report.complete) problems.push('the report is not complete');
  if (report.totals.statements === 0) problems.push('no statement went through the proxy');

  const left = new Set(report.findings);
  // The more specific expectations choose first, so that a looser one cannot take their finding.
  const detail = (expected: Expected) => Object.keys(expected).length + (expected.traits?.length ?? 0);
  for (const expected of [...expectations].sort((a, b) => detail(b) - detail(a))) {
    const finding = [...left].find((candidate) => matches(expected, candidate));
    if (finding) left.delete(finding);
    else problems.push(`missing: ${JSON.stringify(expected)}`);
  }

  const unexpected = (confidence: Confidence) => [...left].filter((f) => f.confidence === confidence).map(label);
  problems.push(...unexpected('high').map((text) => `unexpected: ${text}`));
  for (const finding of report.findings) {
    if (finding.cure.orm !== orm) problems.push(`cure for ${finding.cure.orm}, not ${orm}: ${label(finding)}`);
  }
  return { problems, unexpectedMedium: unexpected('medium') };
}
