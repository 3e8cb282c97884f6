import type { Execution } from './execution.js';

/** Enough of an execution to tell which transaction it ran in. */
export type InTransaction = Pick<Execution, 'caller' | 'transaction'>;

interface OpenTransaction {
  readonly number: number;
  /** In order: how to take each change back, and the names of the savepoints between them. */
  readonly steps: ((() => void) | string)[];
  failed: boolean;
}

/** What open transactions have changed, so that what is rolled back is also forgotten. */
export class Uncommitted {
  private readonly open = new Map<number, OpenTransaction>();

  add({ caller, transaction }: InTransaction, undo: () => void): void {
    if (transaction === 0) return;
    let open = this.open.get(caller.connection);
    if (open?.number !== transaction) {
      open = { number: transaction, steps: [], failed: false };
      this.open.set(caller.connection, open);
    }
    open.steps.push(undo);
  }

  follow({ caller, shape: { command }, error }: Execution): void {
    const open = this.open.size > 0 ? this.open.get(caller.connection) : undefined;
    if (!open) return;
    open.failed ||= error !== undefined;
    if (command?.kind === 'end') {
      // COMMIT of a failed transaction rolls it back, without an error.
      if (open.failed || !command.commits) this.rollBack(caller.connection);
      this.open.delete(caller.connection);
    } else if (command?.kind === 'savepoint' && !error) open.steps.push(command.name);
    else if (command?.kind === 'rollback-to' && !error) {
      // A savepoint that is not among the steps was set before the first of them.
      undoAll(open.steps.splice(open.steps.lastIndexOf(command.name) + 1));
      open.failed = false;
    }
  }

  rollBack(connection: number): void {
    undoAll(this.open.get(connection)?.steps ?? []);
    this.open.delete(connection);
  }
}

function undoAll(steps: OpenTransaction['steps']): void {
  for (const step of steps.toReversed()) if (typeof step === 'function') step();
}
