// Decides whether the values of one column can be expected in a lookup on another, from foreign keys and names.
import { sameName, type TableName } from '../catalog/table.js';
import { hasKnownKeys, type TableColumn } from '../executions/tables.js';
import { type ColumnFacts, refersToPrimaryKey } from './column-facts.js';
import { nameOf, namesTable } from './names.js';

/** How strongly two columns are related. A lower number is stronger. */
export const TIER = {
  /** One column refers to the other, by a foreign key or by its name. */
  reference: 0,
  /** They are the same column, or both refer to the same thing. */
  sameKind: 1,
  /** Only equal values can show that they are related. */
  valuesOnly: 2,
} as const;

/** How two columns are related, apart from their values. */
export interface Relationship {
  /** What shows it. With `order`, only the values and their order can. */
  readonly basis: 'foreign-key' | 'name' | 'same-column' | 'order';
  /** `to-one`: the first column refers to the second. `to-many`: the reverse. `sibling`: both refer to one thing. */
  readonly direction: 'to-one' | 'to-many' | 'same' | 'sibling';
  readonly tier: (typeof TIER)[keyof typeof TIER];
}

export function newRelationship(basis: Relationship['basis'], direction: Relationship['direction']): Relationship {
  if (basis === 'order') return { basis, direction, tier: TIER.valuesOnly };
  return { basis, direction, tier: direction === 'same' || direction === 'sibling' ? TIER.sameKind : TIER.reference };
}

/** Whether a foreign key leads from the first column to the second. */
const declares = ({ referents }: ColumnFacts, { table, column }: TableColumn) =>
  referents.length > 0 &&
  referents.some((it) => it.column === column && (it.name === table.family || sameName(it.table, table)));

/** Whether `from` refers to `to` by its name. */
function namedAfter(from: ColumnFacts, to: ColumnFacts): boolean {
  if (!to.inKey && (to.column === 'id' || from.name.ending !== to.name.ending)) return false;
  if (from.integer && from.name.isCounter) return false;
  if (from.name.isParent && from.table.family === to.table.family) return to.primary;
  if (from.primary && from.column === to.column) return false;
  if (to.primary && from.name.isRole && to.tableName.isActor && mayReferTo(from, to)) return true;
  // `owner_email` ends in the key `email`. The key `id` does not count, as nearly every reference ends in it.
  const endsInKey = to.name.spelt !== '_id' && from.name.spelt.endsWith(to.name.spelt);
  // `book_id` refers to the key of `books`. It must not be taken to refer to the id of `book_authors` too.
  const byTableName =
    (to.unique || (endsInKey && (from.column !== to.column || !hasKnownKeys(to.table)))) &&
    namesTable(from.name, to.tableName, to.name);
  const named = byTableName || (endsInKey && (to.unique || (to.inKey && !from.inKey)));
  return named && (to.primary || !refersToPrimaryKey(to));
}

/** Whether `from` could refer to the key `to`, although neither a constraint nor its name says so. */
function mayReferTo(from: ColumnFacts, to: ColumnFacts): boolean {
  if (!to.unique || from.primary) return false;
  if (from.polymorphic) return from.referents.length === 0;
  return (from.name.isReference || (from.integer && from.name.isPointer)) && !refersToPrimaryKey(from);
}

/** Whether `to` is an audit table's copy of a key, and `from` that key or a reference to it. */
function isAuditLookup(from: ColumnFacts, to: ColumnFacts, audited: string): boolean {
  const isKey = ({ table, column }: Pick<ColumnFacts, 'column'> & { table: TableName }) =>
    table.name === audited && column === to.column;
  if (from.primary || from.referents.length > 0) return isKey(from) || from.referents.some(isKey);
  return to.column === 'id' && from.name.isReference && namesTable(from.name, nameOf(audited), to.name);
}

const haveSameTarget = (from: ColumnFacts, to: ColumnFacts) =>
  from.referents.some((a) => to.referents.some((b) => a.name === b.name && a.column === b.column));

/**
 * `plain`: small integers and other values that unrelated rows share. `rare`: values such as UUIDs and text. `wrapped`:
 * text, JSON or a computed value that may contain an integer key.
 */
export type ValueClass = 'plain' | 'rare' | 'wrapped';

/**
 * Undefined if the columns are unrelated. Small integers occur in every table, so for those it takes a reason in the
 * schema or the names.
 */
export function relationshipBetween(from: ColumnFacts, to: ColumnFacts, values: ValueClass): Relationship | undefined {
  const oneTable = from.table.family === to.table.family;
  if (oneTable && from.column === to.column) return newRelationship('same-column', 'same');
  if (declares(from, to)) return newRelationship('foreign-key', 'to-one');
  if (declares(to, from)) return newRelationship('foreign-key', 'to-many');
  if (from.referents.length > 0 && haveSameTarget(from, to)) return newRelationship('foreign-key', 'sibling');
  const { audited } = to.tableName;
  if (audited && !oneTable && !to.primary && isAuditLookup(from, to, audited))
    return newRelationship('name', from.primary ? 'to-many' : 'to-one');
  // A column with a foreign key refers to nothing else, except to a view, which no constraint can name.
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
