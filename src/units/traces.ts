// Gives each statement its trace id, including the untagged statements of a tagged transaction.
import { type Execution, sameTransaction } from '../executions/execution.js';

/** Drivers leave BEGIN and COMMIT untagged, so a transaction's statements share the trace of its tagged ones. */
export class Traces {
  /** By connection: an untagged BEGIN that waits to learn its trace, and the last tagged statement. */
  private readonly begun = new Map<number, Execution>();
  private readonly tagged = new Map<number, Execution>();

  /** Calls `hold` for each execution whose trace is now known. */
  follow(execution: Execution, hold: (execution: Execution, trace: string | undefined) => void): void {
    const { connection } = execution.caller;
    const trace = this.traceOf(execution);
    const begin = this.begun.size > 0 ? this.begun.get(connection) : undefined;
    if (begin) {
      this.begun.delete(connection);
      hold(begin, trace);
    }
    if (trace === undefined && execution.shape.command?.kind === 'begin') this.begun.set(connection, execution);
    else hold(execution, trace);
  }

  /** Forgets one connection or all, and gives the BEGINs that were waiting. */
  release(connection?: number): Execution[] {
    const connections = connection === undefined ? [...this.begun.keys()] : [connection];
    const waiting = connections.flatMap((it) => this.begun.get(it) ?? []);
    for (const it of connections) {
      this.begun.delete(it);
      this.tagged.delete(it);
    }
    return waiting;
  }

  private traceOf(execution: Execution): string | undefined {
    const { connection } = execution.caller;
    if (execution.tags.trace !== undefined) {
      if (execution.transaction !== 0) this.tagged.set(connection, execution);
      return execution.tags.trace;
    }
    const tagged = this.tagged.size > 0 ? this.tagged.get(connection) : undefined;
    if (!tagged) return undefined;
    const shares = sameTransaction(tagged, execution);
    if (!shares || execution.shape.command?.kind === 'end') this.tagged.delete(connection);
    return shares ? tagged.tags.trace : undefined;
  }
}
