import { carryOver as carryOverByCallSite } from '../by-call-site/carry-over.js';
import { CallSiteLoops } from '../by-call-site/find-loops.js';
import { carryOver, isUnderWay, stillOpen } from '../by-values/carry-over.js';
import type { Keeps } from '../by-values/decide.js';
import { Lineage } from '../by-values/lineage.js';
import type { ScoredLoop } from '../by-values/scored-loop.js';
import type { Execution } from '../executions/execution.js';
import type { UnitEnd } from '../executions/traffic.js';
import type { FoundLoops } from '../loops/loop.js';
import { type Unit, unitsOf } from '../loops/unit.js';
import { splitIntoBursts } from '../units/bursts.js';
import { type Due, type Episode, Episodes } from '../units/episodes.js';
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
  const fresh = window.entries.filter(({ reported }) => !reported);
  return window.kind === 'burst' ? splitIntoBursts(fresh, (it) => loopOf(it)?.parent.first) : [fresh];
}

/** The steps from a statement to a judged unit: gather a unit's statements, find its loops, and run the rules on them. */
export class Analysis {
  readonly episodes = new Episodes();
  private readonly judge: (unit: Unit) => JudgedUnit;
  private readonly keeps: Keeps;
  private readonly pastLoops = new WeakMap<Episode, readonly ScoredLoop[]>();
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

  /** The same when a hook says that a unit has ended. */
  endUnit(end: UnitEnd): readonly Judged[] {
    return this.episodes.endUnit(end.id).map(({ episode }) => this.whole(episode, end));
  }

  /** The same at the end of a scope, or of all traffic. */
  end(scope?: string): readonly Judged[] {
    return this.episodes.end(scope).map((it) => this.finish(it));
  }

  /** The units that are not over yet, judged as they stand. */
  preview(): Judged[] {
    return this.episodes.open().map((episode) => {
      const judged = this.previewed(episode) ?? { ...this.whole(episode), version: episode.version };
      this.previews.set(episode, judged);
      return judged;
    });
  }

  private previewed(episode: Episode) {
    const known = this.previews.get(episode);
    return known?.version === episode.version ? known : undefined;
  }

  private whole(episode: Episode, end?: UnitEnd): Judged {
    const found = episode.way === 'by-call-site' ? new CallSiteLoops(new Window(episode)) : this.byValues(episode);
    return this.judged(groupsIn(found), found, end);
  }

  private finish({ episode, isOver }: Due): Judged {
    if (isOver) return this.previewed(episode) ?? this.whole(episode);
    this.previews.delete(episode);
    return episode.way === 'by-call-site' ? this.cutByCallSite(episode) : this.cutByValues(episode);
  }

  /** Judges the part of a full window that is over, and leaves the episode with what its next window needs. */
  private cutByCallSite(episode: Episode): Judged {
    const found = new CallSiteLoops(new Window(episode));
    const { open, entries } = carryOverByCallSite(found);
    const judged = this.judged(without(groupsIn(found), open), found);
    for (const execution of entries) execution.reported ||= !open.has(execution);
    this.episodes.keep(episode, entries);
    return judged;
  }

  private cutByValues(episode: Episode): Judged {
    const found = this.byValues(episode);
    const groups = groupsIn(found);
    const open = stillOpen(found, groups, episode.trails);
    const judged = this.judged(without(groups, open), found);
    const { entries, loops } = carryOver(found, open, episode.trails);
    this.pastLoops.set(episode, loops);
    this.episodes.keep(episode, entries);
    return judged;
  }

  private byValues(episode: Episode): Lineage {
    return new Lineage(new Window(episode), this.pastLoops.get(episode) ?? [], this.keeps);
  }

  private judged(groups: readonly Execution[][], found: FoundLoops, end?: UnitEnd): Judged {
    return { units: unitsOf(groups, found, end).map(this.judge), missesRows: found.missesRows };
  }
}

const without = (groups: readonly Execution[][], open: ReadonlySet<Execution>) =>
  groups.map((group) => group.filter((it) => !open.has(it)));
