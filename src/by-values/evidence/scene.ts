import type { Execution } from '../../executions/execution.js';
import type { Offer } from '../../parent/offers.js';
import type { Window } from '../../units/window.js';
import type { Cluster } from '../clusters.js';
import type { Owners } from '../owners.js';
import type { ScoredLoop } from '../scored-loop.js';
import type { Clue } from '../weights.js';

/** What is known while one statement's lookups are given their parents. */
export interface Scene {
  readonly window: Window;
  readonly lookups: Cluster;
  readonly offers: readonly Offer[];
  /** The first matches of all offers, by their first lookup and by their last. */
  readonly rivals: Map<Execution, ScoredLoop[]>;
  /** False while lookups are matched only in their results' own lanes. */
  readonly triesPool: boolean;
  /** The first results of the parents that have been given lookups. */
  readonly spent: Set<Execution>;
  readonly owners: Owners;
  known: Map<string, unknown> | undefined;
}

/** Works something out only the first time that a scene is asked for it by that name. */
export function once<Value>(scene: Scene, name: string, work: () => Value): Value {
  scene.known ??= new Map();
  return (scene.known.get(name) ?? scene.known.set(name, work()).get(name)) as Value;
}

/** One kind of evidence: what it has to say of a candidate. */
export type Witness = (loop: ScoredLoop, scene: Scene) => readonly Clue[];

export const SILENT: readonly Clue[] = [];
