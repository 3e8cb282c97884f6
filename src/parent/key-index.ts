// A hash table from a key to the lookups that ask for it.
import type { Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { listAskedFor } from '../executions/keys.js';
import { type Key, NO_KEY } from '../statements/values.js';
import { type ColumnFacts, factsOf } from './column-facts.js';

/** The lookups of one key, in order of start. */
export interface KeyEntry {
  readonly key: Key;
  readonly lookups: Execution[];
  /** The position of the last of them. */
  last: number;
  /** The next entry in the same bucket. */
  readonly next: KeyEntry | undefined;
  /**
   * Scratch space for a pass over the entries, which saves it a Map and a Set. `cursor` is how far the pass stamped
   * `cursorIn` has got through `lookups`, and `countedIn` is the stamp of the last pass that counted this key.
   */
  cursor: number;
  cursorIn: number;
  countedIn: number;
}

const asked = [NO_KEY];
let stamps = 0;

/** A number that identifies one pass, so that the marks of earlier passes need no clearing. */
export const newStamp = () => ++stamps;

/**
 * Every cell of a result is looked up here. A Map would be slower, as V8 allocates for each number that it is given.
 */
export class KeyIndex {
  readonly conditions: readonly Condition[];
  /** Of the first condition's column. */
  readonly facts: ColumnFacts;
  /** How many different keys there are, and how many lookups of them. */
  readonly size: number = 0;
  readonly lookupCount: number = 0;
  private readonly buckets: (KeyEntry | undefined)[];
  private readonly shift: number;

  constructor(members: readonly Execution[], conditions: readonly Condition[]) {
    this.conditions = conditions;
    this.facts = factsOf(conditions[0] as Condition);
    this.shift = Math.clz32(members.length);
    this.buckets = new Array(1 << (32 - this.shift));
    for (const member of members) {
      const key = listAskedFor(member, conditions);
      if (Number.isNaN(key)) continue;
      this.lookupCount++;
      asked[0] = key;
      const known = this.find(asked, 0);
      if (known?.lookups.push(member)) {
        known.last = member.position;
        continue;
      }
      const at = this.bucketOf(asked, 0);
      const next = this.buckets[at];
      this.buckets[at] = { key, lookups: [member], last: member.position, next, cursor: 0, cursorIn: 0, countedIn: 0 };
      this.size++;
    }
  }

  /** Finds `keys[at]`. It takes an array and an index, as V8 would allocate for a key passed by itself. */
  find(keys: readonly Key[], at: number): KeyEntry | undefined {
    let entry = this.buckets[this.bucketOf(keys, at)];
    while (entry !== undefined && entry.key !== keys[at]) entry = entry.next;
    return entry;
  }

  private bucketOf(keys: readonly Key[], at: number): number {
    const key = keys[at] as Key;
    return Math.imul(key ^ (key / 2 ** 32), 0x9e3779b1) >>> this.shift;
  }
}
