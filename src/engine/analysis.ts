// Takes statements to judged units: it collects each unit's statements, finds their loops by call site or by values,
// and runs the rules on them.
import { carryOver as carryOverByCallSite } from '../by-call-site/carry-over.js';
import { CallSiteLoops } from '../by-call-site/find-loops.js';
import { apply, carryOver, isInProgress, openStatements } from '../by-values/carry-over.js';
import type { KeepsCandidate } from '../by-values/decide.js';
import { ValueLoops } from '../by-values/find-loops.js';
import type { ScoredLoop } from '../by-values/scored-loop.js';
import { complete, type Steps } from '../by-values/steps.js';
import type { Execution } from '../executions/execution.js';
import { remembered } from '../executions/lists.js';
import type { UnitEnd } from '../executions/traffic.js';
import { PREVIEW_STATEMENTS } from '../units/limits.js';
import { type DueUnit, isFull, isNearLimit, type OpenUnit, OpenUnits } from '../units/open-units.js';
import { Window } from '../units/window.js';
import { groupsIn, type Judge, type Judged, judgeGroups, without } from './judged.js';
import { RunningPreview } from './running-preview.js';

interface AnalysisOptions {
  /** True if reports are asked for while traffic goes on. The caller must then call `step` while `hasWork` is true. */
  readonly isLive?: boolean;
  /** True to keep every candidate loop that was rejected, for debugging. */
  readonly keepsLosers?: boolean;
}

const NOTHING: readonly Judged[] = [];

/** Traffic that nothing names is one unit that never ends, and the slowest to score. */
const isUnnamed = ({ way, kind }: OpenUnit) => way === 'by-values' && kind === 'burst';

export class Analysis {
  readonly openUnits = new OpenUnits();
  private readonly judge: Judge;
  private readonly isLive: boolean;
  private readonly keeps: KeepsCandidate;
  private readonly pastLoops = new WeakMap<OpenUnit, readonly ScoredLoop[]>();
  private readonly previews = new WeakMap<OpenUnit, Judged & { readonly version: number }>();
  private readonly runningPreviews = new WeakMap<OpenUnit, RunningPreview>();
  /** The full windows that are being cut a step at a time, so that a live report need not wait for them. */
  private readonly cuts = new Map<OpenUnit, Steps<Judged>>();

  /** The exact previews that are being made in the same way, each with the version of the unit that it is for. */
  private readonly exactPreviews = new Map<OpenUnit, { readonly version: number; readonly steps: Steps<Judged> }>();

  /** `judge` must be pure: a unit that is still open is judged again as it grows. */
  constructor(judge: Judge, { isLive = false, keepsLosers = false }: AnalysisOptions = {}) {
    this.judge = judge;
    this.isLive = isLive;
    // Keeping every rejected candidate would take much memory, and only those still in progress are needed.
    this.keeps = keepsLosers ? () => true : isInProgress;
  }

  /** Gives the units that are over now, each once. */
  add(execution: Execution): readonly Judged[] {
    const due = this.openUnits.add(execution);
    return due.length === 0 ? NOTHING : due.flatMap((it) => this.finish(it));
  }

  /** The same when a hook says that a unit has ended. */
  endUnit(end: UnitEnd): readonly Judged[] {
    return this.openUnits.endUnit(end.id).map(({ unit }) => this.whole(unit, end));
  }

  /** The same at the end of a scope, or of all traffic. */
  end(scope?: string): readonly Judged[] {
    return this.openUnits.end(scope).flatMap((it) => this.finish(it));
  }

  get hasWork(): boolean {
    return this.cuts.size + this.exactPreviews.size > 0;
  }

  /** Call when traffic pauses. It begins to replace each running preview with one of the unit's whole window. */
  pause(): void {
    for (const unit of this.openUnits.open()) {
      if (!this.isLive || !isUnnamed(unit) || this.previewed(unit)) continue;
      if (unit.executions.length < PREVIEW_STATEMENTS && !this.runningPreviews.get(unit)?.isCut) continue;
      // A cut that is still to end raises the version once.
      this.exactPreviews.set(unit, {
        version: unit.version + Number(this.cuts.has(unit)),
        steps: this.wholeByValues(unit),
      });
    }
  }

  /** Does one step of the work that was put off, and gives the units of a cut that it ended. */
  step(): readonly Judged[] {
    for (const [unit, steps] of this.cuts) {
      const step = steps.next();
      if (!step.done) return NOTHING;
      this.cuts.delete(unit);
      return [step.value];
    }
    for (const [unit, { version, steps }] of this.exactPreviews) {
      const step = unit.version === version ? steps.next() : undefined;
      if (step?.done) this.previews.set(unit, { ...step.value, version });
      if (!step || step.done) this.exactPreviews.delete(unit);
    }
    return NOTHING;
  }

  /** The units that are not over yet, judged as they stand. */
  preview(): Judged[] {
    return this.openUnits.open().flatMap((unit) => {
      if (this.isLive && isUnnamed(unit) && !this.previewed(unit))
        return remembered(this.runningPreviews, unit, () => new RunningPreview(this.judge)).update(unit);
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
    if (unit.way === 'by-values') return complete(this.wholeByValues(unit));
    const found = new CallSiteLoops(new Window(unit));
    return judgeGroups(groupsIn(found), found, this.judge, end);
  }

  private *wholeByValues(unit: OpenUnit): Steps<Judged> {
    const found = yield* this.byValues(unit);
    return judgeGroups(groupsIn(found), found, this.judge);
  }

  private finish({ unit, isOver }: DueUnit): Judged[] {
    const unfinished = this.cuts.get(unit);
    this.cuts.delete(unit);
    this.exactPreviews.delete(unit);
    const judged = unfinished ? [complete(unfinished)] : [];
    if (isOver) return [...judged, this.previewed(unit) ?? this.whole(unit)];
    return isFull(unit) ? [...judged, ...this.cut(unit)] : judged;
  }

  /** Judges the finished part of a full window, and leaves the unit with what its next window needs. */
  private cut(unit: OpenUnit): readonly Judged[] {
    this.previews.delete(unit);
    this.openUnits.beginCut(unit);
    if (unit.way === 'by-call-site') return [this.cutByCallSite(unit)];
    const steps = this.cutByValues(unit);
    // A unit near the limits of memory may be closed by its cut, before it takes another statement.
    const mayWait = this.isLive && isUnnamed(unit) && !isNearLimit({ ...unit, statements: unit.executions.length });
    if (!mayWait) return [complete(steps)];
    // The first step takes the window as it is now.
    steps.next();
    this.cuts.set(unit, steps);
    return NOTHING;
  }

  private cutByCallSite(unit: OpenUnit): Judged {
    const found = new CallSiteLoops(new Window(unit));
    const { open, entries } = carryOverByCallSite(found);
    const judged = judgeGroups(without(groupsIn(found), open), found, this.judge);
    for (const execution of entries) execution.reported ||= !open.has(execution);
    this.openUnits.endCut(unit, entries);
    return judged;
  }

  private *cutByValues(unit: OpenUnit): Steps<Judged> {
    const live = new Set(unit.laneCounters.keys());
    const found = yield* this.byValues(unit);
    yield;
    const groups = groupsIn(found);
    const open = openStatements(found, groups, live);
    const judged = judgeGroups(without(groups, open), found, this.judge);
    yield;
    const preview = this.isLive && isUnnamed(unit) ? new RunningPreview(this.judge) : undefined;
    preview?.cut(
      found,
      groups.map((group) => group.filter((it) => open.has(it))),
      live,
    );
    const { executions, loops } = apply(carryOver(found, open, live));
    preview?.startsAfter(executions.length);
    if (preview) this.runningPreviews.set(unit, preview);
    this.pastLoops.set(unit, loops);
    this.openUnits.endCut(unit, executions);
    return judged;
  }

  private byValues(unit: OpenUnit): Steps<ValueLoops> {
    return ValueLoops.find(new Window(unit), this.pastLoops.get(unit) ?? [], this.keeps);
  }
}
