import type { Execution } from '../executions/execution.js';
import { sizeOf } from '../executions/keys.js';
import { pushTo, total } from '../executions/lists.js';
import { LaneCounter } from './lane-counter.js';
import * as limits from './limits.js';
import { type Membership, membershipOf } from './membership.js';
import { Traces } from './traces.js';

/** The statements held so far of a request, a test, a scope, or other traffic from one source. No loop spans two. */
export interface OpenUnit extends Membership {
  readonly scope: string | undefined;
  /** One for each lane that may go on. */
  readonly laneCounters: Map<number, LaneCounter>;
  executions: Execution[];
  cells: number;
  /** A window is full at twice what it carried over, which keeps the work on a long loop linear. */
  carried: { readonly statements: number; readonly cells: number };
  /** Rises with each change. */
  version: number;
  /** How many statements its shelf had taken at its last one. */
  lastAddedAt: number;
}

/** An episode to be judged now: all of it if it is over, and else the part that is. */
export interface DueUnit {
  readonly unit: OpenUnit;
  readonly isOver: boolean;
}

/** Episodes of like lifetime, from the one that has been quiet longest. */
class UnitPool {
  readonly units = new Map<string, OpenUnit>();
  statements = 0;
  cells = 0;
  added = 0;
  newest: OpenUnit | undefined;
}

const NOTHING_DUE: readonly DueUnit[] = [];

/** Gathers statements into episodes. Only a hook's word or their number ends one, never the clock, so a replay agrees with the live run. */
export class OpenUnits {
  /** True once an episode went on after it had been judged for want of room. */
  wasCut = false;
  private readonly traces = new Traces();
  private readonly requests = new UnitPool();
  private readonly tests = new UnitPool();
  private readonly others = new UnitPool();
  private readonly byUnitId = new Map<string, OpenUnit[]>();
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

  /** Ends the episodes of a unit that a hook says is over. */
  endUnit(id: string): readonly DueUnit[] {
    for (const unit of this.byUnitId.get(id) ?? []) this.close(unit);
    return this.due.splice(0);
  }

  /** Ends the episodes of one scope, or all. */
  end(scope?: string): readonly DueUnit[] {
    if (scope === undefined) for (const begin of this.traces.release()) this.addToUnit(begin, undefined);
    for (const unit of this.open()) if (scope === undefined || unit.scope === scope) this.close(unit);
    return this.due.splice(0);
  }

  /** Leaves an episode with what its next window needs. One that is still too large ends with the next statement. */
  keep(unit: OpenUnit, entries: Execution[]): void {
    const cells = total(entries, sizeOf);
    this.resize(unit, entries.length - unit.executions.length, cells - unit.cells);
    unit.executions = entries;
    unit.carried = { statements: entries.length, cells };
    if (entries.length > 0.8 * limits.MAX_HELD_STATEMENTS || cells > 0.8 * limits.MAX_HELD_CELLS) this.evict(unit);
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

  /** Few episodes, or those all under way, may be as large as they need. Others must share the room for quiet ones. */
  private makeRoom(pool: UnitPool, current: OpenUnit): void {
    for (;;) {
      const quietest = pool.units.values().next().value as OpenUnit;
      const underWay = pool.added - quietest.lastAddedAt < limits.QUIET_AFTER_STATEMENTS;
      const roomy = underWay || pool.units.size <= limits.FEW_UNITS || pool === this.others;
      const crowded =
        pool.units.size > limits.MAX_OPEN_UNITS ||
        pool.statements - current.executions.length >
          (roomy ? limits.MAX_HELD_STATEMENTS : limits.MAX_QUIET_STATEMENTS) ||
        pool.cells - current.cells > (roomy ? limits.MAX_HELD_CELLS : limits.MAX_QUIET_CELLS);
      if (!crowded) return;
      this.evict(quietest);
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

function isFull({ kind, executions, cells, carried }: OpenUnit): boolean {
  if (executions.length >= limits.MAX_HELD_STATEMENTS || cells >= limits.MAX_HELD_CELLS) return true;
  return (
    kind === 'burst' &&
    (executions.length >= Math.max(limits.WINDOW_STATEMENTS + carried.statements, 2 * carried.statements) ||
      cells >= Math.max(limits.WINDOW_CELLS, 2 * carried.cells))
  );
}
