import type { Catalog } from '../catalog/catalog.js';
import type { ColumnRef, Filter, Output, Query, ValueComparison } from '../sql/query.js';
import type { Shape } from '../sql/shape.js';
import type { Field } from '../statements/statement.js';
import { coversPrimaryKey, qualified, type TableColumn, type TableRef, tableRef, typeOf } from './tables.js';

/** A column that a statement compares to values. It has several slots under OR or UNION. */
export interface Condition extends TableColumn {
  readonly slots: readonly number[];
  /** Absent for an equality. */
  readonly comparison?: ValueComparison['kind'];
}

/** A result column that is an expression has only its label for a name. */
export interface ResultColumn extends TableColumn {
  readonly computed: boolean;
  readonly typeOid: number;
}

/** All the columns that a join equates between two relations. `target` is the one joined later. */
export interface Join {
  readonly source: readonly TableColumn[];
  readonly target: readonly TableColumn[];
}

export interface ColumnFilter extends TableColumn, Pick<Filter, 'test' | 'through'> {}

/** A shape with its names resolved against a catalog. */
export interface Binding {
  /** Unique to this object. */
  readonly serial: number;
  /** Equal for one shape on the same tables, whatever was known of them. */
  readonly key: string;
  /** One for each relation. */
  readonly tables: readonly TableRef[];
  /** The table that the statement is about. Absent unless it works on the app's tables, and on none of the system's. */
  readonly subject: TableRef | undefined;
  /** One for each field. */
  readonly origins: readonly (ResultColumn | undefined)[];
  readonly conditions: readonly Condition[];
  /** The conditions, then the halves of a pair that is asked for either way round, then a read's other comparisons. */
  readonly keyed: readonly Condition[];
  readonly joins: readonly Join[];
  readonly mentions: readonly TableColumn[];
  readonly filters: readonly ColumnFilter[];
  readonly written: readonly TableRef[];
}

export const NO_BINDING: Binding = {
  serial: 0,
  key: '',
  tables: [],
  subject: undefined,
  origins: [],
  conditions: [],
  keyed: [],
  joins: [],
  mentions: [],
  filters: [],
  written: [],
};

let serials = 0;

/** Where migration tools keep their history. */
const MIGRATIONS =
  /^(?:(?:schema|django|knex|_prisma|typeorm)_migrations|flyway_schema_history|databasechangelog(?:lock)?|alembic_version|SequelizeMeta|__EFMigrationsHistory|goose_db_version)$/;

function isSystem({ schema, name, info }: TableRef): boolean {
  if (MIGRATIONS.test(name)) return true;
  return schema === 'pg_catalog' || schema === 'information_schema' || (!info && name.startsWith('pg_'));
}

/** The tables of a query's relations; for a statement with no relations, such as FETCH, those of its result. */
export function resolveTables(
  query: Query | undefined,
  fields: readonly Field[],
  catalog: Catalog,
  path: readonly string[],
): TableRef[] {
  const oids = [...new Set(fields.map(({ tableOid }) => tableOid))].filter((oid) => oid !== 0);
  if (!query?.relations.length) {
    return oids.flatMap((oid) => catalog.byOid(oid) ?? []).map((table) => tableRef(table, table, catalog));
  }
  const likelySchema = path.find((schema) => schema === 'public') ?? path.findLast((s) => !s.startsWith('pg_'));
  return query.relations.map(({ schema, name }) => {
    const info = catalog.find({ schema, name }, path, oids);
    return tableRef(info ?? { schema: schema ?? likelySchema ?? 'public', name }, info, catalog);
  });
}

export function bind(shape: Shape, fields: readonly Field[], tables: readonly TableRef[]): Binding {
  if (tables.length === 0 || tables.some(isSystem)) return NO_BINDING;
  const query = shape.query?.relations.length ? shape.query : undefined;
  const place = (ref: ColumnRef) => placeOf(ref, tables);
  const conditions = conditionsOf(query, place);
  const joins = joinsOf(query, place);
  const origins = originsOf(query?.outputs ?? [], fields, tables);
  const written = tables.filter((_, at) => query?.relations[at]?.written);
  const compared = (written.length === 0 ? (query?.comparisons ?? []) : []).flatMap(({ column, slot, kind }) => {
    const found = place(column);
    return found ? conditionOn(found, [slot], kind) : [];
  });
  const others = [...eitherWay(conditions), ...compared];
  return {
    serial: ++serials,
    key: `${shape.id} ${tables.map(qualified).join(' ')}`,
    tables,
    subject: written[0] ?? subjectOf(origins, conditions, joins) ?? tables[0],
    origins,
    conditions,
    keyed: others.length > 0 ? [...conditions, ...others] : conditions,
    joins,
    mentions: query?.mentions.flatMap((ref) => place(ref) ?? []) ?? [],
    filters: (query?.filters ?? []).flatMap(({ column, test, through }) => {
      const found = place(column);
      return found ? { table: found.table, relation: found.relation, column: found.column, test, through } : [];
    }),
    written,
  };
}

function placeOf({ relations, name }: ColumnRef, tables: readonly TableRef[]): TableColumn | undefined {
  const holds = (at: number) => tables[at]?.info?.columns.some((column) => column.name === name);
  const relation = relations.length === 1 ? relations[0] : relations.find(holds);
  const table = tables[relation ?? -1];
  return table && relation !== undefined ? { table, relation, column: name } : undefined;
}

const samePlace = (a: TableColumn, b: TableColumn) => a.relation === b.relation && a.column === b.column;

/** Spelt out, as objects that are spread from others differ in layout, which slows all code that reads them. */
const conditionOn = (
  { table, relation, column }: TableColumn,
  slots: number[],
  comparison?: Condition['comparison'],
) => ({
  table,
  relation,
  column,
  slots,
  comparison,
});

function conditionsOf(query: Query | undefined, place: (ref: ColumnRef) => TableColumn | undefined): Condition[] {
  const conditions = new Map<string, TableColumn & { slots: number[] }>();
  for (const { column, slot } of query?.predicates ?? []) {
    const found = place(column);
    if (!found) continue;
    const key = `${found.relation} ${found.column}`;
    const condition = conditions.get(key) ?? conditionOn(found, []);
    conditions.set(key, condition);
    condition.slots.push(slot);
  }
  return [...conditions.values()];
}

/** `(a = $1 AND b = $2) OR (a = $2 AND b = $1)` looks up one pair, and either of its values may be a loop's key. */
function eitherWay(conditions: readonly Condition[]): Condition[] {
  const [a, b, more] = conditions.filter(({ slots }) => slots.length === 2);
  const mirrored = a && b && !more && a.relation === b.relation && typeOf(a) === typeOf(b);
  return mirrored && !coversPrimaryKey(a.table, [a.column]) ? a.slots.map((slot) => conditionOn(a, [slot])) : [];
}

function joinsOf(query: Query | undefined, place: (ref: ColumnRef) => TableColumn | undefined): Join[] {
  const joins = new Map<string, { source: TableColumn[]; target: TableColumn[] }>();
  for (const equality of query?.joins ?? []) {
    const left = place(equality.left);
    const right = place(equality.right);
    if (!left || !right || left.relation === right.relation) continue;
    if ([left, right].some(({ relation }) => query?.relations[relation]?.inExpression)) continue;
    const [source, target] = left.relation < right.relation ? [left, right] : [right, left];
    const key = `${source.relation} ${target.relation}`;
    const join = joins.get(key) ?? { source: [], target: [] };
    joins.set(key, join);
    join.source.push(source);
    join.target.push(target);
  }
  return [...joins.values()];
}

/** How many fields from `first` on belong to one star: a table's columns come in rising order. */
function starWidth(fields: readonly Field[], first: number, most: number): number {
  let width = 1;
  for (; width < most; width++) {
    const before = fields[first + width - 1];
    const field = fields[first + width];
    if (!before || !field || field.tableOid !== before.tableOid) break;
    if (field.tableOid !== 0 && field.columnNumber <= before.columnNumber) break;
  }
  return width;
}

/** The SQL says which relation a field is from. Where it does not, RowDescription still names the table. */
function originsOf(outputs: readonly Output[], fields: readonly Field[], tables: readonly TableRef[]) {
  const places: (TableColumn | undefined)[] = [];
  for (const [index, output] of outputs.entries()) {
    if (output.kind !== 'star') {
      places.push(output.kind === 'column' ? placeOf(output.column, tables) : undefined);
      continue;
    }
    const first = places.length;
    const width = starWidth(fields, first, fields.length - first - (outputs.length - index - 1));
    const relations = output.relation === undefined ? [] : [output.relation];
    for (const { name } of fields.slice(first, first + width)) places.push(placeOf({ relations, name }, tables));
  }
  return fields.map(({ name, tableOid, columnNumber, typeOid }, at): ResultColumn | undefined => {
    const spelled = places.length === fields.length ? places[at] : undefined;
    if (spelled)
      return { table: spelled.table, relation: spelled.relation, column: spelled.column, computed: false, typeOid };
    const relation = tableOid === 0 ? -1 : tables.findIndex(({ info }) => info?.oid === tableOid);
    const table = tables[Math.max(relation, 0)];
    const column = relation < 0 ? undefined : table?.info?.columns.find(({ number }) => number === columnNumber);
    return table && { table, relation, column: column?.name ?? name, computed: !column, typeOid };
  });
}

/** The first table that gives the result more than keys, which passes over the link table of a many-to-many. */
function subjectOf(origins: Binding['origins'], conditions: readonly TableColumn[], joins: readonly Join[]) {
  const keys = [...conditions, ...joins.flatMap(({ source, target }) => [...source, ...target])];
  const loaded = origins.filter((origin) => origin && !origin.computed && !keys.some((key) => samePlace(key, origin)));
  return loaded.sort((a, b) => (a?.relation ?? 0) - (b?.relation ?? 0))[0]?.table;
}
