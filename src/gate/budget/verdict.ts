import type { Place } from '../../places/place.js';
import type { Counts, Report } from '../../report/report.js';
import type { RuleId } from '../../rules/finding.js';
import type { RepeatList } from '../../why/repeat-list.js';
import type { BaselineCounts, BaselineFinding } from '../baseline/baseline.js';
import type { FailOn } from '../config/fail-on.js';

/** One figure held against its limit, which comes from a budget or from the baseline. */
export interface Limit {
  readonly of: 'run' | 'unit' | 'route' | 'scope';
  /** The route, the scope, or the label of the unit that came highest. */
  readonly name?: string;
  /** A count, or the rule whose findings are counted. */
  readonly measure: keyof Counts | RuleId;
  readonly limit: number;
  readonly actual: number;
  /** 0 if the limit holds. */
  readonly excess: number;
  /** The file that sets it. Absent for a flag. */
  readonly file?: string;
  /** Its key in the config, or its flag. Absent for the baseline. */
  readonly key?: string;
}

export interface FailingSite extends Place {
  /** The largest run that the baseline holds for it. Absent for a place that the baseline lacks. */
  readonly was?: number;
}

export interface Failure {
  readonly id: string;
  /** Present if the baseline knows the finding, but not on these routes. */
  readonly newRoutes?: readonly string[];
  /** Present if the baseline knows the finding, but not in these places or at their size. */
  readonly failingSites?: readonly FailingSite[];
}

export interface PlaceFailure {
  /** The place's id. */
  readonly id: string;
  /** But for `new`, the baseline knows its finding. */
  readonly why: 'new' | 'new-place' | 'new-route' | 'grown';
  /** For `grown`: the largest run that the baseline holds. */
  readonly was?: number;
  readonly newRoutes?: readonly string[];
}

/** An entry that an update wrote or left out. `placed` was known before, but not by this place. */
export interface BaselineChange {
  readonly why: 'new' | 'placed' | 'moved' | 'grown' | 'shrunk' | 'recounted' | 'fixed' | 'not-run' | 'set-aside';
  readonly entry: BaselineFinding | BaselineCounts;
  /** Its largest run or its statements, before. */
  readonly was?: number;
}

/** What `check` and `analyze` make of a report. */
export interface Verdict {
  readonly exitCode: 0 | 1 | 3 | 4;
  /** Why the exit code is 3 or 4. */
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
  readonly failOn: FailOn;
  /** The findings that fail the run. */
  readonly failures: readonly Failure[];
  /** The ids of the findings that the baseline excuses. */
  readonly known: readonly string[];
  /** The same for each place. */
  readonly failingPlaces: readonly PlaceFailure[];
  readonly knownPlaces: readonly string[];
  readonly fixed: readonly BaselineFinding[];
  /** The baseline's findings that had no chance to show. The report's `coverage.reruns` says why, if their units ran. */
  readonly notRun: readonly BaselineFinding[];
  /** What an update changed. */
  readonly accepted: readonly BaselineChange[];
  readonly dropped: readonly BaselineChange[];
  /** Every budget that applied, and every scope's count that differs from the baseline. */
  readonly limits: readonly Limit[];
  readonly baseline: { readonly file: string; readonly state: 'absent' | 'compared' | 'updated' | 'not-updated' };
}

/** The document that `--json` writes, and that every other format is drawn from. */
export interface JudgedReport extends Report {
  readonly verdict: Verdict;
  /** The answer to `--why`. */
  readonly why?: RepeatList;
}
