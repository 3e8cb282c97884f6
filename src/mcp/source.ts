import type { Proof } from '../cures/proof/answers.js';
import type { Report } from '../report/report.js';
import type { RepeatList } from '../why/repeat-list.js';

/** Where the tools get their answers. Each rejects with a sentence that says what to do. */
export interface FindingSource {
  report(): Promise<Report>;
  why(text: string): Promise<RepeatList>;
  prove(id: string): Promise<Proof>;
  /** Keeps the findings as the report's `before`, and says how to get those from after the edit. */
  markBefore(): Promise<string>;
}
