import type { Execution } from '../executions/execution.js';
import type { Loop, Repeat, Run } from '../loops/loop.js';
import type { Certainty, Evidence } from './weights.js';

export { isRepeated } from '../loops/loop.js';
export { isSingleRow, type Parent } from '../parent/parent.js';

/** A run, with what speaks for and against its being a loop. */
export interface Scored extends Run {
  evidence: readonly Evidence[];
  /** Undefined for a plain link, which only says where a key came from. */
  confidence: Certainty;
}

/** Lookups that were matched with a parent's rows. Each uses up one row's value. */
export interface ScoredLoop extends Loop, Scored {
  /** Keys in the parent's rows: how many in all, and how many different ones that the app did not have already. */
  parentKeys: number;
  distinctParentKeys: number;
  /** The parent's rows that fed a child. */
  rows: number;
  /** True if keys were first asked for in the order of the rows. */
  readonly ordered: boolean;
  /** True if every lookup for a row came before any for the next, as when a loop follows several of its columns. */
  readonly rowByRow: boolean;
  /** True if keys before the last that was asked for were passed over, as by a condition in the loop. */
  readonly skips: boolean;
  /** True if every child ran in the lane, or in the transaction, of the result that fed it. */
  oneLane: boolean;
  oneTransaction: boolean;
  /** True if it was matched across a pool while several connections were at work, so that only values hold it together. */
  readonly onBusyPool: boolean;
  outer: ScoredLoop | undefined;
  nested: ScoredLoop[];
}

export interface ScoredRepeat extends Repeat, Scored {}

export type LoopOf = (execution: Execution) => ScoredLoop | undefined;

export const coverage = ({ distinct, distinctParentKeys }: ScoredLoop) => distinct / distinctParentKeys;

export const coversRows = ({ executions, parentKeys }: ScoredLoop) => executions.length >= parentKeys;

/** Whether it lies in one transaction, or in one connection's request as a check of a session marks that. */
export const isInOneRequest = ({ oneTransaction, oneLane, first }: ScoredLoop) =>
  oneTransaction || (oneLane && first.requestNumber > 0);
