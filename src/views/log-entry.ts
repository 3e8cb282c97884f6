import { type Execution, roundMs } from '../executions/execution.js';
import { memoised } from '../executions/lists.js';
import { sourceOf } from '../places/lines.js';
import { shownSql } from '../sql/shown.js';
import type { RecentStatement } from './recent.js';
import { sentSql } from './sent-sql.js';
import type { LogEntry } from './views.js';

export function errorOf({ error }: Execution, withValues: boolean): LogEntry['error'] {
  return error && { code: error.code, message: (withValues && error.original) || error.message };
}

/** Sequence numbers start anew with each run. The time keeps an id from an earlier run from naming another statement. */
export const idOf = ({ sequence, start }: Execution): string =>
  `${sequence}-${Math.floor(roundMs(start)).toString(36)}`;

const sentSqlOf = memoised(({ execution, sent }: RecentStatement) => sentSql(execution, sent));

export function logEntry(statement: RecentStatement, withValues: boolean): LogEntry {
  const { execution } = statement;
  const { sequence, start, shape, values, durationMs, rows, bytes, caller, transaction, tags } = execution;
  return {
    id: idOf(execution),
    sequence,
    time: start,
    shapeId: shape.id,
    sql: shownSql(shape.text),
    values: withValues ? values : undefined,
    ...(withValues && sentSqlOf(statement)),
    durationMs,
    rows,
    bytes,
    database: caller.database,
    connection: caller.connection,
    transaction,
    route: tags.route ?? execution.context?.route,
    test: execution.context?.test?.name,
    testFile: execution.context?.test?.file,
    trace: tags.trace,
    source: sourceOf(execution),
    error: errorOf(execution, withValues),
  };
}
