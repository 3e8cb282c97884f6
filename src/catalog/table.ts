export interface TableName {
  readonly schema: string;
  readonly name: string;
}

export interface Column {
  readonly name: string;
  /** `attnum`; 0 where it is not known. */
  readonly number: number;
  /** The type as SQL spells it, without a length, ready for a cast; '' where it is not known. */
  readonly type: string;
}

export interface ForeignKey {
  readonly columns: readonly string[];
  readonly target: TableName;
  readonly targetColumns: readonly string[];
}

/** An index that serves only some statements: a partial one, or one that begins with an expression. */
export interface SpecialIndex {
  /** Its leading plain columns, or else the columns of the expression. */
  readonly columns: readonly string[];
  /** Present for an expression: `lower` or `upper` if that is its outermost function, and else ''. */
  readonly expression?: string;
  /** The columns in the WHERE clause of a partial index. */
  readonly where: readonly string[];
}

/** The functions that ORMs put around a column to ignore its case. Both sources of the catalog can name these. */
export const caseFunction = (name: string | undefined) => (name === 'lower' || name === 'upper' ? name : '');

/** Postgres only estimates a table's rows. From this many, a scan is taken to cost more than a lookup in an index. */
export const LARGE_TABLE_ROWS = 1000;

/** What is known of a table or view. Plain data, as captures store it. */
export interface Table extends TableName {
  /** 0 for a table as DDL on the wire described it. The same table has its OID when it is looked up by that. */
  readonly oid: number;
  /** Views, materialized views and foreign tables are `view`: their missing keys prove nothing. */
  readonly kind: 'table' | 'view';
  /** For a partition, the partitioned table at the top. */
  readonly partitionOf?: TableName;
  readonly columns: readonly Column[];
  /** Empty if there is none. */
  readonly primaryKey: readonly string[];
  /** Unique constraints and whole-table unique indexes on plain columns, the primary key not among them. */
  readonly uniqueKeys: readonly (readonly string[])[];
  /** The leading plain columns of every valid index on the whole table, keys included. */
  readonly indexes: readonly (readonly string[])[];
  /** Absent if there are none. */
  readonly specialIndexes?: readonly SpecialIndex[];
  readonly foreignKeys: readonly ForeignKey[];
}

/** One read of a database's catalog. */
export interface Snapshot {
  readonly tables: readonly Table[];
  /**
   * The tables with `LARGE_TABLE_ROWS` or more, each with its partitions. Older captures lack this. They also lack
   * `specialIndexes`, and have partial indexes among the `indexes`.
   */
  readonly largeTables?: readonly (TableName & { readonly rows: number })[];
  /** Empty ones too: they decide where an unqualified CREATE puts its table. */
  readonly schemas?: readonly string[];
  /** `search_path` as set for the server, the database or a role. The key '' stands for every role. */
  readonly searchPaths: Readonly<Record<string, string>>;
}

export const sameName = (a: TableName | undefined, b: TableName | undefined) =>
  a?.name === b?.name && a?.schema === b?.schema;

const sameLists = <Item>(a: readonly Item[], b: readonly Item[], same: (a: Item, b: Item) => boolean) =>
  a === b || (a.length === b.length && a.every((item, at) => same(item, b[at] as Item)));
const sameColumnNames = (a: readonly string[], b: readonly string[]) => sameLists(a, b, Object.is);
const sameColumn = (a: Column, b: Column) => a.name === b.name && a.number === b.number && a.type === b.type;
const sameReference = (a: ForeignKey, b: ForeignKey) =>
  sameColumnNames(a.columns, b.columns) &&
  sameName(a.target, b.target) &&
  sameColumnNames(a.targetColumns, b.targetColumns);

export const specialKey = ({ columns, expression, where }: SpecialIndex) =>
  JSON.stringify([columns, expression, where]);

/** A migration asks this after each statement, and a general deep comparison is slow. */
export function sameTable(a: Table | undefined, b: Table | undefined): boolean {
  if (a === b || !a || !b) return a === b;
  return (
    a.oid === b.oid &&
    a.kind === b.kind &&
    sameName(a, b) &&
    sameName(a.partitionOf, b.partitionOf) &&
    sameLists(a.columns, b.columns, sameColumn) &&
    sameColumnNames(a.primaryKey, b.primaryKey) &&
    sameLists(a.uniqueKeys, b.uniqueKeys, sameColumnNames) &&
    sameLists(a.indexes, b.indexes, sameColumnNames) &&
    sameLists(a.specialIndexes ?? [], b.specialIndexes ?? [], (x, y) => specialKey(x) === specialKey(y)) &&
    sameLists(a.foreignKeys, b.foreignKeys, sameReference)
  );
}
