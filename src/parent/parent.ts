// A loop's parent is the earlier result whose rows held its keys, such as the books whose authors it fetches. This
// folder finds parents, for both ways of finding loops.
import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';

/** The rows that may have held a loop's keys: one result, or all the results of an outer loop. */
export interface Parent {
  readonly binding: Binding;
  readonly results: readonly Execution[];
  readonly first: Execution;
  /** The stamp of the last search that tried it, so that no search tries it twice. */
  seenIn: number;
}

export function parentOf(results: readonly Execution[]): Parent {
  const first = results[0] as Execution;
  return { binding: first.binding, results, first, seenIn: 0 };
}

export const isSingleRow = ({ results, first }: Parent) => results.length === 1 && first.rows === 1;

/** Rows that a job queue hands out are meant to be worked on one by one, so they are no parent. */
export const mayBeParent = ({ fields, rows, shape }: Execution) =>
  rows > 0 && fields.length > 0 && shape.query?.locking !== 'skip-locked';
