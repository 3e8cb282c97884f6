// The options of live analysis and of a replay.
import type { Policy } from '../policy/policy.js';
import type { Upstream } from '../proxy/upstream.js';
import type { Before } from '../report/report.js';

export interface EngineOptions {
  /** Absent where the hooks name the servers. */
  readonly upstream: Upstream | undefined;
  /** The folder that source files are named relative to, if the app was started there. */
  readonly project?: string;
  readonly policy: Policy;
  /** What an earlier run left to compare this one with. */
  readonly before?: Before;
  /** What to do when analysis falls behind: `shed` skips statements, and `slow` holds the app back. */
  readonly overload: 'shed' | 'slow';
  /** The query log: a file to append to, or a file descriptor. */
  readonly log?: string | number;
  /** The capture file to write. */
  readonly record?: string;
  /** Whether the query log and the capture hold values (`--values`). */
  readonly storeValues: boolean;
  /** Whether the `log` view holds values. */
  readonly showValues: boolean;
}

export interface ReplayOptions {
  readonly policy: Policy;
  /** Whether the `log` view holds values, where the capture has them. */
  readonly showValues: boolean;
  /** True if no view but the report will be asked for, which saves keeping the others. */
  readonly reportOnly?: boolean;
  readonly onProgress?: (bytesRead: number, bytesInAll: number) => void;
}
