import type { Execution } from '../../executions/execution.js';
import type { KeyMatch } from '../../parent/key-matches.js';
import type { Window } from '../../units/window.js';
import type { Assignments } from '../assignments.js';
import type { Cluster } from '../clusters.js';
import type { ScoredLoop } from '../scored-loop.js';
import type { Evidence } from '../weights.js';

/** What is known while one statement's lookups are given their parents. */
export interface Search {
  readonly window: Window;
  readonly lookups: Cluster;
  readonly keyMatches: readonly KeyMatch[];
  /** The first matches of all offers, by their first lookup and by their last. */
  readonly rivals: Map<Execution, ScoredLoop[]>;
  /** False while lookups are matched only in their results' own lanes. */
  readonly triesPool: boolean;
  /** The first results of the parents that have been given lookups. */
  readonly usedParents: Set<Execution>;
  readonly assignments: Assignments;
  known: Map<string, unknown> | undefined;
}

/** Works something out only the first time that a scene is asked for it by that name. */
export function once<Value>(search: Search, name: string, work: () => Value): Value {
  search.known ??= new Map();
  return (search.known.get(name) ?? search.known.set(name, work()).get(name)) as Value;
}

/** One kind of evidence: what it has to say of a candidate. */
export type Scorer = (loop: ScoredLoop, search: Search) => readonly Evidence[];

export const NO_EVIDENCE: readonly Evidence[] = [];
