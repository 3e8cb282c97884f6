// A window is the statements of one unit that are analysed together: the whole unit, or the current part of a very long
// one. It indexes them by position, lane and written table.
import type { Execution } from '../executions/execution.js';
import { firstWhere, pushTo } from '../executions/lists.js';
import type { TableRef } from '../executions/tables.js';
import { expiries } from './expiry.js';
import { BUSY_REACH, LANE_REACH } from './limits.js';
import type { OpenUnit } from './open-units.js';
import type { UnitKind } from './unit-kind.js';

const ANY_TABLE = '*';
const NO_WRITES: readonly Execution[] = [];

/** A position after all others. Infinity would make V8 store every position as a float. */
export const NEVER = 2 ** 29;

/** The index of the first execution at or after a position. It is too hot to allocate a closure for `firstWhere`. */
export function indexFrom(executions: readonly Execution[], position: number): number {
  let low = 0;
  let high = executions.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((executions[middle] as Execution).position >= position) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the first execution that starts at or after a time. */
export const indexAt = (executions: readonly Execution[], time: number) =>
  firstWhere(executions, ({ start }) => start >= time);

/** Building a window sets each execution's `position`, so it is valid only until another is built on any of them. */
export class Window {
  readonly kind: UnitKind;
  /** True if the statements share a trace id, and so are one piece of work whichever connections they used. */
  readonly traced: boolean;
  /** All of them, in order of start. */
  readonly executions: readonly Execution[];
  /** Those that succeeded on the app's tables. An execution's `position` is its index here. */
  readonly queries: Execution[] = [];
  readonly lanes = new Map<number, Execution[]>();
  /** By position: the position of the previous query in the same lane, or -1. */
  readonly previous: number[] = [];
  /** By position: the position of the same statement's next execution in the same lane. */
  private readonly nextRuns: number[] = [];
  /** By position: how many requests had begun in all lanes, and how many queries had overlapped another. */
  private readonly requestsBefore: Int32Array;
  private readonly overlapsBefore: Int32Array;
  /** By position: when a result could first be used, and when it stopped being true. */
  private readonly available: Float64Array;
  private readonly expired: Float64Array;
  private readonly writes = new Map<string, Execution[]>();

  constructor({ kind, way, executions }: Pick<OpenUnit, 'kind' | 'way' | 'executions'>) {
    this.kind = kind;
    this.traced = kind === 'trace';
    this.executions = executions.toSorted((a, b) => (a.start < b.start ? -1 : Number(a.start > b.start)));
    this.requestsBefore = new Int32Array(executions.length + 1);
    this.overlapsBefore = new Int32Array(executions.length + 1);
    this.available = new Float64Array(executions.length);
    for (const execution of this.executions) this.index(execution);
    this.expired = expiries(this.executions);
    this.findOverlaps();
    if (way === 'by-values') this.indexLanes();
  }

  /** Only detection by values asks about lanes. */
  private indexLanes(): void {
    for (const execution of this.queries) {
      this.previous.push(this.lanes.get(execution.lane)?.at(-1)?.position ?? -1);
      this.nextRuns.push(NEVER);
      pushTo(this.lanes, execution.lane, execution);
    }
    for (const lane of this.lanes.values()) {
      const latest = new Map<string, number>();
      for (const { binding, position } of lane) {
        const before = latest.get(binding.key);
        if (before !== undefined) this.nextRuns[before] = position;
        latest.set(binding.key, position);
      }
    }
  }

  previousInLane({ position }: Execution): Execution | undefined {
    const before = this.previous[position] ?? -1;
    return before < 0 ? undefined : this.queries[before];
  }

  /** The position at which an execution's statement has run this many more times in its lane, or `NEVER`. */
  laterRun({ position }: Execution, times: number): number {
    let run = position;
    for (let count = 0; count < times && run !== NEVER; count++) run = this.nextRuns[run] as number;
    return run;
  }

  /**
   * Whether a new request begins between two statements: in their lane, or in any lane unless traffic is concurrent.
   */
  inDifferentRequests(from: Execution, to: Execution): boolean {
    if (from.lane === to.lane) return from.requestNumber !== to.requestNumber;
    return this.requestsBefore[from.position + 1] !== this.requestsBefore[to.position + 1] && !this.isConcurrentAt(to);
  }

  /** The first position at which the app could have used a result's values. */
  usableFrom({ position }: Execution): number {
    const { queries } = this;
    const time = this.available[position] as number;
    if ((queries[position + 1]?.start ?? time) >= time) return position + 1;
    return indexAt(queries, time);
  }

  /** Whether a result is no longer true when another statement starts. */
  hasExpired({ position }: Execution, { start }: Pick<Execution, 'start'>): boolean {
    return (this.expired[position] ?? Infinity) <= start;
  }

  /** Whether another connection was running a query at any time during this one. */
  overlaps({ position }: Execution): boolean {
    return this.overlapsBefore[position + 1] !== this.overlapsBefore[position];
  }

  /** Whether another lane was used shortly before, as when a pool rotates its connections. */
  changesLaneBefore({ lane, laneIndex, position }: Execution): boolean {
    const before = this.queries[Math.max(0, position - LANE_REACH)] as Execution;
    return before.lane !== lane || laneIndex - before.laneIndex !== position - before.position;
  }

  /** Whether queries overlapped near this one, so that several requests may be running. */
  isConcurrentAt({ position }: Execution): boolean {
    const { overlapsBefore } = this;
    const to = Math.min(this.queries.length, position + BUSY_REACH);
    return !this.traced && overlapsBefore[to] !== overlapsBefore[Math.max(0, position - BUSY_REACH)];
  }

  /** The last statement before `execution` that wrote to a table. */
  lastWriteBefore(table: TableRef, { start }: Execution): Execution | undefined {
    const writes = this.writes.get(table.family) ?? NO_WRITES;
    return writes[indexAt(writes, start) - 1];
  }

  /** Whether a table was written between two statements, or may have been, as by DDL or a procedure. */
  writtenBetween(table: TableRef, before: Execution, after: Execution): boolean {
    return this.hasWrite(table.family, before, after) || this.hasWrite(ANY_TABLE, before, after);
  }

  private hasWrite(name: string, before: Execution, after: Execution): boolean {
    const writes = this.writes.get(name) ?? NO_WRITES;
    const at = indexAt(writes, before.start);
    return at < writes.length && (writes[at] as Execution).start < after.start;
  }

  private index(execution: Execution): void {
    const command = execution.shape.command?.kind;
    execution.position = -1;
    if (execution.error) return;
    if (command === 'opaque-write' || command === 'truncate' || command === 'ddl')
      pushTo(this.writes, ANY_TABLE, execution);
    if (!execution.binding.subject) return;
    for (const { family } of execution.binding.written) pushTo(this.writes, family, execution);
    const position = this.queries.push(execution) - 1;
    execution.position = position;
    this.requestsBefore[position + 1] = (this.requestsBefore[position] as number) + Number(execution.opensRequest);
    this.available[position] = execution.end;
  }

  private findOverlaps(): void {
    const { overlapsBefore, queries } = this;
    const latest = new Map<number, Execution>();
    /** The query that ends last so far, and the one that does among the other connections. */
    let longest: Execution | undefined;
    let other: Execution | undefined;
    for (const execution of queries) {
      const { connection } = execution.caller;
      const previous = latest.get(connection);
      // A result that is read in portions has other statements on its connection in between.
      if (previous && previous.end > execution.end) this.available[previous.position] = previous.start;
      latest.set(connection, execution);
      const rival = longest?.caller.connection === connection ? other : longest;
      if (rival && rival.end > execution.start) {
        overlapsBefore[execution.position + 1] = 1;
        overlapsBefore[rival.position + 1] = 1;
      }
      if (!longest || execution.end >= longest.end) {
        longest = execution;
        other = rival;
      } else if (rival === longest && execution.end > (other?.end ?? 0)) other = execution;
    }
    for (let at = 1; at <= queries.length; at++)
      overlapsBefore[at] = (overlapsBefore[at] as number) + (overlapsBefore[at - 1] as number);
  }
}
