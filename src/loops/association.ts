import type { Binding, Condition, ResultColumn } from '../executions/binding.js';
import { columnsOf, coversPrimaryKey, coversUniqueKey, type TableRef } from '../executions/tables.js';
import { namesKindOf } from './names.js';
import { type Tie, tieBetween } from './tie.js';

/** Result columns that hold one key, in the order of an association's `to`. */
export interface Feed {
  readonly fields: readonly number[];
  readonly from: readonly ResultColumn[];
  readonly table: TableRef;
  /** For a polymorphic reference, the field that says which table each row's key is for. */
  readonly kindField: number | undefined;
}

/** A way in which one statement's result may supply another's conditions. */
export interface Association extends Tie {
  /** Several where the result has several such keys, as an edge has two ends. */
  readonly feeds: readonly Feed[];
  readonly to: readonly Condition[];
  readonly table: TableRef;
  /** 0: one refers to the other. 1: they hold the same kind of value. 2: nothing but the values ties them. */
  readonly tier: 0 | 1 | 2;
  /** True if the values are no integers, and so do not match by chance. */
  readonly distinctive: boolean;
}

interface Pair {
  readonly field: number;
  readonly from: ResultColumn;
  readonly to: Condition;
  readonly tie: Tie;
}

const INTEGERS = new Set([20, 21, 23, 26, 1700]);
/** Booleans, floats, JSON, dates and times are shared by unrelated rows, so only a constraint or a name can tie them. */
const COMMONPLACE = new Set([16, 114, 700, 701, 1082, 1083, 1114, 1184, 3802]);

function isDistinctive({ typeOid }: ResultColumn, { table, column }: Condition): boolean {
  const type = table.info?.columns.find(({ name }) => name === column)?.type ?? '';
  return !INTEGERS.has(typeOid) && !COMMONPLACE.has(typeOid) && !/^(?:smallint|integer|bigint)$/.test(type);
}

function tierOf({ basis, direction }: Tie): Association['tier'] {
  if (basis === 'order') return 2;
  return direction === 'same' || direction === 'sibling' ? 1 : 0;
}

/** Whether a result's column is one that its statement was asked for, and so holds a value that the app already had. */
export function isEcho({ conditions }: Binding, from: ResultColumn): boolean {
  return conditions.some(({ relation, column }) => relation === from.relation && column === from.column);
}

function pairsOf(parent: Binding, child: Binding): Pair[] {
  const pairs: Pair[] = [];
  for (const [field, from] of parent.origins.entries()) {
    const echoes = from !== undefined && isEcho(parent, from);
    for (const to of child.conditions) {
      const tie = from && tieBetween(from, to, isDistinctive(from, to));
      if (tie && !(echoes && tie.direction === 'same')) pairs.push({ field, from, to, tie });
    }
  }
  return pairs;
}

const strongestFirst = (a: Pair, b: Pair) => tierOf(a.tie) - tierOf(b.tie);

/** A key of several columns: for each condition on one relation, the best-tied column of one of the parent's. */
function compositeKeys(pairs: readonly Pair[]): (readonly Pair[])[] {
  const keys = new Map<string, Pair[]>();
  for (const pair of pairs.toSorted(strongestFirst)) {
    const { from, to, tie } = pair;
    const { info } = to.table;
    const inKey = info && [info.primaryKey, ...info.uniqueKeys].some((key) => key.includes(to.column));
    if (tie.basis === 'order' && !(inKey && from.column.endsWith(to.column))) continue;
    if (tie.direction === 'same' && !inKey) continue;
    const relations = `${from.relation} ${to.relation}`;
    const key = keys.get(relations) ?? [];
    keys.set(relations, key);
    if (!key.some((other) => other.to === to || other.field === pair.field)) key.push(pair);
  }
  return [...keys.values()].map(withoutShared).filter((key) => key.length > 1);
}

/** Each foreign key of several columns that the pairs make up in full. */
function declaredKeys(pairs: readonly Pair[]): Pair[][] {
  const declared = pairs.filter(({ tie }) => tie.basis === 'foreign-key' && tie.direction === 'to-one');
  return [...new Map(declared.map(({ from }) => [from.relation, from])).values()].flatMap(({ table, relation }) =>
    (table.info?.foreignKeys ?? []).flatMap(({ columns, targetColumns }) => {
      const key = columns.flatMap(
        (column, at) =>
          declared.find(
            ({ from, to }) => from.relation === relation && from.column === column && to.column === targetColumns[at],
          ) ?? [],
      );
      return key.length > 1 && key.length === columns.length ? [key] : [];
    }),
  );
}

function tieOfKey(key: readonly Pair[], strongest: Pair): Tie {
  const { from, to, tie } = strongest;
  if (key.length === 1 || tie.direction !== 'sibling') return tie;
  const fromKey = coversPrimaryKey(from.table, columnsOf(key.map((pair) => pair.from)));
  const toKey = coversUniqueKey(to.table, columnsOf(key.map((pair) => pair.to)));
  return fromKey ? { ...tie, direction: 'to-many' } : toKey ? { ...tie, direction: 'to-one' } : tie;
}

function kindFieldOf({ origins }: Binding, { from, tie }: Pair): number | undefined {
  const field = origins.findIndex((it) => it?.relation === from.relation && namesKindOf(it.column, from.column));
  return tie.basis === 'order' && field >= 0 ? field : undefined;
}

/** A value that rows merely share, such as a tenant's id, adds nothing to a key that identifies a row without it. */
function withoutShared(key: readonly Pair[]): readonly Pair[] {
  const own = key.filter(({ tie }) => tierOf(tie) === 0);
  const { from, to } = own[0] ?? {};
  if (!from || !to) return key;
  const identifies =
    coversUniqueKey(to.table, columnsOf(own.map((pair) => pair.to))) ||
    coversUniqueKey(from.table, columnsOf(own.map((pair) => pair.from)));
  return identifies ? own : key;
}

/** Whether the lookup has a key of its own, beside which `to` is only a filter. */
function isFilter(child: Binding, to: readonly Condition[]): boolean {
  const others = child.conditions.filter((it) => it.relation === to[0]?.relation && !to.includes(it));
  return others[0] !== undefined && coversUniqueKey(others[0].table, columnsOf(others));
}

function find(parent: Binding, child: Binding): Association[] {
  const pairs = pairsOf(parent, child);
  if (pairs.length === 0) return [];
  const associations = new Map<string, Association & { feeds: Feed[] }>();
  for (const unordered of [...declaredKeys(pairs), ...compositeKeys(pairs), ...pairs.map((pair) => [pair])]) {
    const [strongest] = unordered.toSorted(strongestFirst);
    if (!strongest) continue;
    const key = unordered.toSorted((a, b) => child.conditions.indexOf(a.to) - child.conditions.indexOf(b.to));
    const tie = tieOfKey(key, strongest);
    const to = key.map((pair) => pair.to);
    if (tierOf(tie) > 0 && isFilter(child, to)) continue;
    const from = key.map((pair) => pair.from);
    const fields = key.map((pair) => pair.field);
    const distinctive = key.some((pair) => isDistinctive(pair.from, pair.to));
    const name = [
      tie.basis,
      tie.direction,
      distinctive,
      strongest.from.table.family,
      strongest.to.relation,
      ...columnsOf(to),
    ].join();
    const association = associations.get(name) ?? {
      ...tie,
      feeds: [],
      to,
      table: strongest.to.table,
      tier: tierOf(tie),
      distinctive,
    };
    associations.set(name, association);
    // ORMs select a key twice, under two aliases.
    const twin = (feed: Feed) =>
      feed.from.every((it, at) => it.relation === from[at]?.relation && it.column === from[at]?.column);
    if (!association.feeds.some(twin))
      association.feeds.push({ fields, from, table: strongest.from.table, kindField: kindFieldOf(parent, strongest) });
  }
  return [...associations.values()].sort((a, b) => a.tier - b.tier || b.to.length - a.to.length);
}

const MAX_CACHED_PAIRS = 50_000;
const NONE: readonly Association[] = [];
let cache = new Map<number, Map<number, readonly Association[]>>();
let cached = 0;

/** The ways in which `parent` may feed `child`, the most convincing first. */
export function associationsBetween(parent: Binding, child: Binding): readonly Association[] {
  const known = cache.get(child.serial)?.get(parent.serial);
  if (known) return known;
  if (++cached > MAX_CACHED_PAIRS) {
    cache = new Map();
    cached = 0;
  }
  const found = find(parent, child);
  cache.set(child.serial, (cache.get(child.serial) ?? new Map()).set(parent.serial, found.length > 0 ? found : NONE));
  return found;
}
