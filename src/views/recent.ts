import type { Execution } from '../executions/execution.js';
import { RECENT_STATEMENTS } from './limits.js';
import type { Activity } from './views.js';

const ACTIVITY_SECONDS = 300;
const SMALL = 64;

/** The latest statements, and how many ran in each of the latest seconds. */
export class Recent {
  private readonly ring: Execution[] = [];
  private added = 0;
  private readonly perSecond = new Map<number, { count: number }>();
  private second = 0;
  private current = { count: 0 };

  add(execution: Execution): void {
    const { cells, args } = execution;
    const small = cells.length <= SMALL && args.length <= SMALL && args.every((arg) => typeof arg === 'number');
    this.ring[this.added++ % RECENT_STATEMENTS] = small ? execution : { ...execution, cells: [], args: [] };
    const second = Math.floor(execution.end / 1000);
    if (second !== this.second) this.moveTo(second);
    this.current.count++;
  }

  /** Newest first. */
  executions(): Execution[] {
    const oldest = this.added % RECENT_STATEMENTS;
    return [...this.ring.slice(oldest), ...this.ring.slice(0, oldest)].reverse();
  }

  activity(): Activity {
    if (this.perSecond.size === 0) return { start: 0, statements: [] };
    const last = Math.max(...this.perSecond.keys());
    const first = Math.max(Math.min(...this.perSecond.keys()), last - ACTIVITY_SECONDS + 1);
    const statements = Array.from({ length: last - first + 1 }, (_, at) => this.perSecond.get(first + at)?.count ?? 0);
    return { start: first * 1000, statements };
  }

  private moveTo(second: number): void {
    this.second = second;
    this.current = this.perSecond.get(second) ?? { count: 0 };
    this.perSecond.set(second, this.current);
    for (const other of this.perSecond.keys())
      if (Math.abs(second - other) > ACTIVITY_SECONDS) this.perSecond.delete(other);
  }
}
