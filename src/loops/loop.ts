import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import type { Association, Feed } from './association.js';

/** Rows that may have fed a loop: one result, or all the results of an outer loop. */
export interface Parent {
  readonly binding: Binding;
  readonly results: readonly Execution[];
  readonly first: Execution;
}

/** Executions of one shape whose keys came from a parent's rows. Each uses up one row's value. */
export interface Match {
  readonly parent: Parent;
  readonly association: Association;
  readonly feeds: readonly Feed[];
  /** In order of start. */
  readonly children: readonly Execution[];
  readonly first: Execution;
  readonly last: Execution;
  /** Different keys that the children asked for. */
  readonly distinct: number;
  /** Keys in the parent's rows: how many in all, and how many different ones. */
  readonly offered: number;
  readonly offeredDistinct: number;
  /** The parent's rows that fed a child. */
  readonly rows: number;
  /** True if keys were first asked for in the order of the rows. */
  readonly ordered: boolean;
  /** True if keys in the middle of the rows were passed over, as by a condition in the loop. */
  readonly skips: boolean;
  /** True if every child ran on the connection, or in the transaction, of the result that fed it. */
  readonly oneConnection: boolean;
  readonly oneTransaction: boolean;
  /** True if each child fed just the next, as in a walk up a hierarchy. */
  readonly chain: boolean;
}

/**
 * `clear`: the shape's other executions are no reason to doubt the match. `mixed`: independent requests may have
 * supplied its children. `chance`: they most likely did.
 */
export type Standing = 'clear' | 'mixed' | 'chance';

/** A match that stood up to the evidence. With one child it is a plain link. */
export interface Loop extends Match {
  /** False if separate requests could have left the same trace. */
  proven: boolean;
  /** Why it is not proven, if it has several children. */
  doubt: string | undefined;
  /** The loop or link that the parent belongs to. */
  outer: Loop | undefined;
  readonly nested: Loop[];
}

/** From this many keys, all of them covered, no other explanation is as likely as a loop. */
export const OVERWHELMING = 20;

export const coverage = (match: Match) => match.distinct / match.offeredDistinct;

/** The share of the parent's keys from which a loop counts as having covered them all. */
export const ALL_KEYS = 0.9;

/** An ORM does not look up the rows that it holds already, so a loop on one connection may leave out a few more. */
export function coversKeys(match: Match): boolean {
  const { distinct, offeredDistinct, oneConnection, ordered } = match;
  if (coverage(match) >= ALL_KEYS) return true;
  return oneConnection && ordered && distinct >= 4 && offeredDistinct - distinct <= Math.max(1, offeredDistinct / 5);
}

/** A loop asks once for each row or, behind a cache, once for each key. */
export const isRegular = (match: Match) => match.children.length === match.distinct || coversRows(match);

export const coversRows = (match: Match) => match.children.length >= match.offered;

/** Spelt out, as spreading an object into a larger one is many times slower. */
export function loopFrom(match: Match, { proven, doubt }: Pick<Loop, 'proven' | 'doubt'>): Loop {
  const { parent, association, feeds, children, first, last, distinct, offered, offeredDistinct, rows } = match;
  const { ordered, skips, oneConnection, oneTransaction, chain } = match;
  // biome-ignore format: two lines read better than eighteen
  return {
    parent, association, feeds, children, first, last, distinct, offered, offeredDistinct, rows,
    ordered, skips, oneConnection, oneTransaction, chain, proven, doubt, outer: undefined, nested: [],
  };
}
