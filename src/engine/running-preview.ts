// Keeps a live report quick while traffic that nothing names goes on. Scoring its whole open window again for each report
// would take seconds. So the preview works on copies of the statements, and cuts them into short windows of its own.
// Each cut of the real window replaces what the preview had made of those statements, so no final result depends on it.
// When traffic pauses, a preview of the whole window takes its place.
import { carryOver, copyOf, isInProgress, type Lanes, openStatements } from '../by-values/carry-over.js';
import { ValueLoops } from '../by-values/find-loops.js';
import type { ScoredLoop } from '../by-values/scored-loop.js';
import { complete } from '../by-values/steps.js';
import type { Execution } from '../executions/execution.js';
import { total } from '../executions/lists.js';
import { PREVIEW_STATEMENTS } from '../units/limits.js';
import type { OpenUnit } from '../units/open-units.js';
import { Window } from '../units/window.js';
import { type Groups, groupsIn, type Judge, type Judged, judgeGroups, without } from './judged.js';

export class RunningPreview {
  /** The results of the preview's own earlier windows. */
  private readonly earlier: Judged[] = [];
  private executions: Execution[] = [];
  private past: readonly ScoredLoop[] = [];
  private latest: readonly Judged[] = [];
  private version = -1;
  /** How many of the unit's statements the preview has taken. */
  private taken = 0;

  constructor(private readonly judge: Judge) {}

  /** True once it may differ from a preview of the unit's whole window. */
  get isCut(): boolean {
    return this.earlier.length > 0;
  }

  /** All of the unit's unreported statements, judged as they stand. */
  update(unit: OpenUnit): readonly Judged[] {
    if (unit.version === this.version) return this.latest;
    for (const execution of unit.executions.slice(this.taken)) this.executions.push({ ...execution });
    this.taken = unit.executions.length;
    this.version = unit.version;
    const window = new Window({ ...unit, executions: this.executions });
    const found = complete(ValueLoops.find(window, this.past, isInProgress));
    const groups = groupsIn(found);
    this.latest = [...this.earlier, judgeGroups(groups, found, this.judge)];
    if (total(groups, ({ length }) => length) >= PREVIEW_STATEMENTS)
      this.cut(found, groups, new Set(unit.laneCounters.keys()));
    return this.latest;
  }

  /** Judges the older of the statements in `groups` for good, and starts a short window with copies of the rest. */
  cut(found: ValueLoops, groups: Groups, live: Lanes): void {
    const wanted = openStatements(found, groups, live, { isPreview: true });
    const open = new Set(groups.flat().filter((it) => wanted.has(it)));
    this.earlier.push(judgeGroups(without(groups, open), found, this.judge));
    const next = copyOf(carryOver(found, open, live));
    this.executions = next.executions;
    this.past = next.loops;
  }

  /** Says that the unit's first `count` statements are those of the window that was given to `cut`. */
  startsAfter(count: number): void {
    this.taken = count;
  }
}
