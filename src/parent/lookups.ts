// Indexes the executions of one statement by their keys, so that earlier results can be searched for those keys.
import type { Binding, Condition } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { sameItems } from '../executions/lists.js';
import { mayBeKey } from './column-facts.js';
import { KeyIndex } from './key-index.js';

/** Executions of one statement. Each is a lookup: it asks for the rows with some key. */
export class Lookups {
  readonly binding: Binding;
  /**
   * An index for each condition whose value varies, or for all if none does. A value that every lookup shares, such as
   * a tenant's id, explains nothing.
   */
  readonly searchIndexes: readonly KeyIndex[];
  private readonly indexes: KeyIndex[] = [];

  /** A result is examined further once it holds `enoughKeys` of the keys. */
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

  /** The lookups by the key that they ask for in these conditions. */
  index(key: readonly Condition[]): KeyIndex {
    const known = this.indexes.find(({ conditions }) => sameItems(conditions, key));
    return known ?? (this.indexes[this.indexes.push(new KeyIndex(this.executions, key)) - 1] as KeyIndex);
  }

  /** Whether any of these conditions is among the `searchIndexes`. */
  differIn(key: readonly Condition[]): boolean {
    return this.searchIndexes.some(({ conditions }) => key.includes(conditions[0] as Condition));
  }
}
