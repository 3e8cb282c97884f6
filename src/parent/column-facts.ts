// Collects what the catalog and the names say about each column.
import type { TableName } from '../catalog/table.js';
import { memoised, remembered } from '../executions/lists.js';
import {
  coversPrimaryKey,
  coversUniqueKey,
  qualified,
  type TableColumn,
  type TableRef,
  typeOf,
} from '../executions/tables.js';
import { type Name, nameOf, namesKindOf, tableNameOf, tablesNamedBy } from './names.js';

/** What the catalog and its name say about a column. There is one object for each column, shared by all statements. */
export interface ColumnFacts extends TableColumn {
  readonly name: Name;
  readonly tableName: Name;
  /** The columns that its foreign keys lead to. */
  readonly referents: readonly { readonly table: TableName; readonly column: string; readonly name: string }[];
  readonly primary: boolean;
  readonly unique: boolean;
  readonly inKey: boolean;
  readonly integer: boolean;
  /** True for a date or a timestamp. */
  readonly moment: boolean;
  /** True for text or an array of integers, which may have an integer key inside. */
  readonly wraps: boolean;
  /** True if a column beside it says which table each row's value refers to. */
  readonly polymorphic: boolean;
  /** The cached result of `refersToPrimaryKey`. */
  holdsPrimaryKey: boolean | undefined;
}

const known = new WeakMap<object, { readonly tableName: Name; readonly columns: Map<string, ColumnFacts> }>();

function newTable(table: TableRef) {
  const others = table.info?.columns.map(({ name }) => name).filter((name) => !coversUniqueKey(table, [name]));
  return { tableName: tableNameOf(table.name, others ?? []), columns: new Map<string, ColumnFacts>() };
}

export const factsOf = memoised((place: TableColumn): ColumnFacts => {
  const { table, column } = place;
  const { tableName, columns } = remembered(known, table.info ?? table, () => newTable(table));
  let facts = columns.get(column);
  if (facts) return facts;
  const referents: ColumnFacts['referents'][number][] = [];
  for (const { columns, target, targetColumns } of table.info?.foreignKeys ?? []) {
    const at = columns.indexOf(column);
    if (at >= 0) referents.push({ table: target, column: targetColumns[at] ?? '', name: qualified(target) });
  }
  const [unique, type] = [coversUniqueKey(table, [column]), typeOf(place)];
  // biome-ignore format: a few lines read better than twelve
  facts = {
    table, column, relation: 0, name: nameOf(column), tableName, referents, unique,
    primary: coversPrimaryKey(table, [column]), inKey: unique || (table.info?.primaryKey.includes(column) ?? false),
    integer: /^(?:smallint|integer|bigint)$/.test(type), wraps: /^(?:text|character varying.*|(?:smallint|integer|bigint)\[])$/.test(type),
    moment: /^(?:date$|timestamp)/.test(type), holdsPrimaryKey: undefined,
    polymorphic: table.info?.columns.some(({ name }) => namesKindOf(name, column)) ?? false,
  };
  columns.set(column, facts);
  return facts;
});

/** Whether a column can identify a row or refer to one. An INSERT's other columns are no keys. */
export function mayBeKey(place: TableColumn): boolean {
  const { inKey, referents, polymorphic, name } = factsOf(place);
  return inKey || polymorphic || referents.length > 0 || name.isReference;
}

/** Whether a column holds another table's primary key, by a constraint or by its name. */
export function refersToPrimaryKey(facts: ColumnFacts): boolean {
  const { referents, table } = facts;
  facts.holdsPrimaryKey ??=
    referents.length === 0
      ? tablesNamedBy(facts.name, table.catalog).some((named) => qualified(named) !== table.family)
      : referents.some((it) => table.catalog.find(it.table, [])?.primaryKey.includes(it.column) ?? true);
  return facts.holdsPrimaryKey;
}
