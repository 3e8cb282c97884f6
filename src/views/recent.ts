import type { Execution } from '../executions/execution.js';
import { NO_KEY } from '../statements/values.js';
import { RECENT_STATEMENTS } from './limits.js';
import type { Sent } from './sent-sql.js';
import type { Activity } from './views.js';

const ACTIVITY_SECONDS = 300;
/** So many keys of a result, of a statement's values and of a list among those are kept. */
const SMALL = 100;

export interface RecentStatement {
  readonly execution: Execution;
  readonly sent: Sent | undefined;
}

const isSmall = (keys: number | readonly unknown[]) => typeof keys === 'number' || keys.length <= SMALL;

function slimmed(execution: Execution): Execution {
  const { cells, args } = execution;
  if (isSmall(cells) && isSmall(args) && args.every(isSmall)) return execution;
  return { ...execution, cells: [], args: args.slice(0, SMALL).map((arg) => (isSmall(arg) ? arg : NO_KEY)) };
}

/** The latest statements, and how many ran in each of the latest seconds. */
export class Recent {
  private readonly ring: RecentStatement[] = [];
  private added = 0;
  private readonly perSecond = new Map<number, { count: number }>();
  private second = 0;
  private current = { count: 0 };

  add(execution: Execution, sent?: Sent): void {
    this.ring[this.added++ % RECENT_STATEMENTS] = { execution: slimmed(execution), sent };
    const second = Math.floor(execution.end / 1000);
    if (second !== this.second) this.moveTo(second);
    this.current.count++;
  }

  /** Newest first. */
  statements(): RecentStatement[] {
    const oldest = this.added % RECENT_STATEMENTS;
    return [...this.ring.slice(oldest), ...this.ring.slice(0, oldest)].reverse();
  }

  executions(): Execution[] {
    return this.statements().map(({ execution }) => execution);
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
