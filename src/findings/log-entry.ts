import type { Execution } from '../executions/execution.js';
import type { SourceLine } from '../rules/finding.js';
import { MAX_SHOWN_SQL } from './limits.js';
import type { LogEntry } from './source.js';

export const shownSql = (text: string) => (text.length > MAX_SHOWN_SQL ? `${text.slice(0, MAX_SHOWN_SQL)}…` : text);

/** The line that sent a statement, as a hook or else a comment gives it. */
export function sourceOf({ context, tags }: Execution): SourceLine | undefined {
  const { file, line } = context?.stack?.frames[0] ?? tags;
  return file === undefined ? undefined : { file, line };
}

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
