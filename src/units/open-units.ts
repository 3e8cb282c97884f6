// Collects statements into units of work, and says when a unit is due for analysis. Memory is bounded: a large unit is
// analysed a window at a time, and the longest idle unit is closed when too many are open.
import type { Execution } from '../executions/execution.js';
import { sizeOf } from '../executions/keys.js';
import { pushTo, total } from '../executions/lists.js';
import { LaneCounter } from './lane-counter.js';
import * as limits from './limits.js';
import { type Membership, membershipOf } from './membership.js';
import { Traces } from './traces.js';

interface Size {
  readonly statements: number;
  readonly cells: number;
}

/** A unit that has not ended, with the statements that are held for it. No loop spans two units. */
export interface OpenUnit extends Membership {
  readonly scope: string | undefined;
  /** One for each lane whose connection is still open. Only units without hooks have them. */
  readonly laneCounters: Map<number, LaneCounter>;
  executions: Execution[];
  /** How many values of their results are held. */
  cells: number;
  /** What the last window carried over. The next is full at twice that, which keeps the work on a long loop linear. */
  carried: Size;
  /** The size of the full window that is being cut. Statements that arrive meanwhile are held after it. */
  cutting: Size | undefined;
  /** Rises with each change. */
  version: number;
  /** Its pool's `added` count at its latest statement. */
  lastAddedAt: number;
}

/** A unit to analyse now: all of it if it is over, and otherwise the finished part of its full window. */
export interface DueUnit {
  readonly unit: OpenUnit;
  readonly isOver: boolean;
}

/** Units of similar lifetime, which share a memory budget. They are ordered from the least recently active. */
class UnitPool {
  readonly units = new Map<string, OpenUnit>();
  statements = 0;
  cells = 0;
  added = 0;
  newest: OpenUnit | undefined;
}

const NOTHING_DUE: readonly DueUnit[] = [];

/**
 * A unit ends when a hook says so or a limit is reached, and never by the clock, so that a replay agrees with the live
 * run.
 */
export class OpenUnits {
  /** True once a unit has continued after it was closed to make room. */
  wasCut = false;
  private readonly traces = new Traces();
  private readonly requests = new UnitPool();
  private readonly tests = new UnitPool();
  private readonly others = new UnitPool();
  private readonly byUnitId = new Map<string, OpenUnit[]>();
  /** The names of units that were closed to make room, in two generations so that the older can be dropped. */
  private closed = [new Set<string>(), new Set<string>()] as const;
  private due: DueUnit[] = [];

  get held(): number {
    return this.requests.statements + this.tests.statements + this.others.statements;
  }

  add(execution: Execution): readonly DueUnit[] {
    this.traces.follow(execution, this.addToUnit);
    return this.due.length === 0 ? NOTHING_DUE : this.due.splice(0);
  }

  open(): OpenUnit[] {
    return [this.others, this.tests, this.requests].flatMap(({ units }) => [...units.values()]);
  }

  disconnect(connection: number): void {
    for (const begin of this.traces.release(connection)) this.addToUnit(begin, undefined);
    for (const { laneCounters } of this.others.units.values()) laneCounters.delete(connection);
  }

  /** Ends a unit that a hook says is over. Its fixtures and its parts in different scopes are held separately. */
  endUnit(id: string): readonly DueUnit[] {
    for (const unit of this.byUnitId.get(id) ?? []) this.close(unit);
    return this.due.splice(0);
  }

  /** Ends the units of one scope, or all units. */
  end(scope?: string): readonly DueUnit[] {
    if (scope === undefined) for (const begin of this.traces.release()) this.addToUnit(begin, undefined);
    for (const unit of this.open()) if (scope === undefined || unit.scope === scope) this.close(unit);
    return this.due.splice(0);
  }

  /** Marks the statements that a unit holds now as the window that is being cut. */
  beginCut(unit: OpenUnit): void {
    unit.cutting = { statements: unit.executions.length, cells: unit.cells };
  }

  /** Replaces that window with what the next one needs of it. If that is still too much, the unit is closed. */
  endCut(unit: OpenUnit, kept: Execution[]): void {
    const window = unit.cutting as Size;
    const carried = { statements: kept.length, cells: total(kept, sizeOf) };
    unit.executions = kept.concat(unit.executions.slice(window.statements));
    unit.carried = carried;
    unit.cutting = undefined;
    if (this.poolOf(unit).units.get(unit.name) !== unit) return;
    this.resize(unit, carried.statements - window.statements, carried.cells - window.cells);
    if (isNearLimit(carried)) this.evict(unit);
  }

  private readonly addToUnit = (execution: Execution, trace: string | undefined): void => {
    const membership = membershipOf(execution, trace);
    const pool = this.poolOf(membership);
    const unit = pool.units.get(membership.name) ?? this.begin(membership, execution.scope);
    if (pool.newest !== unit) {
      pool.units.delete(unit.name);
      pool.units.set(unit.name, unit);
      pool.newest = unit;
    }
    unit.lastAddedAt = ++pool.added;
    if (unit.way === 'by-values') {
      const lane = unit.kind === 'trace' ? 0 : execution.caller.connection;
      if (!unit.laneCounters.has(lane)) unit.laneCounters.set(lane, new LaneCounter(lane));
      unit.laneCounters.get(lane)?.number(execution);
    }
    unit.executions.push(execution);
    this.resize(unit, 1, sizeOf(execution));
    this.makeRoom(pool, unit);
    if (isFull(unit) && !this.due.some((it) => it.unit === unit)) this.due.push({ unit, isOver: false });
  };

  private poolOf({ kind, unitId }: Membership): UnitPool {
    if (kind === 'burst' || (kind === 'scope' && unitId === undefined)) return this.others;
    return kind === 'test' || kind === 'scope' || kind === 'command' ? this.tests : this.requests;
  }

  private begin({ name, kind, way, unitId }: Membership, scope: string | undefined): OpenUnit {
    this.wasCut ||= this.closed.some((names) => names.has(name));
    const carried = { statements: 0, cells: 0 };
    const unit = {
      name,
      kind,
      way,
      unitId,
      scope,
      laneCounters: new Map(),
      executions: [],
      cells: 0,
      carried,
      cutting: undefined,
      version: 0,
      lastAddedAt: 0,
    };
    if (unitId !== undefined) pushTo(this.byUnitId, unitId, unit);
    return unit;
  }

  private resize(unit: OpenUnit, statements: number, cells: number): void {
    const pool = this.poolOf(unit);
    pool.statements += statements;
    pool.cells += cells;
    unit.cells += cells;
    unit.version++;
  }

  /**
   * Closes the longest idle units until the pool is within its limits. Those are lower once many units are open and
   * some are idle.
   */
  private makeRoom(pool: UnitPool, current: OpenUnit): void {
    for (;;) {
      const idlest = pool.units.values().next().value as OpenUnit;
      const allActive = pool.added - idlest.lastAddedAt < limits.QUIET_AFTER_STATEMENTS;
      const roomy = allActive || pool.units.size <= limits.FEW_UNITS || pool === this.others;
      const crowded =
        pool.units.size > limits.MAX_OPEN_UNITS ||
        pool.statements - current.executions.length >
          (roomy ? limits.MAX_HELD_STATEMENTS : limits.MAX_QUIET_STATEMENTS) ||
        pool.cells - current.cells > (roomy ? limits.MAX_HELD_CELLS : limits.MAX_QUIET_CELLS);
      if (!crowded) return;
      this.evict(idlest);
    }
  }

  private evict(unit: OpenUnit): void {
    if (this.closed[0].size >= limits.MAX_CLOSED_NAMES / 2) this.closed = [new Set(), this.closed[0]];
    this.closed[0].add(unit.name);
    this.close(unit);
  }

  private close(unit: OpenUnit): void {
    const pool = this.poolOf(unit);
    pool.units.delete(unit.name);
    const { unitId = '' } = unit;
    const others = this.byUnitId.get(unitId)?.filter((it) => it !== unit);
    if (others?.length) this.byUnitId.set(unitId, others);
    else this.byUnitId.delete(unitId);
    pool.statements -= unit.executions.length;
    pool.cells -= unit.cells;
    if (pool.newest === unit) pool.newest = undefined;
    if (this.due.at(-1)?.unit === unit) this.due.pop();
    this.due.push({ unit, isOver: true });
  }
}

export const isNearLimit = ({ statements, cells }: Size) =>
  statements > 0.8 * limits.MAX_HELD_STATEMENTS || cells > 0.8 * limits.MAX_HELD_CELLS;

/** During a cut it is not yet known what will be carried over, so this then says whether the next window may be full. */
export function isFull({ kind, executions, cells, carried, cutting }: OpenUnit): boolean {
  if (cutting)
    return (
      executions.length - cutting.statements >= limits.WINDOW_STATEMENTS ||
      cells - cutting.cells >= limits.WINDOW_CELLS / 2
    );
  if (executions.length >= limits.MAX_HELD_STATEMENTS || cells >= limits.MAX_HELD_CELLS) return true;
  return (
    kind === 'burst' &&
    (executions.length >= Math.max(limits.WINDOW_STATEMENTS + carried.statements, 2 * carried.statements) ||
      cells >= Math.max(limits.WINDOW_CELLS, 2 * carried.cells))
  );
}
