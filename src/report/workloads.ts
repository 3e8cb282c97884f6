import type { Execution } from '../executions/execution.js';
import { MAX_OPEN_SCOPES, MAX_SCOPE_NAMES, MAX_SHAPES } from './limits.js';
import type { Workload } from './report.js';

interface WorkloadRun {
  name: string | undefined;
  statements: number;
  rows: number;
  readonly shapes: Set<string>;
}

const idle = (): WorkloadRun => ({ name: undefined, statements: 0, rows: 0, shapes: new Set() });

function fold(peaks: Map<string, Workload>, { name, statements, rows, shapes }: WorkloadRun): void {
  if (name === undefined) return;
  const before = peaks.get(name);
  if (!before && peaks.size >= MAX_SCOPE_NAMES) return;
  peaks.set(name, {
    name,
    statements: Math.max(statements, before?.statements ?? 0),
    queries: Math.max(shapes.size, before?.queries ?? 0),
    rows: Math.max(rows, before?.rows ?? 0),
  });
}

/** The most that one run of each test, scope or route did. */
export class Workloads {
  /** Not every run's end is told, so the oldest are folded in as new ones begin. */
  private readonly running = new Map<string, WorkloadRun>();
  private readonly ended = new Map<string, Workload>();

  /** A run's name may come later than its first statements. */
  add(id: string, name: string | undefined, { shape, rows }: Execution): void {
    const run = this.running.get(id) ?? this.begin(id);
    run.name = name ?? run.name;
    run.statements++;
    run.rows += rows;
    if (run.shapes.size < MAX_SHAPES) run.shapes.add(shape.id);
  }

  /** False if the run did no work. With a `name`, it counts even so. */
  end(id: string, name?: string): boolean {
    const run = this.running.get(id);
    this.running.delete(id);
    const ended = run ?? idle();
    ended.name ??= name;
    fold(this.ended, ended);
    return run !== undefined;
  }

  peaks(): Workload[] {
    const peaks = new Map(this.ended);
    for (const run of this.running.values()) fold(peaks, run);
    return [...peaks.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  private begin(id: string): WorkloadRun {
    if (this.running.size >= 2 * MAX_OPEN_SCOPES) {
      for (const [old, run] of [...this.running].slice(0, MAX_OPEN_SCOPES)) {
        this.running.delete(old);
        fold(this.ended, run);
      }
    }
    const run = idle();
    this.running.set(id, run);
    return run;
  }
}
