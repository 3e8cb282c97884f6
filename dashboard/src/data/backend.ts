import type { Explanation, Proof } from '../../../src/cures/proof/answers.js';
import type { CodeExcerpt, Info, ShownVerdict } from '../../../src/server/api-types.js';
import type { ReportViews } from '../../../src/views/views.js';

/** What a running pgsleuth offers besides its views. */
export interface Live {
  info(): Promise<Info>;
  reset(): Promise<void>;
  forgetBefore(): Promise<void>;
  prove(placeId: string): Promise<Proof>;
  /** `id` is a log line's, or a statement's. */
  explain(of: 'log' | 'shapes', id: string): Promise<Explanation>;
  /** Reports changes, and whether the feed is up. Returns how to stop. */
  watch(onChange: () => void, onConnected: (connected: boolean) => void): () => void;
}

export type HeldView = 'units' | 'shapes' | 'routes' | 'tests';

/** Where the views get their data: a running pgsleuth, or the snapshot in an HTML report. */
export interface Backend extends ReportViews {
  code(placeId: string): Promise<readonly CodeExcerpt[]>;
  readonly live?: Live;
  /** Whether a snapshot has the page of a request, a statement, a route or a test. It holds only so many of each. */
  holds?(view: HeldView, id: string): boolean;
  /** When the snapshot was taken. */
  readonly savedAt?: number;
  /** That of the run which wrote the snapshot. */
  readonly verdict?: ShownVerdict;
}
