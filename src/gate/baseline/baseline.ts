import { existsSync } from 'node:fs';
import type { Report } from '../../findings/report.js';
import type { Finding } from '../../rules/finding.js';
import { UserError } from '../../user-error.js';
import type { FailOn } from '../config/settings.js';

const BASELINE_FILE = 'pgsleuth.baseline.json';

/** All but the id and the routes is there for the reader of a diff. */
export interface BaselineFinding {
  readonly id: string;
  readonly rule: string;
  readonly table: string;
  readonly title: string;
  readonly routes: readonly string[];
}

export interface BaselineScope {
  readonly name: string;
  readonly statements: number;
  readonly roundTrips: number;
  readonly rows: number;
}

export interface Baseline {
  readonly version: 1;
  readonly findings: readonly BaselineFinding[];
  readonly scopes: readonly BaselineScope[];
}

export interface BaselineFile {
  readonly file: string;
  /** Absent if there is no such file yet. */
  readonly content?: Baseline;
  readonly update: boolean;
}

/** A file that is to be replaced is read all the same: it may be of a newer format, or no baseline at all. */
export async function loadBaseline(given: string | undefined, update: boolean): Promise<BaselineFile> {
  const file = given ?? BASELINE_FILE;
  if (!existsSync(file)) {
    if (given === undefined || update) return { file, update };
    throw new UserError(`The baseline ${file} does not exist. Check the path, or write it with --update-baseline.`);
  }
  const [{ readDocument }, { baselineSchema }] = await Promise.all([
    import('../config/document.js'),
    import('./schema.js'),
  ]);
  return { file, update, content: readDocument(file, baselineSchema) };
}

/** Medium findings can come and go with timing, so they are recorded only for those who choose to fail on them. */
export const isRecorded = (finding: Finding, failOn: FailOn) =>
  finding.origin === 'app' && (finding.confidence === 'high' || failOn === 'medium');

/** By code unit, as a locale's order differs between machines. */
const order = (a: string, b: string) => Number(a > b) - Number(a < b);

/** The baseline that accepts this report. A scope that overlapped has no figures of its own, and keeps its old ones. */
export function baselineOf(report: Report, failOn: FailOn, previous?: Baseline): Baseline {
  const findings = report.findings
    .filter((finding) => isRecorded(finding, failOn))
    .map(({ id, rule, schema, table, title, taggedRoutes: routes }) => ({
      id,
      rule,
      table: schema ? `${schema}.${table}` : table,
      title,
      routes: routes.toSorted(order),
    }))
    .sort((a, b) => order(a.table, b.table) || order(a.title, b.title) || order(a.id, b.id));
  const former = new Map(previous?.scopes.map((scope) => [scope.name, scope]));
  const scopes = report.scopes
    .filter(({ automatic }) => !automatic)
    .flatMap(({ name, overlapped, tableWork: { statements, roundTrips, rows } }) =>
      overlapped ? (former.get(name) ?? []) : { name, statements, roundTrips, rows },
    )
    .sort((a, b) => order(a.name, b.name));
  return { version: 1, findings, scopes };
}

export const formatBaseline = (baseline: Baseline) => `${JSON.stringify(baseline, null, 2)}\n`;
