import type { Orm, RuleId } from '../rules/finding.js';

export interface RuleSetting {
  readonly enabled: boolean;
  /**
   * Occurrences below this are not reported. It counts executions; for `cartesian-join` it is the ratio of the rows
   * returned to the rows that separate loads would return.
   */
  readonly threshold?: number;
}

/** Matches an occurrence when all of its given parts do. `table` (`name` or `schema.name`) and `route` are patterns, and `source` is a glob. */
export interface IgnoreEntry {
  readonly id?: string;
  readonly rule?: RuleId;
  readonly table?: string;
  readonly route?: string;
  readonly source?: string;
  readonly outsideScopes?: true;
  readonly reason: string;
}

/** A place from an earlier run, as far as it is known. */
export interface KnownPlace {
  /** Names it in the report's `coverage.reruns`. */
  readonly key: string;
  readonly rule: string;
  readonly table: string;
  readonly parentTable?: string;
  readonly spelling?: string;
  /** `file: function`, from the statement outwards. */
  readonly path?: readonly string[];
  readonly inLoopBody?: true;
  readonly largestRun?: number;
  /** Some of the tests or scopes, and of the routes, that ran it. */
  readonly scopes: readonly string[];
  readonly routes: readonly string[];
}

/** What the user's config and flags ask of analysis. */
export interface Policy {
  readonly rules: Readonly<Partial<Record<RuleId, RuleSetting>>>;
  readonly ignore: readonly IgnoreEntry[];
  /** Globs for the files of installed packages that count as the app's own. */
  readonly appCode: readonly string[];
  readonly orm?: Orm;
  readonly rttMs: number;
  /** The table, file or line whose repeats are kept with their reasons. If empty, all are, and if absent none. */
  readonly why?: string;
  /** The places of which the report is to say whether they had the chance to show again. */
  readonly knownPlaces?: readonly KnownPlace[];
}
