import type { Execution } from '../executions/execution.js';
import { firstWhere, pushTo } from '../executions/lists.js';
import type { TableRef } from '../executions/tables.js';
import type { Episode } from './episodes.js';
import { expiries } from './expiry.js';
import type { UnitKind } from './membership.js';
import type { Held } from './trail.js';

const ANY_TABLE = '*';

/** Requests run side by side at a statement if two connections were at work together within this many of it. */
const BUSY_REACH = 12;
const LANE_REACH = 32;

/** A result has had its day once its statement has run this often again in its lane. */
export const LATER_RUNS = 4;

/** An episode's statements as they stand, indexed. It is valid until another window is built on any of them. */
export class Window {
  readonly kind: UnitKind;
  readonly certain: boolean;
  /** All of them, in order of start. */
  readonly entries: readonly Held[];
  /** Those that succeeded on the app's tables. An execution's `position` is its index here. */
  readonly work: Execution[] = [];
  readonly lanes = new Map<number, Execution[]>();
  /** The rest are by position. */
  private readonly placed: Held[] = [];
  private readonly previous: (Execution | undefined)[] = [];
  private readonly nextRuns: (Execution | undefined)[] = [];
  private readonly visits: number[] = [];
  private readonly overlapped: boolean[] = [];
  private readonly overlapsBefore = [0];
  /** Results that were read in portions, with other statements on their connection in between. */
  private readonly streamed = new Set<Execution>();
  private expired: Map<Execution, number> | undefined;
  private readonly writes = new Map<string, Execution[]>();

  constructor({ kind, certain, entries }: Episode) {
    this.kind = kind;
    this.certain = certain;
    this.entries = entries.toSorted((a, b) => a.execution.start - b.execution.start);
    for (const entry of this.entries) this.place(entry);
    this.findOverlaps();
    for (const lane of this.lanes.values()) {
      const latest = new Map<string, Execution>();
      for (const execution of lane) {
        const before = latest.get(execution.binding.key);
        if (before) this.nextRuns[before.position] = execution;
        latest.set(execution.binding.key, execution);
      }
    }
  }

  at({ position }: Execution): Held {
    return this.placed[position] as Held;
  }

  previousInLane({ position }: Execution): Execution | undefined {
    return this.previous[position];
  }

  /** The position at which an execution's statement has run so many times again in its lane. */
  laterRun(execution: Execution, times: number): number {
    let run = times === Infinity ? undefined : execution;
    for (let count = 0; run && count < times; count++) run = this.nextRuns[run.position];
    return run?.position ?? Infinity;
  }

  /** Whether a request is seen to begin between two statements: in their lane, or anywhere if all is calm. */
  areApart(from: Execution, to: Execution): boolean {
    const [a, b] = [this.at(from), this.at(to)];
    if (a.lane === b.lane) return a.visit !== b.visit;
    return this.visits[from.position] !== this.visits[to.position] && !this.isBusyAt(to);
  }

  /** From when the app could have used a result's values. */
  availableAt(result: Execution): number {
    return this.streamed.size > 0 && this.streamed.has(result) ? result.start : result.end;
  }

  /** From when a result is no longer true. */
  expiresAt(result: Execution): number {
    this.expired ??= expiries(this.entries.map(({ execution }) => execution));
    return (this.expired.size > 0 && this.expired.get(result)) || Infinity;
  }

  /** Whether another connection's work was running at any time during this one. */
  overlaps({ position }: Execution): boolean {
    return this.overlapped[position] ?? false;
  }

  /** Whether another lane had work shortly before, as when a pool takes its connections in turn. */
  changesLaneBefore(execution: Execution): boolean {
    const before = this.placed[Math.max(0, execution.position - LANE_REACH)] as Held;
    const { lane, rank } = this.at(execution);
    return before.lane !== lane || rank - before.rank !== execution.position - before.execution.position;
  }

  isBusyAt({ position }: Execution): boolean {
    const { overlapsBefore } = this;
    const to = Math.min(this.work.length, position + BUSY_REACH);
    return !this.certain && overlapsBefore[to] !== overlapsBefore[Math.max(0, position - BUSY_REACH)];
  }

  /** The last statement before `execution` that wrote to a table. */
  lastWriteBefore(table: TableRef, { start }: Execution): Execution | undefined {
    const writes = this.writes.get(table.family) ?? [];
    return writes[firstWhere(writes, (write) => write.start >= start) - 1];
  }

  /** Also true if a statement in between might have written to any table. */
  writtenBetween(table: TableRef, before: Execution, after: Execution): boolean {
    return [table.family, ANY_TABLE].some((name) => {
      const writes = this.writes.get(name) ?? [];
      const write = writes[firstWhere(writes, ({ start }) => start >= before.start)];
      return write !== undefined && write.start < after.start;
    });
  }

  private place(entry: Held): void {
    const { execution } = entry;
    const command = execution.shape.command?.kind;
    execution.position = -1;
    if (execution.error) return;
    if (command === 'opaque-write' || command === 'truncate' || command === 'ddl')
      pushTo(this.writes, ANY_TABLE, execution);
    if (!execution.binding.subject) return;
    for (const { family } of execution.binding.written) pushTo(this.writes, family, execution);
    execution.position = this.work.push(execution) - 1;
    this.placed.push(entry);
    this.previous.push(this.lanes.get(entry.lane)?.at(-1));
    this.nextRuns.push(undefined);
    this.visits.push((this.visits.at(-1) ?? 0) + Number(entry.opensVisit));
    pushTo(this.lanes, entry.lane, execution);
  }

  private findOverlaps(): void {
    const latest = new Map<number, Execution>();
    /** The work that ends last so far, and the same among the other connections. */
    let longest: Execution | undefined;
    let other: Execution | undefined;
    for (const execution of this.work) {
      const { connection } = execution.caller;
      const previous = latest.get(connection);
      if (previous && previous.end > execution.end) this.streamed.add(previous);
      latest.set(connection, execution);
      const rival = longest?.caller.connection === connection ? other : longest;
      const overlaps = rival !== undefined && rival.end > execution.start;
      this.overlapped.push(overlaps);
      if (overlaps) this.overlapped[rival.position] = true;
      if (!longest || execution.end >= longest.end) {
        longest = execution;
        other = rival;
      } else if (rival === longest && execution.end > (other?.end ?? 0)) other = execution;
    }
    for (const overlaps of this.overlapped)
      this.overlapsBefore.push((this.overlapsBefore.at(-1) ?? 0) + Number(overlaps));
  }
}
