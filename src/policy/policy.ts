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

/** What the user's config and flags ask of analysis. */
export interface Policy {
  readonly rules: Readonly<Partial<Record<RuleId, RuleSetting>>>;
  readonly ignore: readonly IgnoreEntry[];
  /** Globs for the files of installed packages that count as the app's own. */
  readonly appCode: readonly string[];
  readonly orm?: Orm;
  readonly rttMs: number;
}
