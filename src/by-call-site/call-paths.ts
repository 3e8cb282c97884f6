import { databaseOf, type Execution } from '../executions/execution.js';
import { grouped, memoised, pushTo } from '../executions/lists.js';
import type { Stack } from '../statements/context.js';
import { statementKeyOf } from './statement-key.js';

/** Beyond this many call paths of one statement, further ones are not searched for others that they are a part of. */
const MAX_JOINED_PATHS = 64;

export const linesOf = memoised(({ frames }: Stack) => {
  const lines = frames.map(({ file, line }) => `${file}:${line}\n`);
  const functions = new Set(frames.map((frame) => `${frame.file} ${frame.function ?? frame.line}`));
  const distinct = new Set(lines);
  return { lines, distinct, text: [...distinct].join(''), recurses: functions.size < lines.length };
});

/** Whether two stacks are rounds of one loop, although the runtime shows the `short` one with fewer frames. */
function isRoundOf({ context }: Execution, long: Stack | undefined): boolean {
  if (!context?.stack?.frames.length || !long) return false;
  const [few, many] = [linesOf(context.stack), linesOf(long)];
  // A recursion's stack grows with each level.
  if (many.recurses) return few.lines[0] === many.lines[0] && few.lines.every((line) => many.distinct.has(line));
  // Node calls the first round and resumes the others after an `await`, which may lose the outer callers.
  return context.runtime === 'node' && many.text.startsWith(few.text);
}

const depthOf = ([first]: readonly Execution[]) => first?.context?.stack?.frames.length ?? 0;

function joinRounds(paths: Execution[][]): Execution[][] {
  if (paths.length === 1) return paths;
  const joined: Execution[][] = [];
  for (const path of paths.sort((a, b) => depthOf(b) - depthOf(a))) {
    const fuller = joined
      .slice(0, MAX_JOINED_PATHS)
      .find(([other]) => isRoundOf(path[0] as Execution, other?.context?.stack));
    if (fuller) for (const execution of path) fuller.push(execution);
    else joined.push(path);
  }
  return joined.map((path) => path.sort((a, b) => a.position - b.position));
}

/** No one query could do the work of a statement that runs once in each database, or in each tenant's schema. */
const tableOf = ({ caller, binding }: Execution) => `${databaseOf(caller, caller.database)} ${binding.subject?.family}`;

/** Groups executions by their statement, and those of each statement by the call path that sent them. */
export function byStatementAndPath(executions: readonly Execution[]): Execution[][][] {
  const byStatement = new Map<string, Execution[]>();
  for (const execution of executions) pushTo(byStatement, statementKeyOf(execution.shape).text, execution);
  return [...byStatement.values()].map((same) =>
    same.length === 1
      ? [same]
      : grouped(same, tableOf).flatMap((it) => joinRounds(grouped(it, ({ context }) => context?.stack?.path))),
  );
}

/** A loop's later rounds may have lost their callers to an `await`, so of the first few the fullest stack is taken. */
export function fullestOf(executions: readonly Execution[]): Execution {
  return executions.slice(0, 3).reduce((best, it) => (depthOf([it]) > depthOf([best]) ? it : best));
}
