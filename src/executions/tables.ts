import type { Catalog } from '../catalog/catalog.js';
import type { Table, TableName } from '../catalog/table.js';

/** A table that a statement names, with what is known of it. */
export interface TableRef extends TableName {
  /** Equal for a partitioned table and its partitions. */
  readonly family: string;
  readonly info: Table | undefined;
  readonly catalog: Catalog;
}

/** A column of one of a statement's relations. */
export interface TableColumn {
  readonly table: TableRef;
  /** Tells the two sides of a self join apart. */
  readonly relation: number;
  readonly column: string;
}

export const qualified = ({ schema, name }: TableName) => `${schema}.${name}`;

export function tableRef({ schema, name }: TableName, info: Table | undefined, catalog: Catalog): TableRef {
  return { schema, name, family: qualified(info?.partitionOf ?? { schema, name }), info, catalog };
}

/** The type as SQL spells it; '' where it is not known. */
export const typeOf = ({ table, column }: TableColumn) =>
  table.info?.columns.find(({ name }) => name === column)?.type ?? '';

export const columnsOf = (places: readonly TableColumn[]) => places.map(({ column }) => column);

const covers = (columns: readonly string[], key: readonly string[]) =>
  key.length > 0 && key.every((column) => columns.includes(column));

/** Whether the table's keys are known, so that a missing one means something. */
export const hasKnownKeys = ({ info }: TableRef) => info?.kind === 'table';

/** Where the keys are not known, a column named `id` is taken for the primary key. */
export function coversPrimaryKey(table: TableRef, columns: readonly string[]): boolean {
  return table.info?.kind === 'table' ? covers(columns, table.info.primaryKey) : columns.includes('id');
}

/** Whether the columns identify at most one row. */
export function coversUniqueKey(table: TableRef, columns: readonly string[]): boolean {
  return coversPrimaryKey(table, columns) || (table.info?.uniqueKeys.some((key) => covers(columns, key)) ?? false);
}

/** Whether an index begins with one of the columns, be it a partial one. */
export function isIndexed({ info }: TableRef, columns: readonly string[]): boolean {
  const leads = ([first = '']: readonly string[]) => columns.includes(first);
  if (info?.indexes.some(leads)) return true;
  return info?.specialIndexes?.some((index) => index.expression === undefined && leads(index.columns)) ?? false;
}
