import type { ScopeRequest } from '../executions/scope-request.js';
import type { Confidence, Finding, RuleId, SourceLine } from '../rules/finding.js';
import type { Counts, Report } from './report.js';

export interface PageQuery {
  readonly offset: number;
  readonly limit: number;
}

export interface Page<Item> {
  readonly total: number;
  readonly items: readonly Item[];
}

/** Times named `start` or `time` are milliseconds since the epoch. */
export interface UnitSummary extends Counts {
  readonly id: string;
  /** A `request` and a `test` are what a hook said they were. */
  readonly kind: 'trace' | 'scope' | 'burst' | 'request' | 'test';
  /** The route, else the scope's name, else what its first statement on a table did, such as `SELECT books`. */
  readonly label: string;
  readonly route?: string;
  /** The scope or test that it ran in. */
  readonly scope?: string;
  readonly start: number;
  readonly durationMs: number;
  /** The sum of its statements' durations. */
  readonly timeMs: number;
  readonly connections: number;
  readonly errors: number;
  readonly findings: readonly { readonly id: string; readonly rule: RuleId; readonly confidence: Confidence }[];
}

export interface UnitStatement {
  /** As in the log. */
  readonly sequence?: number;
  /** An index into the unit's `shapes`. */
  readonly shape: number;
  readonly offsetMs: number;
  readonly durationMs: number;
  readonly connection: number;
  /** Numbered within its connection; 0 outside any. */
  readonly transaction: number;
  readonly rows: number;
  /** An index into the unit's `loops`. */
  readonly loop?: number;
  /** SQLSTATE. */
  readonly error?: string;
}

export interface UnitDetail extends UnitSummary {
  readonly shapes: readonly { readonly id: string; readonly sql: string }[];
  readonly loops: readonly { readonly title: string; readonly findingId?: string }[];
  /** In order of start. It holds the first 20,000 of `statements`. */
  readonly timeline: readonly UnitStatement[];
}

export interface LogEntry {
  /** Rises by one with each statement. */
  readonly sequence: number;
  readonly time: number;
  readonly shapeId: string;
  readonly sql: string;
  /** What stood in each placeholder. Absent where values are withheld. */
  readonly values?: readonly (string | number | null)[];
  readonly durationMs: number;
  readonly rows: number;
  readonly bytes: number;
  readonly database: string;
  readonly connection: number;
  readonly transaction: number;
  readonly route?: string;
  readonly trace?: string;
  readonly source?: SourceLine;
  readonly error?: { readonly code: string; readonly message: string };
}

export interface LogQuery extends PageQuery {
  /** Text to look for in the SQL, shape id, values, route, trace and error, in any case. */
  readonly search?: string;
}

export interface ShapeSummary {
  readonly id: string;
  readonly sql: string;
  readonly calls: number;
  readonly totalMs: number;
  readonly p50Ms: number;
  readonly p95Ms: number;
  readonly rows: number;
  readonly bytes: number;
  readonly errors: number;
}

export interface ShapeQuery extends PageQuery {
  readonly search?: string;
  /** Highest first. */
  readonly sort: 'calls' | 'totalMs' | 'p50Ms' | 'p95Ms' | 'rows' | 'errors';
}

/** Statements in each second, for up to five minutes that end with the latest statement. */
export interface Activity {
  readonly start: number;
  readonly statements: readonly number[];
}

export type { ScopeRequest };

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

/** What the views read. Every answer covers all statements that were answered before the call. */
export interface ReportViews {
  report(): Promise<Report>;
  /** The recent units, newest first. */
  units(query: PageQuery): Promise<Page<UnitSummary>>;
  unit(id: string): Promise<UnitDetail | undefined>;
  /** The recent statements, newest first. */
  log(query: LogQuery): Promise<Page<LogEntry>>;
  shapes(query: ShapeQuery): Promise<Page<ShapeSummary>>;
  activity(): Promise<Activity>;
}

/** The views of live traffic, and what can be done to it. */
export interface ReportSource extends ReportViews {
  /** Empties every view. The report keeps the old findings under `before`. */
  reset(): Promise<void>;
  /** Gives the new scope's id, or undefined if too many are open. */
  openScope(request: ScopeRequest): Promise<string | undefined>;
  /** Gives undefined if no open scope has that id. */
  closeScope(id: string): Promise<ScopeResult | undefined>;
  /** Calls `listener` when the views may have changed, a few times a second at most. Returns how to stop. */
  onChange(listener: () => void): () => void;
}
