import type { Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { listAskedFor } from '../executions/keys.js';
import { type Key, NO_KEY } from '../statements/values.js';
import { type ColumnFacts, factsOf } from './relationship.js';

/** The lookups of one key, in order of start. The numbers are a match's marks, which spare it a Map and a Set. */
export interface KeyEntry {
  readonly key: Key;
  readonly lookups: Execution[];
  /** The position of the last of them. */
  last: number;
  readonly next: KeyEntry | undefined;
  cursor: number;
  cursorIn: number;
  countedIn: number;
}

const asked = [NO_KEY];
let stamps = 0;

/** A number never given before. */
export const newStamp = () => ++stamps;

/** Lookups by the key that they ask for. Every cell of a result is held against it, and a Map would box each one. */
export class KeyIndex {
  readonly conditions: readonly Condition[];
  /** Of the first of them. */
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

  /** The lookups of the key at some index. A key that was passed by itself would be boxed. */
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
