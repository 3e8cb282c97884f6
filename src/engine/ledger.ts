import { Reruns } from '../gone/reruns.js';
import { Findings } from '../places/findings.js';
import type { Helpers } from '../places/helpers.js';
import { MAX_CALL_PATHS } from '../places/limits.js';
import { GroupTally } from '../report/counts.js';
import { MAX_ROUTES, MAX_SCOPE_NAMES } from '../report/limits.js';
import type { Report } from '../report/report.js';
import { Breakdown } from '../views/breakdown.js';
import { ExampleUnits, type KeptUnit } from '../views/kept-units.js';
import { MAX_TIMELINES_IN_ALL, RECENT_UNITS } from '../views/limits.js';
import type { JudgedUnit } from './judge-unit.js';

const copies = (tallies: Map<string, GroupTally>) => new Map([...tallies].map(([name, it]) => [name, it.copy()]));

/** What judged units add up to. */
export class Ledger {
  findings = new Findings();
  reruns = new Reruns();
  breakdown = { routes: new Breakdown(MAX_ROUTES), tests: new Breakdown(MAX_SCOPE_NAMES) };
  /** The ignored loops once more, as if they were reported, so that their places can be shown and proved. */
  ignored = new Findings();
  /** When each call path last ran. */
  private lastRuns = new Map<string, number>();
  private examples = new ExampleUnits();
  private declared = new GroupTally();
  private inferred = new GroupTally();
  private routes = new Map<string, GroupTally>();
  private recent: KeptUnit[] = [];
  private recentStatements = 0;

  /** Without `keepsViews`, it holds only what the report needs. */
  constructor(private readonly keepsViews = true) {}

  add(unit: JudgedUnit): void {
    if (!unit.matters) return;
    const { summary, occurrences, timeline } = unit;
    for (const occurrence of occurrences) this.findings.add(occurrence);
    this.reruns.add(unit.reruns);
    (summary.kind === 'burst' ? this.inferred : this.declared).add(summary);
    if (summary.route !== undefined) this.route(summary.route)?.add(summary);
    if (!this.keepsViews) return;
    this.breakdown.routes.add(summary.route, summary, occurrences);
    this.breakdown.tests.add(summary.scope, summary, occurrences, summary.testFile);
    for (const occurrence of occurrences) {
      const { pathKey, ignored } = occurrence;
      if (ignored !== undefined) this.ignored.add({ ...occurrence, ignored: undefined });
      if (this.lastRuns.has(pathKey) || this.lastRuns.size < MAX_CALL_PATHS) this.lastRuns.set(pathKey, summary.start);
    }
    const kept = { summary, timeline, pathKeys: occurrences.map(({ pathKey }) => pathKey) };
    if (occurrences.length > 0) this.examples.add(kept, () => this.findings.exampleUnits());
    this.recent.push(kept);
    this.recentStatements += timeline.length;
    if (this.recent.length >= 2 * RECENT_UNITS || this.recentStatements > MAX_TIMELINES_IN_ALL) this.forgetOldUnits();
  }

  /** A copy, for reading, to which units that are not over have been added. */
  with(units: readonly JudgedUnit[]): Ledger {
    const copy = Object.assign(new Ledger(this.keepsViews), this);
    copy.findings = this.findings.copy();
    copy.ignored = this.ignored.copy();
    copy.lastRuns = new Map(this.lastRuns);
    copy.reruns = this.reruns.copy();
    copy.declared = this.declared.copy();
    copy.inferred = this.inferred.copy();
    copy.routes = copies(this.routes);
    copy.breakdown = { routes: this.breakdown.routes.copy(), tests: this.breakdown.tests.copy() };
    copy.examples = this.examples.copy();
    copy.recent = [...this.recent];
    for (const unit of units) copy.add(unit);
    return copy;
  }

  lastRun(placeId: string, helpers: Helpers): number | undefined {
    const times = [this.findings, this.ignored]
      .flatMap((findings) => [...findings.placeIds(helpers)])
      .flatMap(([pathKey, id]) => (id === placeId ? (this.lastRuns.get(pathKey) ?? []) : []));
    return times.length > 0 ? Math.max(...times) : undefined;
  }

  /** Newest first. */
  recentUnits(): KeptUnit[] {
    return this.recent.toSorted((a, b) => b.summary.start - a.summary.start).slice(0, RECENT_UNITS);
  }

  /** The recent units, and the older ones that findings point to. */
  keptUnits(): KeptUnit[] {
    return [...new Map([...this.examples.all(), ...this.recent].map((unit) => [unit.summary.id, unit])).values()];
  }

  groups(): Pick<Report, 'units' | 'routes'> {
    const routes = [...this.routes].sort(([a], [b]) => (a < b ? -1 : 1));
    return {
      units: { declared: this.declared.summary(), inferred: this.inferred.summary() },
      routes: routes.map(([route, tally]) => ({ route, ...tally.summary() })),
    };
  }

  /** Routes past the limit hide no finding. The gate gives no verdict if it has a budget for them. */
  private route(route: string): GroupTally | undefined {
    if (!this.routes.has(route) && this.routes.size < MAX_ROUTES) this.routes.set(route, new GroupTally());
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
