import { roundMs } from '../executions/execution.js';
import type { Sighting } from '../places/occurrences.js';
import type { Subtotal, SubtotalFinding, UnitSummary } from './views.js';

function withSightings(before: readonly SubtotalFinding[], sightings: readonly Sighting[]): readonly SubtotalFinding[] {
  if (sightings.length === 0) return before;
  const findings = new Map(before.map((finding) => [`${finding.id} ${finding.byApp}`, finding]));
  for (const { id, origin, occurrence, ignored } of sightings) {
    if (ignored !== undefined) continue;
    const byApp = origin === 'app';
    const { occurrences = 0, statements = 0, timeMs = 0 } = findings.get(`${id} ${byApp}`) ?? {};
    findings.set(`${id} ${byApp}`, {
      ...{ id, byApp, occurrences: occurrences + 1 },
      statements: statements + occurrence.saved.statements,
      timeMs: roundMs(timeMs + occurrence.saved.timeMs),
    });
  }
  return [...findings.values()];
}

type RunningTotals = Omit<Subtotal, 'wastedStatements' | 'wastedMs'>;

/** What each route, or each test, has cost. It is for showing: no verdict rests on it. */
export class Breakdown {
  private totals = new Map<string, RunningTotals>();

  constructor(private readonly most: number) {}

  add(name: string | undefined, unit: UnitSummary, sightings: readonly Sighting[]): void {
    if (name === undefined) return;
    const before = this.totals.get(name);
    if (!before && this.totals.size >= this.most) return;
    this.totals.set(name, {
      name,
      units: (before?.units ?? 0) + 1,
      statements: (before?.statements ?? 0) + unit.statements,
      timeMs: (before?.timeMs ?? 0) + unit.timeMs,
      findings: withSightings(before?.findings ?? [], sightings),
    });
  }

  copy(): Breakdown {
    return Object.assign(new Breakdown(this.most), { totals: new Map(this.totals) });
  }

  all(): Subtotal[] {
    return [...this.totals.values()].map((totals) => {
      const wasted = (part: 'statements' | 'timeMs') =>
        totals.findings.reduce((sum, finding) => sum + (finding.byApp ? finding[part] : 0), 0);
      const waste = { wastedStatements: wasted('statements'), wastedMs: roundMs(wasted('timeMs')) };
      return { ...totals, timeMs: roundMs(totals.timeMs), ...waste };
    });
  }
}
