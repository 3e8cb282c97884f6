// What the server gives the dashboard besides the views in views/views.ts.
import type { Report } from '../report/report.js';
import type { SourceLine } from '../rules/finding.js';
import type { Activity, LogEntry, Page, ShapeSummary, Subtotal, UnitDetail, UnitSummary } from '../views/views.js';
import type { RepeatList } from '../why/repeat-list.js';
import type { Standings } from '../why/wording.js';

/** Where apps reach the proxy. `host` is the address it listens on, which may be a wildcard. */
export interface Connection {
  readonly host: string;
  readonly port: number;
  readonly user?: string;
  readonly database?: string;
}

/** `GET /api/info`. */
export interface Info {
  readonly resettable: boolean;
  /** Absent where a command's hooks lead its connections through. */
  readonly connection?: Connection;
  /** The program that pgsleuth started, if any. Its arguments are left out, as they may hold a password. */
  readonly command?: string;
}

/** The code around one line that a finding names. */
export interface CodeExcerpt extends SourceLine {
  /** Where the file is on the machine that runs pgsleuth. An HTML report leaves it out. */
  readonly path?: string;
  /** The number of the first of `lines`. */
  readonly firstLine: number;
  readonly lines: readonly string[];
  /** Present if the file was saved after the place last ran, so that `line` may now be another. */
  readonly changed?: true;
}

/** The body of every 4xx and 5xx answer. */
export interface ApiError {
  readonly error: string;
}

/** A run's verdict, worded as in the terminal. */
export interface ShownVerdict extends Standings {
  readonly passed: boolean;
  readonly outcome: string;
  readonly tally: string;
  readonly details: readonly string[];
  /** For a place that fails though the baseline knows its finding, or though it is `medium`: its id, why, and where. */
  readonly worse: readonly { readonly id: string; readonly why: string; readonly where: readonly string[] }[];
}

/** The data inside a self-contained HTML report. A page's `total` may exceed the items that were kept. */
export interface PageSnapshot {
  readonly createdAt: number;
  readonly report: Report;
  readonly verdict?: ShownVerdict;
  readonly units: Page<UnitSummary>;
  readonly unitDetails: readonly UnitDetail[];
  readonly log: Page<LogEntry>;
  readonly shapes: Page<ShapeSummary>;
  readonly routes: Page<Subtotal>;
  readonly tests: Page<Subtotal>;
  readonly activity: Activity;
  readonly repeats?: RepeatList;
  /** By the place's id, if it was asked for. */
  readonly code?: Readonly<Record<string, readonly CodeExcerpt[]>>;
}
