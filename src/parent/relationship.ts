import { sameName, type TableName } from '../catalog/table.js';
import { memoised, remembered } from '../executions/lists.js';
import {
  coversPrimaryKey,
  coversUniqueKey,
  hasKnownKeys,
  qualified,
  type TableColumn,
  type TableRef,
  typeOf,
} from '../executions/tables.js';
import { type Name, nameOf, namesKindOf, namesTable, tableNameOf, tablesNamedBy } from './names.js';

/** How strongly two columns are related. A lower number is stronger. */
export const TIER = {
  /** One column refers to the other, by a foreign key or by its name. */
  reference: 0,
  /** They are the same column, or both refer to the same thing. */
  sameKind: 1,
  /** Only equal values can show that they are related. */
  valuesOnly: 2,
} as const;

/** Why values of one column may be expected in a lookup on another, apart from the values themselves. */
export interface Relationship {
  readonly basis: 'foreign-key' | 'name' | 'same-column' | 'order';
  /** `to-one`: the first column refers to the second. `to-many`: the reverse. `sibling`: both refer to one thing. */
  readonly direction: 'to-one' | 'to-many' | 'same' | 'sibling';
  readonly tier: (typeof TIER)[keyof typeof TIER];
}

export function newRelationship(basis: Relationship['basis'], direction: Relationship['direction']): Relationship {
  if (basis === 'order') return { basis, direction, tier: TIER.valuesOnly };
  return { basis, direction, tier: direction === 'same' || direction === 'sibling' ? TIER.sameKind : TIER.reference };
}

/** What the catalog and its name say of a column. There is one for each, shared by all statements. */
export interface ColumnFacts extends TableColumn {
  readonly name: Name;
  readonly tableName: Name;
  /** The columns that its foreign keys lead to. */
  readonly referents: readonly { readonly table: TableName; readonly column: string; readonly name: string }[];
  readonly primary: boolean;
  readonly unique: boolean;
  readonly inKey: boolean;
  readonly integer: boolean;
  /** True for a date or timestamp; and for text or an array of integers, which may have an integer key in it. */
  readonly moment: boolean;
  readonly wraps: boolean;
  /** True if a column beside it says which table each row's value refers to. */
  readonly polymorphic: boolean;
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

/** Of all that an INSERT writes, only such columns say which row it is for. */
export function mayBeKey(place: TableColumn): boolean {
  const { inKey, referents, polymorphic, name } = factsOf(place);
  return inKey || polymorphic || referents.length > 0 || name.isReference;
}

const declares = ({ referents }: ColumnFacts, { table, column }: TableColumn) =>
  referents.length > 0 &&
  referents.some((it) => it.column === column && (it.name === table.family || sameName(it.table, table)));

/** Whether a column holds another table's primary key, by a constraint or by its name. */
export function refersToPrimaryKey(facts: ColumnFacts): boolean {
  const { referents, table } = facts;
  facts.holdsPrimaryKey ??=
    referents.length === 0
      ? tablesNamedBy(facts.name, table.catalog).some((named) => qualified(named) !== table.family)
      : referents.some((it) => table.catalog.find(it.table, [])?.primaryKey.includes(it.column) ?? true);
  return facts.holdsPrimaryKey;
}

/** Whether `from` refers to `to` by its name. */
function namedAfter(from: ColumnFacts, to: ColumnFacts): boolean {
  if (!to.inKey && (to.column === 'id' || from.name.ending !== to.name.ending)) return false;
  if (from.integer && from.name.isCounter) return false;
  if (from.name.isParent && from.table.family === to.table.family) return to.primary;
  if (from.primary && from.column === to.column) return false;
  if (to.primary && from.name.isRole && to.tableName.isActor && mayReferTo(from, to)) return true;
  // As `owner_email` does in `email`. Nearly everything ends in `id`.
  const endsInKey = to.name.spelt !== '_id' && from.name.spelt.endsWith(to.name.spelt);
  // `book_id` is named after `books`, and so would be `book_authors`' own id if any ending counted.
  const byTableName =
    (to.unique || (endsInKey && (from.column !== to.column || !hasKnownKeys(to.table)))) &&
    namesTable(from.name, to.tableName, to.name);
  const named = byTableName || (endsInKey && (to.unique || (to.inKey && !from.inKey)));
  return named && (to.primary || !refersToPrimaryKey(to));
}

/** Whether nothing speaks against `from` referring to the key `to`, though nothing says that it does. */
function mayReferTo(from: ColumnFacts, to: ColumnFacts): boolean {
  if (!to.unique || from.primary) return false;
  if (from.polymorphic) return from.referents.length === 0;
  return (from.name.isReference || (from.integer && from.name.isPointer)) && !refersToPrimaryKey(from);
}

/** Whether `to` is an audit table's copy of a key, and `from` that key or a reference to it. */
function findsPast(from: ColumnFacts, to: ColumnFacts, audited: string): boolean {
  const isKey = ({ table, column }: Pick<ColumnFacts, 'column'> & { table: TableName }) =>
    table.name === audited && column === to.column;
  if (from.primary || from.referents.length > 0) return isKey(from) || from.referents.some(isKey);
  return to.column === 'id' && from.name.isReference && namesTable(from.name, nameOf(audited), to.name);
}

const shareReferent = (from: ColumnFacts, to: ColumnFacts) =>
  from.referents.some((a) => to.referents.some((b) => a.name === b.name && a.column === b.column));

/** `rare`: values such as UUIDs and text. `wrapped`: an integer may be in there, as text, in JSON or from a formula. */
export type ValueClass = 'plain' | 'rare' | 'wrapped';

/** Small integers overlap between all tables, so for them the schema or the names must give a reason. */
export function relationshipBetween(from: ColumnFacts, to: ColumnFacts, values: ValueClass): Relationship | undefined {
  const oneTable = from.table.family === to.table.family;
  if (oneTable && from.column === to.column) return newRelationship('same-column', 'same');
  if (declares(from, to)) return newRelationship('foreign-key', 'to-one');
  if (declares(to, from)) return newRelationship('foreign-key', 'to-many');
  if (from.referents.length > 0 && shareReferent(from, to)) return newRelationship('foreign-key', 'sibling');
  const { audited } = to.tableName;
  if (audited && !oneTable && !to.primary && findsPast(from, to, audited))
    return newRelationship('name', from.primary ? 'to-many' : 'to-one');
  // A constraint rules out any other target, but it cannot name a view.
  if ((from.referents.length === 0 || !hasKnownKeys(to.table)) && namedAfter(from, to))
    return newRelationship('name', 'to-one');
  if ((to.referents.length === 0 || !hasKnownKeys(from.table)) && namedAfter(to, from))
    return newRelationship('name', 'to-many');
  if (from.column === to.column && from.name.isReference) return newRelationship('name', 'sibling');
  if (mayReferTo(from, to)) return newRelationship('order', 'to-one');
  if (mayReferTo(to, from)) return newRelationship('order', 'to-many');
  const viaView = from.table.info?.kind === 'view' || to.table.info?.kind === 'view';
  // A view may give its key any name.
  const mayBeViewsKey =
    to.table.info?.kind === 'view' ? !to.name.isReference && !to.name.isCounter : viaView && to.primary;
  if ((mayBeViewsKey && from.name.isReference) || (to.unique && values === 'wrapped' && !from.primary))
    return newRelationship('order', 'to-one');
  if (from.primary && from.integer && to.wraps && !to.primary && !refersToPrimaryKey(to))
    return newRelationship('order', 'to-many');
  const isNamesake = from.column === to.column && (viaView || !from.primary) && !from.name.isCounter;
  if (values !== 'rare' && !isNamesake && !(from.moment && to.moment)) return undefined;
  return newRelationship('order', from.primary ? 'to-many' : to.unique ? 'to-one' : 'sibling');
}
