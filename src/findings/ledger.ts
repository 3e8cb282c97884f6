import { GroupTally } from './counts.js';
import { Findings } from './findings.js';
import type { JudgedUnit } from './judge.js';
import { MAX_ROUTES, MAX_TIMELINES_IN_ALL, RECENT_UNITS } from './limits.js';
import type { Report } from './report.js';

type RecentUnit = Pick<JudgedUnit, 'summary' | 'timeline'>;

/** What judged units add up to. */
export class Ledger {
  findings = new Findings();
  routesOverflowed = false;
  private declared = new GroupTally();
  private inferred = new GroupTally();
  private routes = new Map<string, GroupTally>();
  private recent: RecentUnit[] = [];
  private recentStatements = 0;

  add(unit: JudgedUnit): void {
    if (!unit.matters) return;
    const { summary, sightings, timeline } = unit;
    for (const sighting of sightings) this.findings.add(sighting);
    (summary.kind === 'burst' ? this.inferred : this.declared).add(summary);
    if (summary.route !== undefined) this.route(summary.route)?.add(summary);
    this.recent.push({ summary, timeline });
    this.recentStatements += timeline.length;
    if (this.recent.length >= 2 * RECENT_UNITS || this.recentStatements > MAX_TIMELINES_IN_ALL) this.forgetOldUnits();
  }

  /** A copy to which units that are not over have been added. */
  with(units: readonly JudgedUnit[]): Ledger {
    const copy = Object.assign(new Ledger(), this);
    copy.findings = this.findings.copy();
    copy.declared = this.declared.copy();
    copy.inferred = this.inferred.copy();
    copy.routes = new Map([...this.routes].map(([route, tally]) => [route, tally.copy()]));
    copy.recent = [...this.recent];
    for (const unit of units) copy.add(unit);
    return copy;
  }

  /** Newest first. */
  recentUnits(): RecentUnit[] {
    return this.recent.toSorted((a, b) => b.summary.start - a.summary.start).slice(0, RECENT_UNITS);
  }

  groups(): Pick<Report, 'units' | 'routes'> {
    const routes = [...this.routes].sort(([a], [b]) => (a < b ? -1 : 1));
    return {
      units: { declared: this.declared.summary(), inferred: this.inferred.summary() },
      routes: routes.map(([route, tally]) => ({ route, ...tally.summary() })),
    };
  }

  private route(route: string): GroupTally | undefined {
    if (!this.routes.has(route)) {
      if (this.routes.size < MAX_ROUTES) this.routes.set(route, new GroupTally());
      else this.routesOverflowed = true;
    }
    return this.routes.get(route);
  }

  private forgetOldUnits(): void {
    const newest = this.recentUnits();
    this.recent = [];
    this.recentStatements = 0;
    for (const unit of newest) {
      if (this.recentStatements + unit.timeline.length > 0.8 * MAX_TIMELINES_IN_ALL) break;
      this.recent.push(unit);
      this.recentStatements += unit.timeline.length;
    }
  }
}
