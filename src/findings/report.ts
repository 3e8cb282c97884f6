import type { Confidence, Cost, Finding, Frame, Orm, RuleId, SourceLine } from '../rules/finding.js';

export interface Counts {
  readonly statements: number;
  readonly roundTrips: number;
  readonly rows: number;
  readonly bytes: number;
}

/** What a budget limits. Only the app's findings are counted, and no ignored ones. */
export interface Usage extends Counts {
  readonly findings: Readonly<Partial<Record<RuleId, number>>>;
}

export interface Totals extends Counts {
  /** Statements, at the least, that were relayed and not analysed. */
  readonly dropped: number;
  /** Statements whose SQL was invalid, or too long or deep to parse. */
  readonly unparsed: number;
  readonly errors: number;
  readonly connections: number;
  readonly units: number;
  readonly timeMs: number;
}

/** A group of units of work. */
export interface UnitGroup {
  readonly units: number;
  readonly total: Counts;
  /** The highest of each figure in any one unit. */
  readonly peak: Usage;
  /** For each count, the label of the unit that reached the peak. */
  readonly peakUnits: Readonly<Record<keyof Counts, string>>;
}

export interface RouteSummary extends UnitGroup {
  readonly route: string;
}

/** All runs of the scopes with one name. The figures are the highest in any one run. */
export interface ScopeSummary {
  readonly name: string;
  readonly runs: number;
  readonly peak: Usage;
  /** Only statements on the app's tables: no BEGIN, SET, health check or introspection, which vary with a pool's state. */
  readonly tableWork: Counts;
  /** True if other scopes were open too, and nothing told their statements apart. */
  readonly overlapped: boolean;
  /** Present for a test that a hook named. Its set-up is not counted. */
  readonly automatic?: true;
}

/** The most work on the app's tables in one run of a scope, a test or a route. */
export interface Workload {
  readonly name: string;
  readonly statements: number;
  /** Distinct statements. */
  readonly queries: number;
  readonly rows: number;
}

/** What a run reached. Fixtures and migrations are left out, but for those in a suite's own scope. */
export interface CoverageSummary {
  /** The tables that were read, without their schemas. */
  readonly tables: readonly string[];
  readonly scopes: readonly Workload[];
  /** Those that hooks named. */
  readonly tests: readonly Workload[];
  readonly routes: readonly Workload[];
  /** The statements on the app's tables that came with a hook's context, and those that came without. */
  readonly hooked: number;
  readonly unhooked: number;
}

/** A database that the run sent statements to. */
export interface DatabaseUse {
  /** `host:port`, or a socket's path. An older capture has none. */
  readonly server?: string;
  readonly database: string;
  readonly statements: number;
  /** How many of them changed the schema, or were a migration tool's. */
  readonly migrating: number;
}

export interface RuleStatus {
  readonly rule: RuleId;
  /** `limited`: it ran with less evidence. `blind`: it could not run. `off`: the config says so. */
  readonly state: 'ran' | 'limited' | 'blind' | 'off';
  readonly findings: number;
  readonly reason?: string;
}

export interface Notice {
  readonly kind:
    | 'upstream-down'
    | 'catalog-unavailable'
    | 'traffic-dropped'
    | 'sql-unparsed'
    | 'limit-reached'
    | 'connection-unseen'
    | 'other-database'
    | 'hook-stepped-aside'
    | 'hook-version'
    | 'blind-tests'
    | 'log-failed'
    | 'capture-failed'
    | 'run-unfinished'
    | 'capture-cut-short';
  readonly message: string;
}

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

export interface FormerFinding {
  readonly id: string;
  readonly rule: RuleId;
  readonly confidence: Confidence;
  readonly title: string;
  readonly statements: number;
  readonly timeMs: number;
  readonly routes: readonly string[];
}

/** The document behind `--json` and `GET /api/report`. Fields may be added, never changed or removed. */
export interface Report {
  readonly version: 1;
  /** False if traffic was dropped or could not be decoded, a capture was cut short, or a limit was reached. */
  readonly complete: boolean;
  readonly totals: Totals;
  /** Those with most statements first. */
  readonly databases: readonly DatabaseUse[];
  /** Ranked by the time wasted. */
  readonly findings: readonly ReportedFinding[];
  readonly ignored: readonly IgnoredFinding[];
  readonly rules: readonly RuleStatus[];
  readonly notices: readonly Notice[];
  /** The ORM that most statements look like, or the one given with `--orm`. */
  readonly orm: Orm;
  /** `declared` units come from a hook, a trace id or a scope, and `inferred` ones from bursts of activity. */
  readonly units: { readonly declared: UnitGroup; readonly inferred: UnitGroup };
  readonly routes: readonly RouteSummary[];
  readonly scopes: readonly ScopeSummary[];
  readonly coverage: CoverageSummary;
  /** What the report held when it was last cleared. */
  readonly before?: {
    readonly clearedAt: number;
    readonly statements: number;
    readonly findings: readonly FormerFinding[];
  };
}
