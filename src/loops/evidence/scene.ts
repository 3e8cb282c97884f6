import type { Execution } from '../../executions/execution.js';
import type { Window } from '../../units/window.js';
import type { Lookups } from '../lookups.js';
import type { Loop, OwnerOf } from '../loop.js';
import type { Offer } from '../offers.js';
import type { Clue } from '../weights.js';

/** What is known while one statement's lookups are given their parents. */
export interface Scene {
  readonly window: Window;
  readonly lookups: Lookups;
  readonly offers: readonly Offer[];
  /** The first matches of all offers, by their first lookup and by their last. */
  readonly rivals: Map<Execution, Loop[]>;
  /** False while lookups are matched only in their results' own lanes. */
  readonly triesPool: boolean;
  /** The first results of the parents that have been given lookups. */
  readonly spent: Set<Execution>;
  readonly ownerOf: OwnerOf;
  known: Map<unknown, unknown> | undefined;
}

/** A function that is worked out once for each scene. */
export function oncePerScene<Value>(work: (scene: Scene) => Value): (scene: Scene) => Value {
  return (scene) => {
    scene.known ??= new Map();
    if (!scene.known.has(work)) scene.known.set(work, work(scene));
    return scene.known.get(work) as Value;
  };
}

/** One kind of evidence: what it has to say of a candidate. */
export type Witness = (loop: Loop, scene: Scene) => readonly Clue[];

export const SILENT: readonly Clue[] = [];
