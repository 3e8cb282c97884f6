import type { Binding, Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { sameItems } from '../executions/lists.js';
import { KeyIndex } from './key-index.js';
import { mayBeKey } from './tie.js';

/** Executions of one statement, indexed by the keys that they ask for, so that results can be searched for those keys. */
export class Lookups {
  readonly binding: Binding;
  /** The conditions that the members differ in, or else all. A key that they share, such as a tenant's, explains nothing. */
  readonly probes: readonly KeyIndex[];
  private readonly indexes: KeyIndex[] = [];

  /** A list is worth a closer look once it holds `enoughKeys` of their keys. */
  constructor(
    readonly members: readonly Execution[],
    readonly enoughKeys: number,
  ) {
    const last = members[members.length - 1] as Execution;
    this.binding = last.binding;
    for (const condition of last.binding.keyed)
      if (last.shape.kind !== 'insert' || mayBeKey(condition)) this.indexes.push(new KeyIndex(members, [condition]));
    const isVaried = this.indexes.some(({ size }) => size > 1);
    this.probes = this.indexes.filter(({ size }) => size > Number(isVaried));
  }

  /** The members by the key that they ask for in some conditions. */
  index(key: readonly Condition[]): KeyIndex {
    const known = this.indexes.find(({ conditions }) => sameItems(conditions, key));
    return known ?? (this.indexes[this.indexes.push(new KeyIndex(this.members, key)) - 1] as KeyIndex);
  }

  /** Whether some of these conditions tell the members apart. */
  isToldBy(key: readonly Condition[]): boolean {
    return this.probes.some(({ conditions }) => key.includes(conditions[0] as Condition));
  }
}
