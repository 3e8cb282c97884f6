import type { Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { listAskedFor } from '../executions/keys.js';
import type { Key } from '../statements/values.js';

/** The lookups of one key, in order of start. The numbers are a match's marks, which spare it a Map and a Set. */
export interface Demand {
  readonly key: Key;
  readonly lookups: Execution[];
  readonly next: Demand | undefined;
  cursor: number;
  cursorIn: number;
  countedIn: number;
}

let stamps = 0;

/** A number never given before. */
export const newStamp = () => ++stamps;

/** Lookups by the key that they ask for. Every cell of a result is held against it, and a Map would box each one. */
export class KeyIndex {
  readonly conditions: readonly Condition[];
  /** How many different keys there are, and how many lookups of them. */
  readonly size: number = 0;
  readonly lookups: number = 0;
  private readonly buckets: (Demand | undefined)[];
  private readonly shift: number;

  constructor(members: readonly Execution[], conditions: readonly Condition[]) {
    this.conditions = conditions;
    this.shift = Math.clz32(members.length);
    this.buckets = new Array(2 ** (32 - this.shift)).fill(undefined);
    for (const member of members) {
      const key = listAskedFor(member, conditions);
      if (Number.isNaN(key)) continue;
      this.lookups++;
      if (this.get(key)?.lookups.push(member)) continue;
      const at = this.bucketOf(key);
      this.buckets[at] = { key, lookups: [member], next: this.buckets[at], cursor: 0, cursorIn: 0, countedIn: 0 };
      this.size++;
    }
  }

  get(key: Key): Demand | undefined {
    let demand = this.buckets[this.bucketOf(key)];
    while (demand !== undefined && demand.key !== key) demand = demand.next;
    return demand;
  }

  private bucketOf(key: Key): number {
    return Math.imul(key ^ (key / 2 ** 32), 0x9e3779b1) >>> this.shift;
  }
}
