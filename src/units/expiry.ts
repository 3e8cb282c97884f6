// Works out when each result stopped being true, after which it cannot be a parent. This happens between tests, whose
// rows often have the same ids.
import type { Execution } from '../executions/execution.js';
import { pushTo } from '../executions/lists.js';

interface Transaction {
  readonly number: number;
  /** Its queries and the names of its savepoints, in order. */
  readonly steps: (Execution | string)[];
}

const deletesAll = ({ shape: { query, kind } }: Execution) =>
  kind === 'delete' && query?.relations.length === 1 && query.predicates.length + query.otherConditions === 0;

function mayExpireResults(execution: Execution): boolean {
  const { command } = execution.shape;
  if (command?.kind === 'end') return !command.commits;
  return command?.kind === 'truncate' || command?.kind === 'rollback-to' || deletesAll(execution);
}

const NONE_EXPIRED = new Float64Array(0);

/**
 * By position, the time at which each result expired: its table was emptied, or the savepoint or the writing
 * transaction that it was read in was rolled back. It is empty if none did.
 */
export function expiries(executions: readonly Execution[]): Float64Array {
  if (!executions.some(mayExpireResults)) return NONE_EXPIRED;
  const expired = new Float64Array(executions.length).fill(Infinity);
  const transactions = new Map<number, Transaction>();
  const byTable = new Map<string, Execution[]>();
  const expire = (steps: Transaction['steps'] | undefined, { start }: Execution) => {
    for (const step of steps ?? [])
      if (typeof step !== 'string' && expired[step.position] === Infinity) expired[step.position] = start;
  };
  for (const execution of executions) {
    const { caller, transaction: number, binding, shape, error } = execution;
    const { command } = shape;
    if (error) continue;
    if (command?.kind === 'truncate')
      for (const table of command.cascades ? byTable.keys() : command.tables)
        expire(byTable.get(table)?.splice(0), execution);
    if (binding.subject) {
      if (deletesAll(execution)) expire(byTable.get(binding.subject.name)?.splice(0), execution);
      pushTo(byTable, binding.subject.name, execution);
    }
    if (number === 0) continue;

    if (transactions.get(caller.connection)?.number !== number)
      transactions.set(caller.connection, { number, steps: [] });
    const { steps } = transactions.get(caller.connection) as Transaction;
    if (binding.subject) steps.push(execution);
    else if (command?.kind === 'savepoint') steps.push(command.name);
    else if (command?.kind === 'rollback-to') expire(steps.splice(steps.lastIndexOf(command.name) + 1), execution);
    // Pools roll back every connection that is returned, so the rollback of a read-only transaction expires nothing.
    else if (command?.kind === 'end' && !command.commits && steps.some(wrote)) expire(steps, execution);
  }
  return expired;
}

const wrote = (step: Execution | string) => typeof step !== 'string' && step.binding.written.length > 0;
