import type { Execution } from '../executions/execution.js';
import type { Origin, RuleId } from '../rules/finding.js';
import type { Counts, UnitGroup, Usage } from './report.js';

export type Tally = { -readonly [Name in keyof Counts]: number };

export const COUNTS = ['statements', 'roundTrips', 'rows', 'bytes'] as const;

export const noCounts = (): Tally => ({ statements: 0, roundTrips: 0, rows: 0, bytes: 0 });
export const noUsage = (): Usage => ({ ...noCounts(), findings: {} });

export function count(tally: Tally, execution: Execution, roundTrip = execution.opensRoundTrip): void {
  if (execution.context?.fromSession) return;
  tally.statements++;
  if (roundTrip) tally.roundTrips++;
  tally.rows += execution.rows;
  tally.bytes += execution.bytes;
}

export function higherCounts(a: Counts, b: Counts): Counts {
  const higher = noCounts();
  for (const name of COUNTS) higher[name] = Math.max(a[name], b[name]);
  return higher;
}

type Found = readonly { readonly rule: RuleId; readonly origin?: Origin }[];

function higherFindings(a: Usage['findings'], found: Found): Usage['findings'] {
  if (found.length === 0) return a;
  const counts: Partial<Record<RuleId, number>> = {};
  const higher = { ...a };
  for (const { rule, origin = 'app' } of found) {
    if (origin !== 'app') continue;
    counts[rule] = (counts[rule] ?? 0) + 1;
    higher[rule] = Math.max(higher[rule] ?? 0, counts[rule]);
  }
  return higher;
}

/** Spelt out, as a spread would give each of a large suite's tests a larger object. */
export const withFindings = ({ statements, roundTrips, rows, bytes }: Counts, findings: Usage['findings']): Usage => ({
  statements,
  roundTrips,
  rows,
  bytes,
  findings,
});

/** The peak after one more run, which had these counts and findings. */
export function higherUsage(peak: Usage, counts: Counts, found: Found): Usage {
  return withFindings(higherCounts(peak, counts), higherFindings(peak.findings, found));
}

/** Adds up units of work. */
export class GroupTally {
  private units = 0;
  private total = noCounts();
  private peak = noUsage();
  private peakUnits = { statements: '', roundTrips: '', rows: '', bytes: '' };

  add(unit: Counts & { readonly label: string; readonly findings: Found }): void {
    this.units++;
    let higher = unit.findings.length > 0;
    for (const name of COUNTS) {
      this.total[name] += unit[name];
      if (unit[name] <= this.peak[name]) continue;
      this.peakUnits[name] = unit.label;
      higher = true;
    }
    if (higher) this.peak = higherUsage(this.peak, unit, unit.findings);
  }

  copy(): GroupTally {
    return Object.assign(new GroupTally(), this.summary());
  }

  summary(): UnitGroup {
    return { units: this.units, total: { ...this.total }, peak: this.peak, peakUnits: { ...this.peakUnits } };
  }
}
