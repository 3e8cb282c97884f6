import { specialIndexOf } from './index-trees.js';
import {
  type Column,
  type ForeignKey,
  LARGE_TABLE_ROWS,
  type Snapshot,
  type SpecialIndex,
  type Table,
  type TableName,
} from './table.js';

/**
 * One SELECT, so one consistent view. It calls nothing that opens a user's table (`pg_get_indexdef` and the like do, and
 * would wait behind a migration). The settings are local, as a pooler may hand the session to someone else.
 * `reltuples` is unknown until a table is analysed, and the count of live rows starts anew in a copy of a database, so
 * the larger is taken. After deletes, `reltuples` is too high. Rows that a session inserts and then analyses are counted
 * as live twice, so that count is capped.
 * A type modifier of -1 gives `bpchar`, where none gives `character`, which as a cast cuts values to one letter.
 */
export const SNAPSHOT_SQL = `
SET LOCAL search_path = pg_catalog, pg_temp;
SET LOCAL statement_timeout = 2500;
SET LOCAL jit = off;
WITH schemas AS (
  SELECT oid, nspname FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'
), tables AS (
  SELECT c.oid, s.nspname, c.relname, c.relkind, c.relispartition, c.reltuples
  FROM pg_class c JOIN schemas s ON s.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f')
)
SELECT json_build_object(
  'schemas', (SELECT json_agg(nspname ORDER BY nspname) FROM schemas),
  'tables', (
    SELECT json_agg(json_build_array(t.oid::int8, nspname, relname, relkind, inhparent::int8,
      CASE WHEN relkind = 'r' THEN greatest(
        least(pg_stat_get_live_tuples(t.oid),
          greatest(pg_stat_get_tuples_inserted(t.oid) - pg_stat_get_tuples_deleted(t.oid), reltuples::int8)),
        CASE WHEN reltuples > 0 AND pg_stat_get_tuples_deleted(t.oid) = 0 THEN reltuples::int8 END
      ) ELSE 0 END) ORDER BY nspname, relname)
    FROM tables t LEFT JOIN pg_inherits ON relispartition AND inhrelid = t.oid),
  'columns', (
    SELECT json_agg(json_build_array(attrelid::int8, attnum, attname, format_type(atttypid, -1)) ORDER BY attrelid, attnum)
    FROM pg_attribute WHERE attnum > 0 AND NOT attisdropped AND attrelid IN (SELECT oid FROM tables)),
  'indexes', (
    SELECT json_agg(json_build_array(
      indrelid::int8, indkey::int2[], indnkeyatts, indisprimary, indisunique AND indpred IS NULL,
      CASE WHEN indkey[0] = 0 THEN indexprs::text END, indpred::text) ORDER BY indexrelid)
    FROM pg_index WHERE indisvalid),
  'foreignKeys', (
    SELECT json_agg(json_build_array(k.conrelid::int8, k.conkey, k.confrelid::int8, k.confkey) ORDER BY k.oid)
    FROM pg_constraint k LEFT JOIN pg_constraint parent ON parent.oid = k.conparentid
    -- A key to a partitioned table has a hidden copy for each partition of the target.
    WHERE k.contype = 'f' AND (parent.oid IS NULL OR parent.confrelid = k.confrelid)),
  'serverPath', (
    -- The login's own setting has taken the place of the server's.
    SELECT CASE WHEN EXISTS (
      SELECT FROM pg_db_role_setting JOIN pg_roles r ON r.oid = setrole, unnest(setconfig) setting
      WHERE rolname = session_user AND starts_with(setting, 'search_path=')
        AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database()))
    ) THEN boot_val ELSE reset_val END
    FROM pg_settings WHERE name = 'search_path'),
  'paths', (
    SELECT json_agg(json_build_array(coalesce(rolname, ''), substr(setting, 13)) ORDER BY setdatabase, setrole)
    FROM pg_db_role_setting LEFT JOIN pg_roles r ON r.oid = setrole, unnest(setconfig) setting
    WHERE starts_with(setting, 'search_path=')
      AND setdatabase IN (0, (SELECT oid FROM pg_database WHERE datname = current_database())))
)::text AS catalog`;

/** What the query returns. An empty list is null. */
export interface CatalogRows {
  schemas: string[] | null;
  tables: [oid: number, schema: string, name: string, kind: string, parent: number | null, rows: number][] | null;
  columns: [table: number, number: number, name: string, type: string][] | null;
  indexes:
    | [
        table: number,
        columns: number[],
        keyCount: number,
        primary: boolean,
        unique: boolean,
        expressions: string | null,
        predicate: string | null,
      ][]
    | null;
  foreignKeys: [table: number, columns: number[], target: number, targetColumns: number[]][] | null;
  serverPath: string;
  /** From the general to the specific. */
  paths: [role: string, path: string][] | null;
}

interface Draft extends Table {
  partitionOf?: TableName;
  columns: Column[];
  primaryKey: string[];
  uniqueKeys: string[][];
  indexes: string[][];
  specialIndexes?: SpecialIndex[];
  foreignKeys: ForeignKey[];
}

/** The columns' names, up to the first expression. */
function leadingNames(table: Table, numbers: readonly number[]): string[] {
  const names: string[] = [];
  for (const number of numbers) {
    const column = table.columns.find((candidate) => candidate.number === number);
    if (!column) break;
    names.push(column.name);
  }
  return names;
}

function largeAmong(rows: CatalogRows, tables: ReadonlyMap<number, Table>): Snapshot['largeTables'] {
  const families = new Map<string, TableName & { rows: number }>();
  for (const [oid, , , , , count] of rows.tables ?? []) {
    const table = tables.get(oid);
    if (!table || count <= 0) continue;
    const { schema, name } = table.partitionOf ?? table;
    const key = `${schema}\0${name}`;
    families.set(key, { schema, name, rows: count + (families.get(key)?.rows ?? 0) });
  }
  return [...families.values()].filter((family) => family.rows >= LARGE_TABLE_ROWS);
}

export function toSnapshot(rows: CatalogRows): Snapshot {
  const tables = new Map<number, Draft>();
  const parents = new Map<number, number>();
  for (const [oid, schema, name, relkind, parent] of rows.tables ?? []) {
    const kind = relkind === 'r' || relkind === 'p' ? 'table' : 'view';
    const lists = { columns: [], primaryKey: [], uniqueKeys: [], indexes: [], foreignKeys: [] };
    tables.set(oid, { schema, name, oid, kind, ...lists });
    if (parent) parents.set(oid, parent);
  }
  for (const [oid, parent] of parents) {
    let top = parent;
    for (let above = parents.get(top); above; above = parents.get(top)) top = above;
    const [table, root] = [tables.get(oid), tables.get(top)];
    if (table && root) table.partitionOf = { schema: root.schema, name: root.name };
  }
  for (const [oid, number, name, type] of rows.columns ?? []) tables.get(oid)?.columns.push({ name, number, type });
  for (const [oid, numbers, keyCount, primary, unique, expressions, predicate] of rows.indexes ?? []) {
    const table = tables.get(oid);
    const columns = table ? leadingNames(table, numbers.slice(0, keyCount)) : [];
    if (table && (expressions || predicate)) {
      table.specialIndexes ??= [];
      table.specialIndexes.push(specialIndexOf(table, columns, expressions, predicate));
    }
    if (!table || columns.length === 0 || predicate) continue;
    table.indexes.push(columns);
    if (primary) table.primaryKey = columns;
    else if (unique && columns.length === keyCount) table.uniqueKeys.push(columns);
  }
  for (const [oid, numbers, targetOid, targetNumbers] of rows.foreignKeys ?? []) {
    const [table, target] = [tables.get(oid), tables.get(targetOid)];
    if (!table || !target) continue;
    table.foreignKeys.push({
      columns: leadingNames(table, numbers),
      target: { schema: target.schema, name: target.name },
      targetColumns: leadingNames(target, targetNumbers),
    });
  }
  return {
    tables: [...tables.values()],
    largeTables: largeAmong(rows, tables),
    schemas: rows.schemas ?? [],
    searchPaths: Object.fromEntries([['', rows.serverPath], ...(rows.paths ?? [])]),
  };
}
