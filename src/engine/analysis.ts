// Takes statements to judged units: it collects each unit's statements, finds their loops by call site or by values,
// and runs the rules on them.
import { carryOver as carryOverByCallSite } from '../by-call-site/carry-over.js';
import { CallSiteLoops } from '../by-call-site/find-loops.js';
import { carryOver, isInProgress, openStatements } from '../by-values/carry-over.js';
import type { KeepsCandidate } from '../by-values/decide.js';
import { ValueLoops } from '../by-values/find-loops.js';
import type { ScoredLoop } from '../by-values/scored-loop.js';
import type { Execution } from '../executions/execution.js';
import type { UnitEnd } from '../executions/traffic.js';
import type { FoundLoops } from '../loops/loop.js';
import { type Unit, unitsOf } from '../loops/unit.js';
import { splitIntoBursts } from '../units/bursts.js';
import { type DueUnit, type OpenUnit, OpenUnits } from '../units/open-units.js';
import { Window } from '../units/window.js';
import type { JudgedUnit } from './judge-unit.js';

export interface Judged {
  readonly units: readonly JudgedUnit[];
  /** True if a loop may be hidden in rows that were not remembered. */
  readonly missesRows: boolean;
}

const NOTHING: readonly Judged[] = [];

/** The statements of a window that have not been reported, in the groups that are shown as units. */
function groupsIn({ window, loopOf }: FoundLoops): Execution[][] {
  const fresh = window.executions.filter(({ reported }) => !reported);
  return window.kind === 'burst' ? splitIntoBursts(fresh, (it) => loopOf(it)?.parent.first) : [fresh];
}

export class Analysis {
  readonly openUnits = new OpenUnits();
  private readonly judge: (unit: Unit) => JudgedUnit;
  private readonly keeps: KeepsCandidate;
  private readonly pastLoops = new WeakMap<OpenUnit, readonly ScoredLoop[]>();
  private readonly previews = new WeakMap<OpenUnit, Judged & { readonly version: number }>();

  /** `judge` must be pure: a unit that is still open is judged again as it grows. */
  constructor(judge: (unit: Unit) => JudgedUnit, { keepsLosers = false } = {}) {
    this.judge = judge;
    // Keeping every rejected candidate would take much memory, and only those still in progress are needed.
    this.keeps = keepsLosers ? () => true : isInProgress;
  }

  /** Gives the units that are over now, each once. */
  add(execution: Execution): readonly Judged[] {
    const due = this.openUnits.add(execution);
    return due.length === 0 ? NOTHING : due.map((it) => this.finish(it));
  }

  /** The same when a hook says that a unit has ended. */
  endUnit(end: UnitEnd): readonly Judged[] {
    return this.openUnits.endUnit(end.id).map(({ unit }) => this.whole(unit, end));
  }

  /** The same at the end of a scope, or of all traffic. */
  end(scope?: string): readonly Judged[] {
    return this.openUnits.end(scope).map((it) => this.finish(it));
  }

  /** The units that are not over yet, judged as they stand. */
  preview(): Judged[] {
    return this.openUnits.open().map((unit) => {
      const judged = this.previewed(unit) ?? { ...this.whole(unit), version: unit.version };
      this.previews.set(unit, judged);
      return judged;
    });
  }

  private previewed(unit: OpenUnit) {
    const known = this.previews.get(unit);
    return known?.version === unit.version ? known : undefined;
  }

  private whole(unit: OpenUnit, end?: UnitEnd): Judged {
    const found = unit.way === 'by-call-site' ? new CallSiteLoops(new Window(unit)) : this.byValues(unit);
    return this.judged(groupsIn(found), found, end);
  }

  private finish({ unit, isOver }: DueUnit): Judged {
    if (isOver) return this.previewed(unit) ?? this.whole(unit);
    this.previews.delete(unit);
    return unit.way === 'by-call-site' ? this.cutByCallSite(unit) : this.cutByValues(unit);
  }

  /** Judges the finished part of a full window, and leaves the unit with what its next window needs. */
  private cutByCallSite(unit: OpenUnit): Judged {
    const found = new CallSiteLoops(new Window(unit));
    const { open, entries } = carryOverByCallSite(found);
    const judged = this.judged(without(groupsIn(found), open), found);
    for (const execution of entries) execution.reported ||= !open.has(execution);
    this.openUnits.keep(unit, entries);
    return judged;
  }

  private cutByValues(unit: OpenUnit): Judged {
    const found = this.byValues(unit);
    const groups = groupsIn(found);
    const open = openStatements(found, groups, unit.laneCounters);
    const judged = this.judged(without(groups, open), found);
    const { entries, loops } = carryOver(found, open, unit.laneCounters);
    this.pastLoops.set(unit, loops);
    this.openUnits.keep(unit, entries);
    return judged;
  }

  private byValues(unit: OpenUnit): ValueLoops {
    return new ValueLoops(new Window(unit), this.pastLoops.get(unit) ?? [], this.keeps);
  }

  private judged(groups: readonly Execution[][], found: FoundLoops, end?: UnitEnd): Judged {
    return { units: unitsOf(groups, found, end).map(this.judge), missesRows: found.missesRows };
  }
}

const without = (groups: readonly Execution[][], open: ReadonlySet<Execution>) =>
  groups.map((group) => group.filter((it) => !open.has(it)));
