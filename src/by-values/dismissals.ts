// Says why statements that repeat were not taken for loops.
import type { Execution } from '../executions/execution.js';
import { grouped } from '../executions/lists.js';
import type { Dismissal } from '../loops/loop.js';
import { isChunked, isPaging } from './evidence/exceptions.js';
import type { ScoredLoop } from './scored-loop.js';

const NO_HOOK = 'No hook named its line, so only the values can show a loop.';

function reasonFor(run: readonly Execution[], triedWith: (execution: Execution) => ScoredLoop | undefined): string {
  const [first] = run as [Execution];
  if (first.shape.query?.locking !== 'none') return `${NO_HOOK} A read that takes a lock is then never counted as one.`;
  const batches = run.filter(({ args }) => args.some((arg) => typeof arg === 'object' && arg.length > 1));
  if (isChunked(batches, run)) return 'Each time it asked for a list of keys, as the chunks of a batch do.';
  const candidate = run.map(triedWith).find((it) => it !== undefined);
  if (!candidate)
    return `${NO_HOOK} ${isPaging(run) ? 'It looks like paging.' : 'No earlier result holds these keys.'}`;
  const doubt = candidate.evidence.reduce((worst, it) => (it.points < worst.points ? it : worst));
  const parent = candidate.parent.binding.subject?.name ?? 'another table';
  return `${NO_HOOK} A result from ${parent} holds some of the keys, but that is too little. ${doubt.points < 0 ? doubt.reason : 'There are too few of them.'}`;
}

/** `tried` has the candidates that scored too low, by their first lookups. */
export function dismissalsAmong(executions: readonly Execution[], tried: () => ReadonlyMap<Execution, ScoredLoop>) {
  return grouped(executions, ({ binding }) => binding.key)
    .filter(({ length }) => length > 1)
    .map((run): Dismissal => ({ executions: run, reason: reasonFor(run, (it) => tried().get(it)) }));
}
