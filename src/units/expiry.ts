import type { Execution } from '../executions/execution.js';
import { pushTo } from '../executions/lists.js';

interface Transaction {
  readonly number: number;
  /** Its work and the names of its savepoints, in order. */
  readonly steps: (Execution | string)[];
}

/** Which tables' results a statement makes void by emptying them, if it does. */
function emptied({ shape: { command, query, kind }, binding }: Execution): ((table: string) => boolean) | undefined {
  if (command?.kind === 'truncate') return (table) => command.cascades || command.tables.includes(table);
  const deletesAll =
    kind === 'delete' && query?.relations.length === 1 && query.predicates.length + query.otherConditions === 0;
  return deletesAll ? (table) => table === binding.subject?.name : undefined;
}

/**
 * When results stopped being true, as they do between tests: their table was emptied, or the savepoint or the writing
 * transaction that they were read in was rolled back. The next test's ids are then the same, and its own.
 */
export function expiries(executions: readonly Execution[]): Map<Execution, number> {
  const expired = new Map<Execution, number>();
  if (!executions.some((it) => isRollback(it) || emptied(it))) return expired;
  const transactions = new Map<number, Transaction>();
  const byTable = new Map<string, Execution[]>();
  const expire = (steps: Transaction['steps'], { start }: Execution) => {
    for (const step of steps) if (typeof step !== 'string' && !expired.has(step)) expired.set(step, start);
  };
  for (const execution of executions) {
    const { caller, transaction: number, binding, shape, error } = execution;
    if (error) continue;
    const empties = emptied(execution);
    for (const [table, results] of empties ? byTable : []) if (empties?.(table)) expire(results.splice(0), execution);
    if (binding.subject) pushTo(byTable, binding.subject.name, execution);
    if (number === 0) continue;

    const known = transactions.get(caller.connection);
    const steps: Transaction['steps'] = known?.number === number ? known.steps : [];
    transactions.set(caller.connection, { number, steps });
    const { command } = shape;
    if (command?.kind === 'savepoint') steps.push(command.name);
    else if (command?.kind === 'rollback-to') expire(steps.splice(steps.lastIndexOf(command.name) + 1), execution);
    else if (!isRollback(execution)) steps.push(execution);
    // Pools roll back every connection that is handed in, so a transaction that only read ends nothing.
    else if (steps.some((step) => typeof step !== 'string' && step.binding.written.length > 0))
      expire(steps, execution);
  }
  return expired;
}

function isRollback({ shape: { command } }: Execution): boolean {
  return command?.kind === 'rollback-to' || (command?.kind === 'end' && !command.commits);
}
