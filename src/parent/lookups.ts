import type { Binding, Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { sameItems } from '../executions/lists.js';
import { KeyIndex } from './key-index.js';
import { mayBeKey } from './relationship.js';

/** Executions of one statement, indexed by the keys that they ask for, so that results can be searched for those keys. */
export class Lookups {
  readonly binding: Binding;
  /** The conditions that the members differ in, or else all. A key that they share, such as a tenant's, explains nothing. */
  readonly searchIndexes: readonly KeyIndex[];
  private readonly indexes: KeyIndex[] = [];

  /** A list is worth a closer look once it holds `enoughKeys` of their keys. */
  constructor(
    readonly executions: readonly Execution[],
    readonly enoughKeys: number,
  ) {
    const last = executions[executions.length - 1] as Execution;
    this.binding = last.binding;
    for (const condition of last.binding.keyed)
      if (last.shape.kind !== 'insert' || mayBeKey(condition)) this.indexes.push(new KeyIndex(executions, [condition]));
    const isVaried = this.indexes.some(({ size }) => size > 1);
    this.searchIndexes = this.indexes.filter(({ size }) => size > Number(isVaried));
  }

  /** The members by the key that they ask for in some conditions. */
  index(key: readonly Condition[]): KeyIndex {
    const known = this.indexes.find(({ conditions }) => sameItems(conditions, key));
    return known ?? (this.indexes[this.indexes.push(new KeyIndex(this.executions, key)) - 1] as KeyIndex);
  }

  /** Whether some of these conditions tell the members apart. */
  differIn(key: readonly Condition[]): boolean {
    return this.searchIndexes.some(({ conditions }) => key.includes(conditions[0] as Condition));
  }
}
