// What a scorer is, and what it is given. Each of the other files here but collect.ts and exceptions.ts holds scorers
// or their helpers for one kind of evidence.
import type { Execution } from '../../executions/execution.js';
import type { KeyMatch } from '../../parent/key-matches.js';
import type { Window } from '../../units/window.js';
import type { Assignments } from '../assignments.js';
import type { Cluster } from '../clusters.js';
import type { ScoredLoop } from '../scored-loop.js';
import type { Evidence } from '../weights.js';

/** The state of one search for the parents of a cluster's lookups. */
export interface Search {
  readonly window: Window;
  readonly lookups: Cluster;
  readonly keyMatches: readonly KeyMatch[];
  /** All the original candidates, by their first lookup and by their last. */
  readonly rivals: Map<Execution, ScoredLoop[]>;
  /** False while lookups are matched only in their results' own lanes. */
  readonly triesPool: boolean;
  /** The first results of the parents that have been given lookups. */
  readonly usedParents: Set<Execution>;
  readonly assignments: Assignments;
  /** The cache of `once`. */
  known: Map<string, unknown> | undefined;
}

/** Computes a value once for each search and name. */
export function once<Value>(search: Search, name: string, work: () => Value): Value {
  search.known ??= new Map();
  return (search.known.get(name) ?? search.known.set(name, work()).get(name)) as Value;
}

/** Gives the evidence of one kind for or against a candidate loop. */
export type Scorer = (loop: ScoredLoop, search: Search) => readonly Evidence[];

export const NO_EVIDENCE: readonly Evidence[] = [];
