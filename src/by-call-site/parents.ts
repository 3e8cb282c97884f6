// The results of a unit that may be the parents of its loops.
import type { Binding } from '../executions/binding.js';
import type { Execution } from '../executions/execution.js';
import { grouped, memoised } from '../executions/lists.js';
import { mayBeParent, type Parent, parentOf } from '../parent/parent.js';
import { linesOf } from './call-paths.js';

/** What a write returned is no parent: the app made those rows itself. */
export const isReadResult = (it: Execution) => mayBeParent(it) && it.binding.written.length === 0;

/** The columns that a statement returns, and those that it asks for by value. */
const columnsOf = memoised(({ origins, conditions }: Binding) =>
  [origins, conditions]
    .map((columns) => columns.map((it) => it && `${it.table.family} ${it.relation} ${it.column}`))
    .join(' by '),
);

/**
 * All results from the same lines of the app are one parent, so that a loop inside another is explained as a whole. They need only have
 * the same columns, since the statement for a first page lacks the offset or the bound of the later ones.
 */
export function parentsAmong(paths: readonly (readonly Execution[])[]): Parent[] {
  const results = paths.flatMap((path) => grouped(path.filter(isReadResult), ({ binding }) => binding.key));
  const sourceOf = ([first]: readonly Execution[]) => {
    const { context, binding } = first as Execution;
    return `${(context?.stack && linesOf(context.stack).text) || binding.key} ${columnsOf(binding)}`;
  };
  return grouped(results, sourceOf).map((parts) => parentOf(parts.flat().sort((a, b) => a.position - b.position)));
}
