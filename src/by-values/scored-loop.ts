import type { Execution } from '../executions/execution.js';
import type { Loop, Repeat, Run } from '../loops/loop.js';
import type { Certainty, Clue } from './weights.js';

export { isRepeated } from '../loops/loop.js';
export { isSingleRow, type Parent } from '../parent/parent.js';

/** A run, with what speaks for and against its being a loop. */
export interface Weighed extends Run {
  clues: readonly Clue[];
  /** Undefined for a plain link, which only says where a key came from. */
  confidence: Certainty;
}

/** Lookups that were matched with a parent's rows. Each uses up one row's value. */
export interface ScoredLoop extends Loop, Weighed {
  /** Keys in the parent's rows: how many in all, and how many different ones that the app did not have already. */
  offered: number;
  offeredDistinct: number;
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
  readonly pooled: boolean;
  outer: ScoredLoop | undefined;
  nested: ScoredLoop[];
}

export interface ScoredRepeat extends Repeat, Weighed {}

export type OwnerOf = (execution: Execution) => ScoredLoop | undefined;

export const coverage = ({ distinct, offeredDistinct }: ScoredLoop) => distinct / offeredDistinct;

export const coversRows = ({ children, offered }: ScoredLoop) => children.length >= offered;

/** Whether it lies in one transaction, or in one connection's request as a check of a session marks that. */
export const isHeld = ({ oneTransaction, oneLane, first }: ScoredLoop) =>
  oneTransaction || (oneLane && first.visit > 0);
