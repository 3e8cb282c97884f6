// Tells which of a statement's lookups no index serves. Where an index might serve one, it is taken to.
import type { SpecialIndex, Table } from '../catalog/table.js';
import type { Binding, ColumnFilter } from './binding.js';
import { memoised } from './lists.js';
import { columnsOf, coversUniqueKey, hasKnownKeys, type TableRef, typeOf } from './tables.js';

/** A table that Postgres must read whole, to find the rows that a statement asks for. */
export interface Scan {
  readonly table: TableRef;
  /** What an index should hold, in its order. */
  readonly key: readonly ColumnFilter[];
  readonly byForeignKey: boolean;
}

/** Nearly all rows pass this test of soft deletion, so an index on its column finds nothing faster. */
const isDeletionMark = ({ column, test }: ColumnFilter) => test === 'other' && /^deleted_?(?:at|date)$/i.test(column);

function specialServes(
  { columns, expression, where }: SpecialIndex,
  usable: readonly ColumnFilter[],
  all: readonly ColumnFilter[],
): boolean {
  if (!where.every((name) => all.some(({ column }) => column === name))) return false;
  // A partial index also finds the rows of its condition, whatever its columns are.
  if (usable.some(({ column, test }) => test !== 'join' && where.includes(column))) return true;
  const fits = ({ test, through = '' }: ColumnFilter) =>
    test === 'other' || expression === '' || (expression ?? '') === through;
  const needed = expression === undefined ? columns.slice(0, 1) : columns;
  return needed.every((name) => usable.some((it) => it.column === name && fits(it)));
}

/** Whether an index may serve the filters on one of a statement's relations. */
export function isServed({ filters, tables }: Binding, relation: number): boolean {
  const table = tables[relation];
  if (!table?.info) return false;
  const own = filters.filter((it) => it.relation === relation);
  // A join leads to this table's rows only if the statement narrows another table.
  const isReached = filters.some((it) => it.relation !== relation && it.test !== 'join' && !isDeletionMark(it));
  const usable = own.filter((it) => (it.test === 'join' ? isReached : !isDeletionMark(it)));
  const serves = ({ indexes, specialIndexes = [] }: Table) =>
    indexes.some(([first]) => usable.some(({ column, through }) => column === first && !through)) ||
    specialIndexes.some((index) => specialServes(index, usable, own));
  return serves(table.info) || table.catalog.alsoIndexing(table).some(serves);
}

/** The columns by which a join fetches rows for one row of another table. */
function joinedToOneRow({ joins, filters }: Binding, relation: number): ColumnFilter[] {
  const equated = (at: number) => columnsOf(filters.filter((it) => it.relation === at && it.test === 'equals'));
  return joins
    .flatMap(({ source, target }) => [
      { near: source[0], far: target },
      { near: target[0], far: source },
    ])
    .filter(({ near }) => near && coversUniqueKey(near.table, equated(near.relation)))
    .flatMap(({ far }) => far.filter((it) => it.relation === relation).map((it) => ({ ...it, test: 'join' as const })));
}

/** A B-tree is no help for a boolean, which half the rows may have, nor for an array or a JSON value. */
const isIndexable = (filter: ColumnFilter) => !/^(?:boolean|jsonb?|)$|\]$/.test(typeOf(filter));

function scanOf(binding: Binding, table: TableRef, relation: number): Scan | undefined {
  const own = binding.filters.filter((it) => it.relation === relation);
  if (own.length === 0 || !table.info || !hasKnownKeys(table) || table.schema === 'pg_temp') return undefined;
  const distinct = (list: readonly ColumnFilter[]) => [
    ...new Map(list.filter(isIndexable).map((it) => [it.column, it])).values(),
  ];
  const equated = distinct([...own.filter(({ test }) => test === 'equals'), ...joinedToOneRow(binding, relation)]);
  const plain = columnsOf(equated.filter(({ through }) => !through));
  const references = table.info.foreignKeys.flatMap(({ columns }) =>
    columns.every((it) => plain.includes(it)) ? columns : [],
  );
  const byForeignKey = references.length > 0;
  const ranges = distinct(own.filter(({ test }) => test === 'range')).slice(0, 1);
  const key = byForeignKey
    ? equated.filter(({ column }) => references.includes(column))
    : equated.length > 0
      ? equated
      : ranges;
  if (key.length === 0 || isServed(binding, relation)) return undefined;
  // An index that an older capture does not show could serve anything but a foreign key alone.
  const isKeyAlone = byForeignKey && own.every(({ column, test }) => test === 'join' || references.includes(column));
  const knowsIndexes = table.catalog.knowsSpecialIndexes || table.info.oid === 0;
  return knowsIndexes || isKeyAlone ? { table, key, byForeignKey } : undefined;
}

export const scansOf = memoised((binding: Binding): readonly Scan[] =>
  binding.tables.flatMap((table, relation) => scanOf(binding, table, relation) ?? []),
);
