import type { Association, Feed } from '../associations/association.js';
import type { Binding, Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import type { Certainty, Clue } from './weights.js';

/** Rows that may have fed a loop: one result, or all the results of an outer loop. */
export interface Parent {
  readonly binding: Binding;
  readonly results: readonly Execution[];
  readonly first: Execution;
  /** The last search that came across it. */
  seenIn: number;
}

/** Executions of one statement that go together, and what speaks for and against their being a loop. */
export interface Weighed {
  /** In order of start. */
  children: readonly Execution[];
  first: Execution;
  last: Execution;
  /** Different keys that the children asked for. */
  distinct: number;
  /** True if a hook showed that one call site sent them, in one request or test. */
  readonly oneSite: boolean;
  clues: readonly Clue[];
  /** Undefined for a plain link, which only says where a key came from. */
  confidence: Certainty;
}

/** Lookups whose keys came from a parent's rows. Each uses up one row's value. */
export interface Loop extends Weighed {
  readonly parent: Parent;
  readonly association: Association;
  feeds: readonly Feed[];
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
  /** For a loop whose own results fed it further: whether each fed just the next, or several. */
  walk: 'chain' | 'tree' | undefined;
  /** The loop or link that the parent belongs to. */
  outer: Loop | undefined;
  nested: Loop[];
}

/** Lookups that repeat with no result to explain their keys. */
export interface Repeat extends Weighed {
  /** The columns that they differ in; where they do not, all that they ask for. */
  readonly key: readonly Condition[];
}

export type OwnerOf = (execution: Execution) => Loop | undefined;

export const coverage = ({ distinct, offeredDistinct }: Loop) => distinct / offeredDistinct;

export const coversRows = ({ children, offered }: Loop) => children.length >= offered;

/** Whether it lies in one transaction, or in one connection's request as a check of a session marks that. */
export const isHeld = ({ oneTransaction, oneLane, first }: Loop) => oneTransaction || (oneLane && first.visit > 0);

export const isSingleRow = ({ results, first }: Parent) => results.length === 1 && first.rows === 1;

export const isRepeated = (loop: Weighed | undefined) => loop !== undefined && loop.children.length > 1;
