import type { Execution } from '../executions/execution.js';
import { firstWhere, pushTo } from '../executions/lists.js';
import type { TableRef } from '../executions/tables.js';
import { expiries } from './expiry.js';

/** What holds a window's statements together: one request's trace id, a scope, or only their database. */
export type WindowKind = 'trace' | 'scope' | 'burst';

const ANY_TABLE = '*';
const BUSY_REACH = 16;

/** Statements among which lineage is looked for. It is valid until another window is built on any of them. */
export class Window {
  readonly kind: WindowKind;
  /** All of them, in order of start. */
  readonly executions: readonly Execution[];
  /** Those that succeeded on the app's tables. An execution's `position` is its index here. */
  readonly work: Execution[] = [];
  /** By position: the previous work on the same connection, and how many there were. */
  private readonly previous: (Execution | undefined)[] = [];
  private readonly ranks: number[] = [];
  /** By position: whether another connection was at work meanwhile. A pipeline on its own is no such thing. */
  private readonly overlapped: boolean[] = [];
  /** Results that were read in portions, with other statements on their connection in between. */
  private readonly streamed = new Set<Execution>();
  private expired: Map<Execution, number> | undefined;
  private readonly writes = new Map<string, Execution[]>();

  constructor(kind: WindowKind, executions: readonly Execution[]) {
    this.kind = kind;
    const sorted = executions.every((it, at) => at === 0 || it.start >= (executions[at - 1] ?? it).start);
    this.executions = sorted ? executions : executions.toSorted((a, b) => a.start - b.start);
    const latest = new Map<number, Execution>();
    /** The work that ends last so far, and the same among the other connections. */
    let longest: Execution | undefined;
    let other: Execution | undefined;
    for (const execution of this.executions) {
      const { binding, caller, shape } = execution;
      execution.position = -1;
      if (execution.error) continue;
      const command = shape.command?.kind;
      if (command === 'opaque-write' || command === 'truncate' || command === 'ddl')
        pushTo(this.writes, ANY_TABLE, execution);
      if (!binding.subject) continue;
      for (const { family } of binding.written) pushTo(this.writes, family, execution);
      const previous = latest.get(caller.connection);
      if (previous && previous.end > execution.end) this.streamed.add(previous);
      latest.set(caller.connection, execution);
      execution.position = this.work.push(execution) - 1;
      this.previous.push(previous);
      this.ranks.push(previous ? this.rank(previous) + 1 : 0);
      const rival = longest?.caller.connection === caller.connection ? other : longest;
      const overlaps = rival !== undefined && rival.end > execution.start;
      this.overlapped.push(overlaps);
      if (overlaps) this.overlapped[rival.position] = true;
      if (!longest || execution.end >= longest.end) {
        longest = execution;
        other = rival;
      } else if (rival === longest && execution.end > (other?.end ?? 0)) other = execution;
    }
  }

  /** Its index among its connection's work. */
  rank(execution: Execution): number {
    return this.ranks[execution.position] ?? 0;
  }

  previousOnConnection(execution: Execution): Execution | undefined {
    return this.previous[execution.position];
  }

  /** From when the app could have used a result's values. */
  availableAt(result: Execution): number {
    return this.streamed.size > 0 && this.streamed.has(result) ? result.start : result.end;
  }

  /** From when a result can no longer have fed anything. */
  expiresAt(result: Execution): number {
    this.expired ??= expiries(this.executions);
    return (this.expired.size > 0 && this.expired.get(result)) || Number.POSITIVE_INFINITY;
  }

  /** Whether another connection's work was running at any time during this one. */
  overlaps({ position }: Execution): boolean {
    return this.overlapped[position] ?? false;
  }

  /** Whether requests seem to be running side by side at this point, even if this statement had a moment to itself. */
  isBusyAt({ position }: Execution): boolean {
    return this.work.slice(Math.max(0, position - BUSY_REACH), position + 1).some((it) => this.overlaps(it));
  }

  /** How long the app seems to have waited between `before` and `next`, with nothing else to do on the connection. */
  pauseBetween(before: Execution, next: Execution): number {
    return next.start - Math.max(before.end, this.previousOnConnection(next)?.end ?? 0);
  }

  /** The statements that wrote to a table from `before` until `after`. */
  writesBetween(table: TableRef, before: Execution, after: Execution): readonly Execution[] {
    const writes = this.writes.get(table.family) ?? [];
    const indexAt = (time: Execution) => firstWhere(writes, ({ start }) => start >= time.start);
    return writes.slice(indexAt(before), indexAt(after));
  }

  /** Also true if a statement in between might have written to any table. */
  writtenBetween(table: TableRef, before: Execution, after: Execution): boolean {
    return [table.family, ANY_TABLE].some((name) => {
      const writes = this.writes.get(name) ?? [];
      const write = writes[firstWhere(writes, ({ start }) => start >= before.start)];
      return write !== undefined && write.start < after.start;
    });
  }
}
