import type { Execution } from '../executions/execution.js';
import type { JudgedUnit } from '../findings/judge.js';
import { carryOver, isUnderWay, stillOpen } from '../loops/carry-over.js';
import type { Keeps } from '../loops/decide.js';
import { Lineage } from '../loops/lineage.js';
import type { Loop } from '../loops/loop.js';
import { type Unit, unitsOf } from '../loops/unit.js';
import { splitIntoBursts } from '../units/bursts.js';
import { type Due, type Episode, Episodes } from '../units/episodes.js';
import { Window } from '../units/window.js';

export interface Judged {
  readonly units: readonly JudgedUnit[];
  /** True if a loop may be hidden in rows that were not remembered. */
  readonly missesRows: boolean;
}

const NOTHING: readonly Judged[] = [];

/** The steps from a statement to a judged unit, in order: episodes, a window on one, its loops, its units, the rules. */
export class Analysis {
  readonly episodes = new Episodes();
  private readonly judge: (unit: Unit) => JudgedUnit;
  private readonly keeps: Keeps;
  private readonly pastLoops = new WeakMap<Episode, readonly Loop[]>();
  private readonly previews = new WeakMap<Episode, Judged & { readonly version: number }>();

  /** `judge` must be pure: a unit that is still open is judged again as it grows. */
  constructor(judge: (unit: Unit) => JudgedUnit, { keepsLosers = false } = {}) {
    this.judge = judge;
    // Of the matches that lose, only those under way are needed, and all of them would take much memory.
    this.keeps = keepsLosers ? () => true : isUnderWay;
  }

  /** Gives the units that are over now, each once. */
  add(execution: Execution): readonly Judged[] {
    const due = this.episodes.add(execution);
    return due.length === 0 ? NOTHING : due.map((it) => this.finish(it));
  }

  /** The same at the end of a scope, or of all traffic. */
  end(scope?: string): readonly Judged[] {
    return this.episodes.end(scope).map((it) => this.finish(it));
  }

  /** The units that are not over yet, judged as they stand. */
  preview(): Judged[] {
    return this.episodes.open().map((episode) => this.whole(episode));
  }

  private whole(episode: Episode): Judged {
    const known = this.previews.get(episode);
    if (known?.version === episode.version) return known;
    const { lineage, groups } = this.analyse(episode);
    const judged = { ...this.judged(groups, lineage), version: episode.version };
    this.previews.set(episode, judged);
    return judged;
  }

  private finish({ episode, isOver }: Due): Judged {
    if (isOver) return this.whole(episode);
    const { lineage, groups } = this.analyse(episode);
    const open = stillOpen(lineage, groups, episode.trails);
    const judged = this.judged(
      groups.map((group) => group.filter((it) => !open.has(it))),
      lineage,
    );
    const { entries, loops } = carryOver(lineage, open, episode.trails);
    this.pastLoops.set(episode, loops);
    this.previews.delete(episode);
    this.episodes.keep(episode, entries);
    return judged;
  }

  private analyse(episode: Episode) {
    const window = new Window(episode);
    const lineage = new Lineage(window, this.pastLoops.get(episode) ?? [], this.keeps);
    const fresh = window.entries.filter(({ reported }) => !reported);
    return { lineage, groups: window.kind === 'burst' ? splitIntoBursts(fresh, lineage.sourceOf) : [fresh] };
  }

  private judged(groups: readonly Execution[][], lineage: Lineage): Judged {
    return { units: unitsOf(groups, lineage).map(this.judge), missesRows: lineage.missesRows };
  }
}
