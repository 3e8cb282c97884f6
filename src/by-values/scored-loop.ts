// The types of loops that carry a score. One with a single lookup is called a link: it is no loop to report, and only
// says where a key came from.
import type { Execution } from '../executions/execution.js';
import type { Confidence, Loop, Repeat, Run } from '../loops/loop.js';
import type { Evidence } from './weights.js';

export { isRepeated } from '../loops/loop.js';
export { isSingleRow, type Parent } from '../parent/parent.js';

/** A run, with the evidence for and against its being a loop. */
export interface Scored extends Run {
  evidence: readonly Evidence[];
  /** Undefined if it scores too low for a finding, as most links do. */
  confidence: Confidence | undefined;
}

/** Lookups that were paired with a parent's rows, each with one key of one row. */
export interface ScoredLoop extends Loop, Scored {
  /** Keys in the parent's rows: how many in all, and how many different ones that the app did not have already. */
  parentKeys: number;
  distinctParentKeys: number;
  /** How many of the parent's rows had a key looked up. */
  rows: number;
  /** True if keys were first asked for in the order of the rows. */
  readonly ordered: boolean;
  /** True if every lookup for a row came before any for the next, as when a loop follows several of its columns. */
  readonly rowByRow: boolean;
  /** True if some keys were skipped before the last one that was looked up, as by an `if` in the loop. */
  readonly skips: boolean;
  /** True if every lookup ran in the same lane, or the same transaction, as the result that held its key. */
  oneLane: boolean;
  oneTransaction: boolean;
  /** True if it was paired across a pool during concurrent traffic, so that only the values connect its statements. */
  readonly onBusyPool: boolean;
  outer: ScoredLoop | undefined;
  nested: ScoredLoop[];
}

export interface ScoredRepeat extends Repeat, Scored {}

export type LoopOf = (execution: Execution) => ScoredLoop | undefined;

/** The share of the parent's different keys that were looked up. */
export const coverage = ({ distinct, distinctParentKeys }: ScoredLoop) => distinct / distinctParentKeys;

/** Whether there is a lookup for every key in the rows, repeated keys included. */
export const coversRows = ({ executions, parentKeys }: ScoredLoop) => executions.length >= parentKeys;

/** Whether it lies in one transaction, or on one connection in a request that began with a lookup of its session. */
export const isInOneRequest = ({ oneTransaction, oneLane, first }: ScoredLoop) =>
  oneTransaction || (oneLane && first.requestNumber > 0);
