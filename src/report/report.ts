import type { Rerun } from '../gone/outcome.js';
import type { IgnoredFinding, ReportedFinding } from '../places/place.js';
import type { KnownPlace } from '../policy/policy.js';
import type { Confidence, Finding, Orm, RuleId, SourceLine } from '../rules/finding.js';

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

export interface ScopeResult extends Counts {
  readonly id: string;
  readonly name: string;
  /** False if traffic was dropped while it was open. */
  readonly complete: boolean;
  readonly overlapped: boolean;
  /** As in the report's scopes. */
  readonly tableWork: Counts;
  readonly timeMs: number;
  /** With this scope's occurrences alone. */
  readonly findings: readonly Finding[];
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
  /** For the places of the baseline, or of `before`, whose units ran again. */
  readonly reruns: readonly Rerun[];
  /** The routes and tests of which some run failed, as hooks told. */
  readonly failed: readonly string[];
  /** The rows that the app's own code inserted, updated or deleted. */
  readonly written: readonly { readonly table: string; readonly rows: number }[];
}

/** What a run did, as far as an edit must not make it worse. */
export interface Work extends Pick<CoverageSummary, 'routes' | 'tests' | 'scopes' | 'failed' | 'written'> {
  /** On the app's tables. */
  readonly statements: number;
  readonly rows: number;
  readonly errors: number;
  /** The most in one run of each route. */
  readonly bytes: readonly { readonly name: string; readonly bytes: number }[];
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
    | 'config-not-applied'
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

export interface FormerFinding {
  readonly id: string;
  readonly rule: RuleId;
  readonly confidence: Confidence;
  readonly title: string;
  readonly statements: number;
  readonly timeMs: number;
  readonly routes: readonly string[];
}

export interface FormerPlace extends KnownPlace {
  readonly findingId: string;
  readonly title: string;
  readonly source?: SourceLine;
  readonly loopSource?: SourceLine;
  readonly statements: number;
  readonly timeMs: number;
}

export interface Before {
  readonly clearedAt: number;
  readonly statements: number;
  readonly findings: readonly FormerFinding[];
  /** Also those from earlier clearings that have had no chance to show since. A `key` is the id that the place had. */
  readonly places: readonly FormerPlace[];
  readonly work: Work;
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
  readonly before?: Before;
}
