import { type Execution, roundMs } from '../executions/execution.js';
import type { ScopeRequest } from '../executions/scope-request.js';
import { Findings } from '../places/findings.js';
import type { Advising } from '../places/places.js';
import { count, higherCounts, higherUsage, noCounts, noUsage, type Tally } from './counts.js';
import { MAX_OPEN_SCOPES, MAX_SCOPE_NAMES } from './limits.js';
import type { ScopeResult, ScopeSummary } from './report.js';

interface OpenScope extends ScopeRequest {
  readonly id: string;
  readonly counts: Tally;
  readonly tableWork: Tally;
  readonly findings: Findings;
  timeMs: number;
  complete: boolean;
  overlapped: boolean;
}

const filtersOf = ({ database, application }: ScopeRequest) =>
  Number(database !== undefined) + Number(application !== undefined);

/** The scopes that tests have opened over the API, and what the closed ones came to. */
export class Scopes {
  overflowed = false;
  private readonly open = new Map<string, OpenScope>();
  private readonly closed = new Map<string, ScopeSummary>();

  get hasRoom(): boolean {
    return this.open.size < MAX_OPEN_SCOPES;
  }

  get any(): boolean {
    return this.open.size + this.closed.size > 0;
  }

  openIds(): string[] {
    return [...this.open.keys()];
  }

  get(id: string | undefined): OpenScope | undefined {
    return id === undefined ? undefined : this.open.get(id);
  }

  begin(id: string, request: ScopeRequest): void {
    const counts = { counts: noCounts(), tableWork: noCounts(), timeMs: 0 };
    this.open.set(id, { ...request, ...counts, id, findings: new Findings(), complete: true, overlapped: false });
  }

  /** Counts an execution in the scope that it belongs to, and returns that scope's id. */
  claim(execution: Execution): string | undefined {
    if (this.open.size === 0) return undefined;
    const named = execution.tags.scope;
    const scope = named === undefined ? this.likeliest(execution) : this.open.get(named);
    if (!scope) return undefined;
    count(scope.counts, execution);
    if (execution.binding.subject) count(scope.tableWork, execution, execution.leadsRoundTrip);
    scope.timeMs += execution.durationMs;
    return scope.id;
  }

  markIncomplete(): void {
    for (const scope of this.open.values()) scope.complete = false;
  }

  end(id: string, advising: Advising): ScopeResult | undefined {
    const scope = this.open.get(id);
    if (!scope) return undefined;
    this.open.delete(id);
    const { name, counts, tableWork, complete, overlapped } = scope;
    const findings = scope.findings.reported(advising);
    const before = this.closed.get(name);
    if (before || this.closed.size < MAX_SCOPE_NAMES) {
      this.closed.set(name, {
        name,
        runs: (before?.runs ?? 0) + 1,
        peak: higherUsage(before?.peak ?? noUsage(), counts, findings),
        tableWork: higherCounts(before?.tableWork ?? tableWork, tableWork),
        overlapped: overlapped || (before?.overlapped ?? false),
      });
    } else this.overflowed = true;
    return { id, name, complete, overlapped, ...counts, tableWork, timeMs: roundMs(scope.timeMs), findings };
  }

  summaries(): ScopeSummary[] {
    return [...this.closed.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  forgetClosed(): void {
    this.closed.clear();
    this.overflowed = false;
  }

  /** The newest of the scopes whose filters fit best. */
  private likeliest({ caller, binding }: Execution): OpenScope | undefined {
    let best: OpenScope | undefined;
    const rivals: OpenScope[] = [];
    for (const scope of this.open.values()) {
      const { database = caller.database, application = caller.application } = scope;
      if (database !== caller.database || application !== caller.application) continue;
      const better = best ? filtersOf(scope) - filtersOf(best) : 1;
      if (better < 0) continue;
      if (better > 0) rivals.length = 0;
      rivals.push(scope);
      best = scope;
    }
    if (rivals.length > 1 && binding.subject) for (const scope of rivals) scope.overlapped = true;
    return best;
  }
}
