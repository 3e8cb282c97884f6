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
  /** The leading plain columns of every valid index, keys included. */
  readonly indexes: readonly (readonly string[])[];
  readonly foreignKeys: readonly ForeignKey[];
}

/** One read of a database's catalog. */
export interface Snapshot {
  readonly tables: readonly Table[];
  /** Empty ones too: they decide where an unqualified CREATE puts its table. */
  readonly schemas?: readonly string[];
  /** `search_path` as set for the server, the database or a role. The key '' stands for every role. */
  readonly searchPaths: Readonly<Record<string, string>>;
}
