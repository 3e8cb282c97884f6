import type { TableName } from '../catalog/table.js';
import { remembered } from '../executions/lists.js';
import {
  coversPrimaryKey,
  coversUniqueKey,
  hasKnownKeys,
  type Place,
  qualified,
  typeOf,
} from '../executions/tables.js';
import {
  auditedBy,
  looksLikeReference,
  namesActors,
  namesCounter,
  namesKey,
  namesKindOf,
  namesParent,
  namesRole,
  namesTable,
  tablesNamedBy,
} from './names.js';

/** Why values of one column may be expected in a lookup on another, apart from the values themselves. */
export interface Tie {
  readonly basis: 'foreign-key' | 'name' | 'same-column' | 'order';
  /** `to-one`: the first column refers to the second. `to-many`: the reverse. `sibling`: both refer to one thing. */
  readonly direction: 'to-one' | 'to-many' | 'same' | 'sibling';
}

/** What the catalog and its name say of a column. There is one for each, shared by all statements. */
export interface ColumnFacts extends Place {
  /** The columns that its foreign keys lead to. */
  readonly referents: readonly { readonly table: TableName; readonly column: string; readonly name: string }[];
  readonly primary: boolean;
  readonly unique: boolean;
  readonly inKey: boolean;
  readonly integer: boolean;
  /** True if a column beside it says which table each row's value refers to. */
  readonly polymorphic: boolean;
  readonly ties: WeakMap<ColumnFacts, (Tie | null)[]>;
}

const known = new WeakMap<object, Map<string, ColumnFacts>>();

const byPlace = new WeakMap<Place, ColumnFacts>();

export const factsOf = (place: Place) => byPlace.get(place) ?? remembered(byPlace, place, () => readFacts(place));

function readFacts(place: Place): ColumnFacts {
  const { table, column } = place;
  const columns = remembered(known, table.info ?? table, () => new Map());
  let facts = columns.get(column);
  if (facts) return facts;
  const referents = (table.info?.foreignKeys ?? []).flatMap(({ columns, target, targetColumns }) => {
    const referent = targetColumns[columns.indexOf(column)];
    return referent === undefined ? [] : { table: target, column: referent, name: qualified(target) };
  });
  const [primary, unique] = [coversPrimaryKey(table, [column]), coversUniqueKey(table, [column])];
  const inKey = unique || (table.info?.primaryKey.includes(column) ?? false);
  const integer = /^(?:smallint|integer|bigint)$/.test(typeOf(place));
  const polymorphic = table.info?.columns.some(({ name }) => namesKindOf(name, column)) ?? false;
  facts = { table, column, relation: 0, referents, primary, unique, inKey, integer, polymorphic, ties: new WeakMap() };
  columns.set(column, facts);
  return facts;
}

/** Of all that an INSERT writes, only such columns say which row it is for. */
export function mayBeKey(place: Place): boolean {
  const { inKey, referents, polymorphic } = factsOf(place);
  return inKey || polymorphic || referents.length > 0 || looksLikeReference(place.column);
}

const declares = ({ referents }: ColumnFacts, { table, column }: Place) =>
  referents.some((it) => it.column === column && (it.name === table.family || it.name === qualified(table)));

/** Whether a column holds another table's primary key, by a constraint or by its name. */
export function refersToPrimaryKey(place: Place): boolean {
  const { catalog, family } = place.table;
  const { referents } = factsOf(place);
  if (referents.length === 0) return tablesNamedBy(place.column, catalog).some((named) => qualified(named) !== family);
  return referents.some(({ table, column }) => catalog.find(table, [])?.primaryKey.includes(column) ?? true);
}

/** Whether `from` refers to `to` by its name. */
function namedAfter(from: ColumnFacts, to: ColumnFacts): boolean {
  if ((!to.inKey && to.column === 'id') || (from.integer && namesCounter(from.column))) return false;
  if (!to.inKey && !from.column.toLowerCase().endsWith(to.column.toLowerCase().slice(-2))) return false;
  if (from.table.family === to.table.family && namesParent(from.column)) return to.primary;
  if (from.column === to.column && from.primary) return false;
  if (to.primary && namesRole(from.column) && namesActors(to.table.name) && mayReferTo(from, to)) return true;
  const byKeyName = namesKey(from.column, to.column);
  // `book_id` is named after `books`, and so would be `book_authors`' own id if any ending counted.
  const byTableName =
    (to.unique || (byKeyName && (from.column !== to.column || !hasKnownKeys(to.table)))) &&
    namesTable(from.column, to.table.name, to.column);
  const named = byTableName || (byKeyName && (to.unique || (to.inKey && !from.inKey)));
  return named && (to.primary || !refersToPrimaryKey(to));
}

/** Whether nothing speaks against `from` referring to the key `to`, though nothing says that it does. */
function mayReferTo(from: ColumnFacts, to: ColumnFacts): boolean {
  if (!to.unique || from.primary) return false;
  return from.polymorphic ? from.referents.length === 0 : looksLikeReference(from.column) && !refersToPrimaryKey(from);
}

/** Whether `to` is an audit table's copy of a key, and `from` that key or a reference to it. */
function findsPast(from: ColumnFacts, to: ColumnFacts): boolean {
  const name = to.primary ? '' : auditedBy(to.table.name);
  if (name === '') return false;
  const isKey = (table: TableName, column: string) => table.name === name && column === to.column;
  if (from.primary || from.referents.length > 0)
    return isKey(from.table, from.column) || from.referents.some(({ table, column }) => isKey(table, column));
  return to.column === 'id' && looksLikeReference(from.column) && namesTable(from.column, name, 'id');
}

/** `rare`: values such as UUIDs and text. `wrapped`: an integer may be in there, as text, in JSON or from a formula. */
export type ValueClass = 'plain' | 'rare' | 'wrapped';

function findTie(from: ColumnFacts, to: ColumnFacts, values: ValueClass): Tie | undefined {
  if (from.table.family === to.table.family && from.column === to.column) {
    return { basis: 'same-column', direction: 'same' };
  }
  if (declares(from, to)) return { basis: 'foreign-key', direction: 'to-one' };
  if (declares(to, from)) return { basis: 'foreign-key', direction: 'to-many' };
  if (from.referents.some((a) => to.referents.some((b) => a.name === b.name && a.column === b.column))) {
    return { basis: 'foreign-key', direction: 'sibling' };
  }
  const audited = from.table.family !== to.table.family && findsPast(from, to);
  if (audited) return { basis: 'name', direction: from.primary ? 'to-many' : 'to-one' };
  // A constraint rules out any other target, but it cannot name a view.
  const fromFree = from.referents.length === 0 || !hasKnownKeys(to.table);
  const toFree = to.referents.length === 0 || !hasKnownKeys(from.table);
  if (fromFree && namedAfter(from, to)) return { basis: 'name', direction: 'to-one' };
  if (toFree && namedAfter(to, from)) return { basis: 'name', direction: 'to-many' };
  if (from.column === to.column && looksLikeReference(from.column)) return { basis: 'name', direction: 'sibling' };
  if (mayReferTo(from, to)) return { basis: 'order', direction: 'to-one' };
  if (mayReferTo(to, from)) return { basis: 'order', direction: 'to-many' };
  const viaView = from.table.info?.kind === 'view' || to.table.info?.kind === 'view';
  if (to.primary && ((viaView && looksLikeReference(from.column)) || (values === 'wrapped' && !from.primary)))
    return { basis: 'order', direction: 'to-one' };
  const sameName = from.column === to.column && (viaView || !from.primary) && !namesCounter(from.column);
  if (values !== 'rare' && !sameName) return undefined;
  return { basis: 'order', direction: from.primary ? 'to-many' : to.unique ? 'to-one' : 'sibling' };
}

/** Small integers overlap between all tables, so for them the schema or the names must give a reason. */
export function tieBetween(from: ColumnFacts, to: ColumnFacts, values: ValueClass): Tie | undefined {
  let ties = to.ties.get(from);
  if (!ties) {
    ties = [];
    to.ties.set(from, ties);
  }
  const at = values === 'plain' ? 0 : values === 'rare' ? 1 : 2;
  if (ties[at] === undefined) ties[at] = findTie(from, to, values) ?? null;
  return ties[at] ?? undefined;
}
