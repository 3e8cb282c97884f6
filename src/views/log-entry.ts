import type { Execution } from '../executions/execution.js';
import { sourceOf } from '../places/lines.js';
import { shownSql } from '../sql/shown.js';
import type { LogEntry } from './views.js';

export function errorOf({ error }: Execution, withValues: boolean): LogEntry['error'] {
  return error && { code: error.code, message: (withValues && error.original) || error.message };
}

export function logEntry(execution: Execution, withValues: boolean): LogEntry {
  const { sequence, start, shape, values, durationMs, rows, bytes, caller, transaction, tags } = execution;
  return {
    sequence,
    time: start,
    shapeId: shape.id,
    sql: shownSql(shape.text),
    values: withValues ? values : undefined,
    durationMs,
    rows,
    bytes,
    database: caller.database,
    connection: caller.connection,
    transaction,
    route: tags.route ?? execution.context?.route,
    test: execution.context?.test?.name,
    trace: tags.trace,
    source: sourceOf(execution),
    error: errorOf(execution, withValues),
  };
}
