import type { Confidence, Cost, Finding, Frame, SourceLine } from '../rules/finding.js';

/** One place in the code that has a finding's cause. Without a hook, places are told apart by their SQL and comments. */
export interface Site {
  readonly source?: SourceLine;
  readonly parentSource?: SourceLine;
  /** From a hook: the frames from the statement out to the function that holds the loop. */
  readonly path?: readonly Frame[];
  /** Without a `path`: its route. */
  readonly route?: string;
  /** The query that fed the loop in its largest run. */
  readonly parent?: { readonly shapeId: string; readonly sql: string; readonly table: string };
  /** A digest of the parent's SQL and the wasteful statement's. */
  readonly spelling: string;
  readonly confidence: Confidence;
  readonly statements: number;
  readonly occurrences: number;
  /** The statements of its largest occurrence. */
  readonly largestRun: number;
  readonly saved: Omit<Cost, 'projectedMs' | 'rttMs'>;
  readonly routes: readonly string[];
  readonly scopes: readonly string[];
}

export interface ReportedFinding extends Finding {
  /** The id that it would have with all its tables in `public`. */
  readonly fingerprint: string;
  /** The places in the code that have this cause, those with most statements first. */
  readonly sites: readonly Site[];
  /** Present if some had to be left out. */
  readonly moreSites?: true;
}

export interface IgnoredFinding extends ReportedFinding {
  readonly reason: string;
  /** The indexes of the config's `ignore` entries that match it. */
  readonly ignoredBy: readonly number[];
}
