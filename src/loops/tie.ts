import type { TableName } from '../catalog/table.js';
import { remembered } from '../executions/lists.js';
import { coversPrimaryKey, coversUniqueKey, hasKnownKeys, type Place, qualified } from '../executions/tables.js';
import {
  looksLikeReference,
  namesActors,
  namesKey,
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

const MAX_KNOWN_PAIRS = 2_000;

interface Referent {
  readonly table: TableName;
  readonly column: string;
}

function declaredReferents({ table, column }: Place): Referent[] {
  return (table.info?.foreignKeys ?? []).flatMap(({ columns, target, targetColumns }) => {
    const targetColumn = targetColumns[columns.indexOf(column)];
    return targetColumn === undefined ? [] : [{ table: target, column: targetColumn }];
  });
}

function isAt(referent: Referent, { table, column }: Place): boolean {
  return referent.column === column && [table.family, qualified(table)].includes(qualified(referent.table));
}

const isPrimary = ({ table, column }: Place) => coversPrimaryKey(table, [column]);
const isUnique = ({ table, column }: Place) => coversUniqueKey(table, [column]);
const isInKey = (place: Place) => isUnique(place) || (place.table.info?.primaryKey.includes(place.column) ?? false);

/** The other tables that a column is named after. */
function namedReferents({ table, column }: Place): readonly TableName[] {
  return tablesNamedBy(column, table.catalog).filter((named) => qualified(named) !== table.family);
}

/** Whether a column holds another table's primary key, by a constraint or by its name. */
export function refersToPrimaryKey(place: Place): boolean {
  const { catalog } = place.table;
  const declared = declaredReferents(place);
  if (declared.length === 0) return namedReferents(place).length > 0;
  return declared.some(({ table, column }) => catalog.find(table, [])?.primaryKey.includes(column) ?? true);
}

/** Whether `from` refers to `to` by its name. */
function namedAfter(from: Place, to: Place): boolean {
  if (from.table.family === to.table.family && namesParent(from.column)) return isPrimary(to);
  if (from.column === to.column && isPrimary(from)) return false;
  if (refersToPrimaryKey(to) && !isPrimary(to)) return false;
  if (namesRole(from.column) && namesActors(to.table.name) && mayReferTo(from, to) && isPrimary(to)) return true;
  const byKeyName = namesKey(from.column, to.column);
  if (namesTable(from.column, to.table.name, to.column)) {
    // `book_id` is named after `books`, and so would be `book_authors`' own id if any ending counted.
    if (isUnique(to) || (byKeyName && (from.column !== to.column || !hasKnownKeys(to.table)))) return true;
  }
  return byKeyName && (isUnique(to) || (isInKey(to) && !isInKey(from)));
}

/** Whether nothing speaks against `from` referring to the key `to`, though nothing says that it does. */
function mayReferTo(from: Place, to: Place): boolean {
  return isUnique(to) && !isPrimary(from) && looksLikeReference(from.column) && !refersToPrimaryKey(from);
}

function findTie(from: Place, to: Place, distinctive: boolean): Tie | undefined {
  if (from.table.family === to.table.family && from.column === to.column) {
    return { basis: 'same-column', direction: 'same' };
  }
  const fromRefers = declaredReferents(from);
  const toRefers = declaredReferents(to);
  if (fromRefers.some((referent) => isAt(referent, to))) return { basis: 'foreign-key', direction: 'to-one' };
  if (toRefers.some((referent) => isAt(referent, from))) return { basis: 'foreign-key', direction: 'to-many' };
  if (fromRefers.length > 0 && toRefers.length > 0) {
    const key = ({ table, column }: Referent) => `${qualified(table)} ${column}`;
    if (fromRefers.some((a) => toRefers.some((b) => key(a) === key(b)))) {
      return { basis: 'foreign-key', direction: 'sibling' };
    }
  }
  // A constraint rules out any other target, but it cannot name a view.
  const fromFree = fromRefers.length === 0 || !hasKnownKeys(to.table);
  const toFree = toRefers.length === 0 || !hasKnownKeys(from.table);
  if (fromFree && namedAfter(from, to)) return { basis: 'name', direction: 'to-one' };
  if (toFree && namedAfter(to, from)) return { basis: 'name', direction: 'to-many' };
  if (from.column === to.column && looksLikeReference(from.column)) return { basis: 'name', direction: 'sibling' };
  if (mayReferTo(from, to)) return { basis: 'order', direction: 'to-one' };
  if (mayReferTo(to, from)) return { basis: 'order', direction: 'to-many' };
  const viaView = [from, to].some(({ table }) => table.info?.kind === 'view');
  if (viaView && isPrimary(to) && looksLikeReference(from.column)) return { basis: 'order', direction: 'to-one' };
  const sameName = from.column === to.column && (viaView || !isPrimary(from));
  if (!distinctive && !sameName) return undefined;
  return { basis: 'order', direction: isPrimary(from) ? 'to-many' : isUnique(to) ? 'to-one' : 'sibling' };
}

/** Many shapes share their tables, and reading names is slow. */
const known = new WeakMap<object, WeakMap<object, Map<string, Tie | undefined>>>();

/**
 * Small integers overlap between all tables, so for them the schema or the names must give a reason. `distinctive`
 * values, such as UUIDs and text, do not match by chance.
 */
export function tieBetween(from: Place, to: Place, distinctive: boolean): Tie | undefined {
  const targets = remembered(known, from.table.info ?? from.table, () => new WeakMap());
  const ties = remembered(targets, to.table.info ?? to.table, () => new Map());
  const columns = `${from.column}\0${to.column}\0${distinctive}`;
  if (!ties.has(columns)) {
    if (ties.size >= MAX_KNOWN_PAIRS) ties.clear();
    ties.set(columns, findTie(from, to, distinctive));
  }
  return ties.get(columns);
}
