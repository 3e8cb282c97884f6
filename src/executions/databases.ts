import { Catalog } from '../catalog/catalog.js';
import { type Snapshot, sameTable } from '../catalog/table.js';
import type { Shape } from '../sql/shape.js';
import type { Field } from '../statements/statement.js';
import { type Binding, bind, NO_BINDING, resolveTables } from './binding.js';
import { type Caller, databaseOf, type Execution } from './execution.js';
import { MAX_DATABASES } from './limits.js';
import { memoised } from './lists.js';
import { TableSizes } from './table-sizes.js';
import type { TableRef } from './tables.js';
import { Uncommitted } from './uncommitted.js';

/** A binding, and all that it was made from. */
interface BoundShape {
  readonly catalog: Catalog;
  readonly user: string;
  readonly searchPath: string | undefined;
  readonly fields: readonly Field[];
  readonly tables: readonly TableRef[];
  readonly binding: Binding;
  version: number;
}

const BINDINGS_PER_SHAPE = 8;
const MAX_FORGOTTEN = 100_000;

/** Its count of rows includes those that it only updated. */
const isUpsert = memoised(({ text }: Shape) => /\bdo update\b/i.test(text));

function sameFields(a: readonly Field[], b: readonly Field[]): boolean {
  return a === b || (a.length === b.length && a.every((field, at) => field.tableOid === b[at]?.tableOid));
}

/** The catalog of each database, kept current from snapshots and from DDL, and the bindings made on them. */
export class Databases {
  readonly uncommitted = new Uncommitted();
  /** True once a database was used again after its catalog had made way for others. */
  missesCatalog = false;
  /** From the one that was used longest ago. */
  private readonly catalogs = new Map<string, Catalog>();
  private readonly forgotten = new Set<string>();
  private lastUsed: Catalog | undefined;
  private readonly bindings = new WeakMap<Shape, BoundShape[]>();
  /** The latest transaction in which each caller ran DDL. */
  private readonly migrations = new WeakMap<Caller, number>();
  private readonly sizesIn = memoised((_: Catalog) => new TableSizes());

  applySnapshot(database: string, snapshot: Snapshot): void {
    this.forgotten.delete(database);
    const catalog = this.catalog(database);
    catalog.applySnapshot(snapshot);
    this.sizesIn(catalog).read(snapshot);
  }

  /** Learns from a statement that changes a schema, a database or a table's size, and sets its `largeTables` and `afterDdl`. */
  follow(execution: Execution): void {
    const { shape, caller, error, transaction } = execution;
    const { command } = shape;
    this.uncommitted.follow(execution);
    if (!error && (shape.query || command)) this.followSizes(execution);
    if (command?.kind === 'ddl') this.migrations.set(caller, transaction);
    else if (transaction !== 0 && this.migrations.get(caller) === transaction) execution.afterDdl = true;
    if (!command || error) return;
    if (command.kind === 'ddl' && command.node) {
      const catalog = this.catalog(databaseOf(caller, caller.database));
      this.uncommitted.add(
        execution,
        catalog.applyDdl(command.node, catalog.searchPath(caller.user, caller.searchPath)),
      );
    } else if (command.kind === 'create-database') {
      this.forgotten.delete(databaseOf(caller, command.name));
      this.keep(
        databaseOf(caller, command.name),
        this.catalogs.get(databaseOf(caller, command.template ?? 'template1'))?.clone() ?? new Catalog(),
      );
    } else if (command.kind === 'drop-database') this.catalogs.delete(databaseOf(caller, command.name));
  }

  bind({ shape, fields, caller }: Execution): Binding {
    if (!shape.query && fields.length === 0) return NO_BINDING;
    const { user, searchPath } = caller;
    const database = databaseOf(caller, caller.database);
    const catalog = this.catalog(database);
    if (this.forgotten.size > 0 && shape.query?.relations.length) this.missesCatalog ||= this.forgotten.has(database);
    const known = this.bindings.get(shape) ?? [];
    const bound = known.find(
      (it) =>
        it.catalog === catalog && it.user === user && it.searchPath === searchPath && sameFields(it.fields, fields),
    );
    if (bound && (bound.version === catalog.version || catalog.isUnchangedSince(bound.version, bound.tables))) {
      bound.version = catalog.version;
      return bound.binding;
    }

    const tables = resolveTables(shape.query, fields, catalog, catalog.searchPath(user, searchPath));
    const unchanged = (table: TableRef, at: number) =>
      table.schema === tables[at]?.schema && sameTable(table.info, tables[at]?.info);
    if (bound?.tables.length === tables.length && bound.tables.every(unchanged)) {
      bound.version = catalog.version;
      return bound.binding;
    }
    const binding = bind(shape, fields, tables);
    const others = known.filter((it) => it !== bound).slice(0, BINDINGS_PER_SHAPE - 1);
    this.bindings.set(shape, [
      { catalog, user, searchPath, fields, tables, binding, version: catalog.version },
      ...others,
    ]);
    return binding;
  }

  catalog(database: string): Catalog {
    const catalog = this.catalogs.get(database) ?? new Catalog();
    return catalog === this.lastUsed ? catalog : this.keep(database, catalog);
  }

  /** False for a database that was never seen, was dropped, or made way for newer ones. */
  knows(database: string): boolean {
    return this.catalogs.has(database);
  }

  private followSizes(execution: Execution): void {
    const { shape, caller, rows } = execution;
    const { kind, command } = shape;
    const catalog = this.catalog(databaseOf(caller, caller.database));
    const sizes = this.sizesIn(catalog);
    if (sizes.large) execution.largeTables = sizes.large;
    if (command?.kind === 'truncate') sizes.empty(({ name }) => command.cascades || command.tables.includes(name));
    else if (command?.kind === 'ddl' && command.node && 'CreateStmt' in command.node) {
      // A table that was dropped can come back only in this way.
      const { relation, if_not_exists } = command.node.CreateStmt;
      const schema = relation?.schemaname;
      const path = schema ? [schema] : catalog.searchPath(caller.user, caller.searchPath);
      const exists = if_not_exists && catalog.find({ schema, name: relation?.relname ?? '' }, path);
      if (!exists) sizes.empty((it) => it.name === relation?.relname && path.includes(it.schema));
    }
    const fills = command?.kind === 'opaque-write' ? command.fills : undefined;
    if (rows === 0 || !(fills || kind === 'delete' || (kind === 'insert' && !isUpsert(shape)))) return;
    const table = fills
      ? catalog.find(fills, catalog.searchPath(caller.user, caller.searchPath))
      : this.bind(execution).written.at(-1)?.info;
    if (table && kind === 'delete') sizes.delete(table, rows);
    const undo = table && kind !== 'delete' ? sizes.insert(table, rows) : undefined;
    if (undo) this.uncommitted.add(execution, undo);
  }

  private keep(database: string, catalog: Catalog): Catalog {
    this.catalogs.delete(database);
    const [oldest] = this.catalogs.keys();
    if (oldest !== undefined && this.catalogs.size >= MAX_DATABASES) {
      this.catalogs.delete(oldest);
      if (this.forgotten.size >= MAX_FORGOTTEN) this.missesCatalog = true;
      else this.forgotten.add(oldest);
    }
    this.lastUsed = catalog;
    this.catalogs.set(database, catalog);
    return catalog;
  }
}
