import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { keyAskedFor, keyInRow, rememberedRows } from '../executions/keys.js';
import type { Key } from '../statements/values.js';
import type { Window } from '../units/window.js';
import type { Association, Feed } from './association.js';
import type { Parent } from './loop.js';

/** A parent that gives no hits in this many keys for each one asked for fed no loop, and is not read to its end. */
const HOPELESS = 50;

let stamps = 0;

/** A number never given before. Marking objects with it does the work of a Set, in code that runs for every row. */
export const newStamp = () => ++stamps;

/** An execution that may be a child. */
export interface Lookup {
  readonly execution: Execution;
  /** Its index among the shape's executions on its connection. */
  readonly rank: number;
  /** Stamps: the assignment that has given it a parent, and the match that is trying it. */
  takenIn: number;
  usedIn: number;
}

/** The lookups of one key, in order of start. */
export interface Demand {
  readonly lookups: Lookup[];
  /** Where the search for a free one has got to, valid under the stamp `cursorIn`. */
  cursor: number;
  cursorIn: number;
  countedIn: number;
}

/** A key in a parent's row that some later execution asks for. */
export interface Hit {
  readonly demand: Demand;
  readonly result: Execution;
  /** Counted through all of the parent's results. */
  readonly row: number;
  /** An index into the offer's feeds. */
  readonly feed: number;
  /** How many keys before it nothing asks for. */
  readonly missesBefore: number;
}

/** Selects the rows that have `key` in `fields`. */
export interface Kind {
  readonly fields: readonly number[];
  readonly key: Key;
}

/** The keys that a parent holds in some feeds. */
export interface Offer {
  readonly parent: Parent;
  readonly association: Association;
  readonly feeds: readonly Feed[];
  /** In the order of the rows. */
  readonly hits: readonly Hit[];
  readonly offered: number;
  readonly offeredDistinct: number;
  readonly hitsDistinct: number;
}

/** A window's executions of one shape, indexed by the keys that they ask for. */
export class Lookups {
  readonly window: Window;
  readonly binding: Binding;
  readonly members: readonly Execution[];
  private readonly indexes = new Map<string, Map<Key, Demand>>();
  private readonly byAssociation = new Map<Association, Map<Key, Demand>>();
  private all: Lookup[] | undefined;

  constructor(window: Window, binding: Binding, members: readonly Execution[]) {
    this.window = window;
    this.binding = binding;
    this.members = members;
  }

  index(association: Association): ReadonlyMap<Key, Demand> {
    let index = this.byAssociation.get(association);
    if (!index) {
      const name = association.to.map(({ slots }) => slots.join()).join(' ');
      index = this.indexes.get(name) ?? this.indexed(association);
      this.indexes.set(name, index);
      this.byAssociation.set(association, index);
    }
    return index;
  }

  /** Undefined if none of the keys is asked for later. */
  offer(parent: Parent, association: Association, feeds: readonly Feed[], kind?: Kind): Offer | undefined {
    const index = this.index(association);
    const stamp = newStamp();
    const hits: Hit[] = [];
    const misses: Key[] = [];
    let hitsDistinct = 0;
    let checkAt = HOPELESS * (index.size + 1);
    let row = 0;
    for (const result of parent.results) {
      for (let at = 0, rows = rememberedRows(result); at < rows; at++, row++) {
        if (misses.length >= checkAt && hitsDistinct < 3) {
          if (new Set(misses).size >= HOPELESS * (index.size + 1)) return undefined;
          checkAt *= 8;
        }
        if (kind && keyInRow(result, at, kind.fields) !== kind.key) continue;
        for (let feed = 0; feed < feeds.length; feed++) {
          const key = keyInRow(result, at, (feeds[feed] as Feed).fields);
          if (Number.isNaN(key)) continue;
          const demand = index.get(key);
          if (!demand || (demand.lookups.at(-1) as Lookup).execution.position <= parent.first.position)
            misses.push(key);
          else {
            hits.push({ demand, result, row, feed, missesBefore: misses.length });
            if (demand.countedIn !== stamp) hitsDistinct++;
            demand.countedIn = stamp;
          }
        }
      }
    }
    if (hits.length === 0) return undefined;
    const offeredDistinct = hitsDistinct + (misses.length > 1 ? new Set(misses).size : misses.length);
    return { parent, association, feeds, hits, offered: hits.length + misses.length, offeredDistinct, hitsDistinct };
  }

  private indexed({ to }: Association): Map<Key, Demand> {
    const counts = new Map<number, number>();
    this.all ??= this.members.map((execution) => {
      const rank = counts.get(execution.caller.connection) ?? 0;
      counts.set(execution.caller.connection, rank + 1);
      return { execution, rank, takenIn: 0, usedIn: 0 };
    });
    const index = new Map<Key, Demand>();
    for (const lookup of this.all) {
      const key = keyAskedFor(lookup.execution, to);
      const demand = index.get(key);
      if (demand) demand.lookups.push(lookup);
      else if (!Number.isNaN(key)) index.set(key, { lookups: [lookup], cursor: 0, cursorIn: 0, countedIn: 0 });
    }
    return index;
  }
}
