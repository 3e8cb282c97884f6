import type { Binding } from './binding.js';
import type { Execution } from './execution.js';
import { MAX_CURSORS } from './limits.js';

interface Cursor {
  readonly declaration: Execution;
  hasFetched: boolean;
}

/** Follows `DECLARE` and `FETCH`, so that rows which are read through a cursor count as the result of its query. */
export class Cursors {
  private readonly open = new Map<string, Cursor>();

  constructor(private readonly bind: (execution: Execution) => Binding) {}

  /** Gives a `FETCH` as the query that it runs, from the line that declared it, and any other execution as it is. */
  resolve(execution: Execution): Execution {
    const { command } = execution.shape;
    if ((command?.kind !== 'declare' && command?.kind !== 'fetch') || execution.error) return execution;
    const name = `${execution.caller.connection} ${command.name}`;
    if (command.kind === 'declare') {
      if (this.open.size >= MAX_CURSORS) this.open.delete(this.open.keys().next().value ?? '');
      this.open.set(name, { declaration: execution, hasFetched: false });
      return execution;
    }
    const cursor = this.open.get(name);
    const shape = cursor?.declaration.shape.cursorQuery;
    if (!cursor || !shape) return execution;
    const { args, values, context, tags } = cursor.declaration;
    const continuesCursor = cursor.hasFetched;
    const query = { ...execution, shape, args, values, tags, continuesCursor, leadsRoundTrip: true, streamed: true };
    cursor.hasFetched = true;
    const declaredAt = execution.context && { ...execution.context, stack: context?.stack, built: context?.built };
    return Object.assign(query, { binding: this.bind(query), context: declaredAt });
  }
}
