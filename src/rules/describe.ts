import { type Execution, roundMs } from '../executions/execution.js';
import { total } from '../executions/lists.js';
import {
  columnsOf,
  coversPrimaryKey,
  coversUniqueKey,
  hasKnownKeys,
  isIndexed,
  type TableColumn,
  type TableRef,
} from '../executions/tables.js';
import { counted, figure } from './figures.js';
import type { Columns, Link, Step } from './finding.js';

export const queries = (count: number) => counted(count, 'query', 'queries');

export function timeOf(executions: readonly Execution[]): string {
  const ms = total(executions, ({ durationMs }) => durationMs);
  return `${ms < 10 ? ms.toFixed(1) : figure(ms)} ms`;
}

function keyKind(table: TableRef, columns: readonly string[]): Columns['key'] {
  if (!hasKnownKeys(table)) return 'unknown';
  if (coversPrimaryKey(table, columns)) return 'primary';
  if (coversUniqueKey(table, columns)) return 'unique';
  return isIndexed(table, columns) ? 'indexed' : 'unindexed';
}

export function describeColumns(table: TableRef, places: readonly TableColumn[]): Columns {
  const columns = columnsOf(places);
  return { schema: table.schema, table: table.name, columns, key: keyKind(table, columns) };
}

export function columnsName({ schema, table, columns }: Columns): string {
  const name = schema === 'public' ? table : `${schema}.${table}`;
  return `${name}.${columns.length === 1 ? columns.join() : `(${columns.join(', ')})`}`;
}

export const linkName = ({ from, to }: Link) => `${from.map(columnsName).join(', ')} -> ${columnsName(to)}`;

/** Names a table and some of its columns in a finding's cause. Partitions count as their table. */
export const causeName = (table: TableRef, places: readonly TableColumn[]) =>
  `${table.family}(${columnsOf(places).sort().join()})`;

export function stepOf(executions: readonly Execution[], link?: Link): Step {
  const { shape, binding } = executions[0] as Execution;
  return {
    shapeId: shape.id,
    sql: shape.text,
    table: binding.subject?.name ?? '',
    executions: executions.length,
    rows: total(executions, ({ rows }) => rows),
    timeMs: roundMs(total(executions, ({ durationMs }) => durationMs)),
    ...(link && { link }),
  };
}
