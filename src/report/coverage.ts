import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import type { UnitEnd } from '../executions/traffic.js';
import type { Rerun } from '../gone/outcome.js';
import { count, higherCounts, noCounts, type Tally, withFindings } from './counts.js';
import { MAX_OPEN_SCOPES, MAX_SCOPE_NAMES, MAX_TABLES_READ } from './limits.js';
import type { Counts, Report, ScopeSummary } from './report.js';
import { Workloads } from './workloads.js';

const NO_FINDINGS = {};

interface TestRun {
  readonly name: string;
  readonly counts: Tally;
  readonly tableWork: Tally;
}

interface TestTotals {
  readonly runs: number;
  readonly peak: Counts;
  readonly tableWork: Counts;
}

function withRun(before: TestTotals | undefined, { counts, tableWork }: TestRun): TestTotals {
  return {
    runs: (before?.runs ?? 0) + 1,
    peak: before ? higherCounts(before.peak, counts) : counts,
    tableWork: before ? higherCounts(before.tableWork, tableWork) : tableWork,
  };
}

/** What a run reached: each test that a hook named is a scope, unless the suite opened one for it. */
export class Coverage {
  /** A test's end may never be told, so the oldest runs are folded in as new ones begin. */
  private readonly running = new Map<string, TestRun>();
  private readonly ended = new Map<string, TestTotals>();
  private readonly scoped = new Set<string>();
  private readonly workloads = { scopes: new Workloads(), tests: new Workloads(), routes: new Workloads() };
  private readonly tables = new Set<string>();
  private readonly work = { hooked: 0, unhooked: 0 };
  private readonly failed = new Set<string>();
  private readonly written = new Map<string, number>();
  private lastRead: Binding | undefined;

  /** The execution has its binding and its scope. */
  note(execution: Execution, scopeName?: string): void {
    const { context, scope, binding } = execution;
    if (binding.subject && !context?.fromSession) this.noteWork(execution, scopeName);
    if (!context?.test) return;
    const { id, name } = context.test;
    if (scope !== undefined && this.scoped.size < MAX_SCOPE_NAMES) this.scoped.add(name);
    const run = this.running.get(id) ?? this.begin(id, name);
    if (context.origin === 'setup' || context.origin === 'migration') return;
    count(run.counts, execution);
    if (binding.subject) count(run.tableWork, execution, execution.leadsRoundTrip);
  }

  /** Folds a test or a unit in. False if the app did no work on tables in it. A route that succeeded without any has run. */
  end({ id, unitKind, name, failed }: UnitEnd): boolean {
    if (failed && name !== undefined && this.failed.size < MAX_SCOPE_NAMES) this.failed.add(name);
    if (unitKind !== 'test') return this.workloads.routes.end(id, failed ? undefined : name);
    this.fold(id);
    return this.workloads.tests.end(id);
  }

  /** The report's part. `own` are the scopes that the suite opened. */
  summary(own: readonly ScopeSummary[], reruns: readonly Rerun[]): Pick<Report, 'scopes' | 'coverage'> {
    const tests = new Map(this.ended);
    for (const run of this.running.values()) tests.set(run.name, withRun(tests.get(run.name), structuredClone(run)));
    for (const name of [...this.scoped, ...own.map((scope) => scope.name)]) tests.delete(name);
    const automatic = [...tests].map(
      ([name, { runs, peak, tableWork }]): ScopeSummary => ({
        name,
        runs,
        tableWork,
        peak: withFindings(peak, NO_FINDINGS),
        overlapped: false,
        automatic: true,
      }),
    );
    const { workloads } = this;
    return {
      scopes: [...own, ...automatic].sort((a, b) => (a.name < b.name ? -1 : 1)),
      coverage: {
        tables: [...this.tables].sort(),
        scopes: workloads.scopes.peaks(),
        tests: workloads.tests.peaks(),
        routes: workloads.routes.peaks(),
        ...this.work,
        reruns,
        failed: [...this.failed].sort(),
        written: [...this.written.keys()].sort().map((table) => ({ table, rows: this.written.get(table) ?? 0 })),
      },
    };
  }

  private noteWork(execution: Execution, scopeName: string | undefined): void {
    const { context, scope, binding, shape, error } = execution;
    const { scopes, tests, routes } = this.workloads;
    if (scope !== undefined) scopes.add(`${scope} ${scopeName}`, scopeName, execution);
    const origin = context?.origin ?? 'app';
    if (context?.test || (origin !== 'setup' && origin !== 'migration')) this.work[context ? 'hooked' : 'unhooked']++;
    const reads = shape.kind === 'select';
    // What a test writes by itself is its fixture.
    if (origin !== 'app' && !(origin === 'test' && reads)) return;
    if (context?.test) tests.add(context.test.id, context.test.name, execution);
    if (context?.unit) routes.add(context.unit.id, context.route, execution);
    for (const { name } of error ? [] : binding.written) {
      if (this.written.size < MAX_TABLES_READ) this.written.set(name, (this.written.get(name) ?? 0) + execution.rows);
    }
    if (error || binding === this.lastRead || this.tables.size >= MAX_TABLES_READ) return;
    this.lastRead = binding;
    for (const table of binding.tables) if (reads || table !== binding.subject) this.tables.add(table.name);
  }

  private fold(id: string): void {
    const run = this.running.get(id);
    this.running.delete(id);
    if (run && (this.ended.size < MAX_SCOPE_NAMES || this.ended.has(run.name)))
      this.ended.set(run.name, withRun(this.ended.get(run.name), run));
  }

  private begin(id: string, name: string): TestRun {
    const [oldest] = this.running.keys();
    if (oldest !== undefined && this.running.size >= MAX_OPEN_SCOPES) this.fold(oldest);
    const run = { name, counts: noCounts(), tableWork: noCounts() };
    this.running.set(id, run);
    return run;
  }
}
