import type { Prover } from '../cures/proof/answers.js';
import type { ScopeRequest } from '../executions/scope-request.js';
import type { Counts, Report, ScopeResult } from '../report/report.js';
import type { Confidence, RuleId, SourceLine } from '../rules/finding.js';
import type { UnitKind } from '../units/unit-kind.js';
import type { RepeatList } from '../why/repeat-list.js';

export interface PageQuery {
  readonly offset: number;
  readonly limit: number;
}

export interface Page<Item> {
  readonly total: number;
  readonly items: readonly Item[];
  /** For the log and the units: when the newest of all `total` began. Given as `until`, it holds the list still. */
  readonly latest?: number;
}

/** Times named `start` or `time` are milliseconds since the epoch. */
export interface UnitSummary extends Counts {
  readonly id: string;
  /** All but `trace`, `scope` and `burst` are what a hook said they were. */
  readonly kind: UnitKind;
  /** The route, else the scope's name, else what its first statement on a table did, such as `SELECT books`. */
  readonly label: string;
  readonly route?: string;
  /** The scope or test that it ran in. */
  readonly scope?: string;
  /** That test's file, if its hook knows it. */
  readonly testFile?: string;
  readonly start: number;
  readonly durationMs: number;
  /** The sum of its statements' durations. */
  readonly timeMs: number;
  readonly connections: number;
  readonly errors: number;
  readonly findings: readonly { readonly id: string; readonly rule: RuleId; readonly confidence: Confidence }[];
}

export interface UnitQuery extends PageQuery {
  /** Text to look for in the label and the test's name, in any case. */
  readonly search?: string;
  readonly route?: string;
  readonly test?: string;
  /** The test's file. */
  readonly file?: string;
  /** A finding's id. */
  readonly finding?: string;
  /** Leaves out those that began later. */
  readonly until?: number;
  /** Highest first. The default is `start`. */
  readonly sort?: 'start' | 'statements' | 'rows' | 'durationMs';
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

/** A loop that no finding covers has neither id. */
export interface UnitLoop {
  readonly title: string;
  readonly findingId?: string;
  readonly placeId?: string;
}

export interface UnitDetail extends UnitSummary {
  /** The ids of the places that it ran. */
  readonly places: readonly string[];
  readonly shapes: readonly { readonly id: string; readonly sql: string }[];
  readonly loops: readonly UnitLoop[];
  /** In order of start. It holds the first 20,000 of `statements`, or of an old example those around its findings. */
  readonly timeline: readonly UnitStatement[];
}

export interface LogEntry {
  /** No other statement has it, in this run or another. */
  readonly id: string;
  /** Rises by one with each statement of a run. */
  readonly sequence: number;
  readonly time: number;
  readonly shapeId: string;
  readonly sql: string;
  /** What stood in each placeholder. Absent where values are withheld. */
  readonly values?: readonly (string | number | null)[];
  /** The statement as it was sent, with bound values as literals. Absent where values are withheld. */
  readonly sent?: string;
  /** Present if some of it was too long to keep, so that `sent` does not do what the app's statement did. */
  readonly sentInPart?: true;
  readonly durationMs: number;
  readonly rows: number;
  readonly bytes: number;
  readonly database: string;
  readonly connection: number;
  readonly transaction: number;
  readonly route?: string;
  readonly test?: string;
  readonly testFile?: string;
  readonly trace?: string;
  readonly source?: SourceLine;
  readonly error?: { readonly code: string; readonly message: string };
  /** Its unit of work, while that is kept, and the finding and place that cover it. */
  readonly unitId?: string;
  readonly findingId?: string;
  readonly placeId?: string;
}

export interface LogQuery extends PageQuery {
  /** Text to look for in the SQL, shape id, values, route, test, trace, source line and error, in any case. */
  readonly search?: string;
  /** The id of one statement, of a unit of work, and of a finding or one of its places. */
  readonly id?: string;
  readonly unit?: string;
  readonly finding?: string;
  /** Leaves out those that began later. */
  readonly until?: number;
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

/** What one place wasted on one route, or in one test. */
export interface SubtotalPlace {
  readonly id: string;
  readonly occurrences: number;
  readonly statements: number;
  readonly timeMs: number;
}

/** The same for a finding. */
export interface SubtotalFinding extends SubtotalPlace {
  /** False if a test's own code, its set-up or a library ran it. */
  readonly byApp: boolean;
  readonly places: readonly SubtotalPlace[];
}

/** The totals of one route, or of one test or scope. Only what the app's code ran counts as wasted. */
export interface Subtotal {
  readonly name: string;
  /** A test's file, if its hook knows it. Tests of one name in two files are counted apart. */
  readonly file?: string;
  readonly units: number;
  readonly statements: number;
  readonly timeMs: number;
  readonly wastedStatements: number;
  readonly wastedMs: number;
  readonly findings: readonly SubtotalFinding[];
}

export interface BreakdownQuery extends PageQuery {
  readonly of: 'routes' | 'tests';
  readonly search?: string;
  /** The whole name, and a test's file. */
  readonly name?: string;
  readonly file?: string;
  /** Only those with this finding or place, and of their waste only its part. */
  readonly finding?: string;
  /** Highest first. */
  readonly sort: 'units' | 'statements' | 'timeMs' | 'wastedMs' | 'share';
}

/** Statements in each second, for up to five minutes that end with the latest statement. */
export interface Activity {
  readonly start: number;
  readonly statements: readonly number[];
}

/** What the views read. Every answer covers all statements that were answered before the call. */
export interface ReportViews {
  report(): Promise<Report>;
  /** The recent units, newest first. */
  units(query: UnitQuery): Promise<Page<UnitSummary>>;
  unit(id: string): Promise<UnitDetail | undefined>;
  /** The recent statements, newest first. */
  log(query: LogQuery): Promise<Page<LogEntry>>;
  shapes(query: ShapeQuery): Promise<Page<ShapeSummary>>;
  breakdown(query: BreakdownQuery): Promise<Page<Subtotal>>;
  activity(): Promise<Activity>;
  /** The repeats on a table or from a file or line. Undefined if the run keeps none. */
  why(text: string): Promise<RepeatList | undefined>;
}

/** The views of live traffic, and what can be done to it. */
export interface ReportSource extends ReportViews {
  /** Present where statements may be run on the user's database. */
  readonly prover?: Prover;
  /** Empties every view. The report keeps the old findings under `before`. */
  reset(): Promise<void>;
  /** Ends the comparison: the report then has no `before`. */
  forgetBefore(): Promise<void>;
  /** When a place last ran. Undefined if that is not known. */
  lastRun(placeId: string): Promise<number | undefined>;
  /** Gives the new scope's id, or undefined if too many are open. */
  openScope(request: ScopeRequest): Promise<string | undefined>;
  /** Gives undefined if no open scope has that id. */
  closeScope(id: string): Promise<ScopeResult | undefined>;
  /** Calls `listener` when the views may have changed, a few times a second at most. Returns how to stop. */
  onChange(listener: () => void): () => void;
}
