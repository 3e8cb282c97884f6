import type { Binding, Condition, ResultColumn } from '../executions/binding.js';
import { remembered } from '../executions/lists.js';
import { columnsOf, coversPrimaryKey, coversUniqueKey, type Place, type TableRef } from '../executions/tables.js';
import { namesActors } from './names.js';
import { type ColumnFacts, factsOf, type Tie, tieBetween, type ValueClass } from './tie.js';

/** Result columns that hold one key, in the order of an association's `to`. */
export interface Feed {
  readonly fields: readonly number[];
  readonly from: readonly ResultColumn[];
  readonly table: TableRef;
  /** True if its statement was asked for these values, so that the app had them before. */
  readonly echoes: boolean;
  /** True for an array or JSON. */
  readonly holdsMany: boolean;
  /** For a reference to its own table, the field with each row's own key. */
  readonly ownKey: readonly number[] | undefined;
  /** A list of just this feed. */
  readonly alone: readonly Feed[];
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
  /** True if a column beside the reference says which table each row's is to. */
  readonly polymorphic: boolean;
}

interface Pair {
  readonly field: number;
  readonly from: ResultColumn;
  readonly to: Condition;
  readonly tie: Tie;
  readonly rare: boolean;
}

const INTEGERS = new Set([20, 21, 23, 26, 1700]);
const TEXTS = new Set([25, 1042, 1043]);
/** JSON, and arrays of integers, text and UUIDs. */
const HOLD_MANY = new Set([114, 3802, 1005, 1007, 1016, 1009, 1015, 2951]);
/** Booleans, floats, dates and times are shared by unrelated rows, so only a constraint or a name can tie them. */
const COMMONPLACE = new Set([16, 700, 701, 1082, 1083, 1114, 1184]);

/** A type from here on is the user's, such as an enum. */
const FIRST_OWN_TYPE = 16_384;

export const isText = (typeOid: number) => TEXTS.has(typeOid) || typeOid >= FIRST_OWN_TYPE;

function valuesOf({ typeOid, computed }: ResultColumn, to: ColumnFacts): ValueClass {
  if (HOLD_MANY.has(typeOid)) return 'wrapped';
  if (INTEGERS.has(typeOid)) return computed ? 'wrapped' : 'plain';
  if (to.integer) return TEXTS.has(typeOid) ? 'wrapped' : 'plain';
  return COMMONPLACE.has(typeOid) ? 'plain' : 'rare';
}

function tierOf({ basis, direction }: Tie): Association['tier'] {
  if (basis === 'order') return 2;
  return direction === 'same' || direction === 'sibling' ? 1 : 0;
}

/** Whether a column is one that its statement was asked for, itself or through a join. */
function isEcho({ conditions, joins }: Binding, from: Place): boolean {
  const same = (a: Place | undefined, b: Place) => a?.relation === b.relation && a.column === b.column;
  const isAsked = (place: Place | undefined) => conditions.some((it) => same(place, it));
  const joined = (ours: readonly Place[], theirs: readonly Place[]) =>
    ours.some((it, at) => same(it, from) && isAsked(theirs[at]));
  return isAsked(from) || joins.some(({ source, target }) => joined(source, target) || joined(target, source));
}

/** What connects a result's field to a column, if anything does. */
export function tieOf({ origins }: Binding, field: number, to: ColumnFacts): Tie | undefined {
  const from = origins[field];
  return from && tieBetween(factsOf(from), to, valuesOf(from, to));
}

type TiedField = { readonly field: number; readonly tie: Tie };
const knownFields = new WeakMap<Binding, Map<ColumnFacts, readonly TiedField[]>>();

export function tiedFields(parent: Binding, to: ColumnFacts): readonly TiedField[] {
  const byTarget = remembered(knownFields, parent, () => new Map());
  let fields = byTarget.get(to);
  if (!fields) {
    fields = parent.origins.flatMap((_, field) => {
      const tie = tieOf(parent, field, to);
      return tie ? { field, tie } : [];
    });
    byTarget.set(to, fields);
  }
  return fields;
}

function pairsOf(parent: Binding, child: Binding): Pair[] {
  const own = parent.key === child.key;
  const pairs = child.keyed.flatMap((to) =>
    tiedFields(parent, factsOf(to)).flatMap(({ field, tie }) => {
      const from = parent.origins[field] as ResultColumn;
      // A bound that a statement takes from its own result turns a page.
      if (to.comparison && (own || (tie.basis === 'order' && to.comparison !== 'match'))) return [];
      const rereads = tie.direction === 'same' && to.table === child.subject;
      const weak = own || rereads || (tie.basis === 'order' && !factsOf(from).primary);
      if (weak && parent.written.length === 0 && isEcho(parent, from)) return [];
      return { field, from, to, tie, rare: valuesOf(from, factsOf(to)) === 'rare' };
    }),
  );
  return pairs.sort((a, b) => a.field - b.field);
}

const strongestFirst = (a: Pair, b: Pair) => tierOf(a.tie) - tierOf(b.tie);

/** A key of several columns: for each condition on one relation, the best-tied column of one of the parent's. */
function compositeKeys(pairs: readonly Pair[]): (readonly Pair[])[] {
  const keys = new Map<string, Pair[]>();
  for (const pair of pairs.toSorted(strongestFirst)) {
    const { from, to, tie } = pair;
    const { info } = to.table;
    const inKey = info && [info.primaryKey, ...info.uniqueKeys].some((key) => key.includes(to.column));
    if (to.comparison) continue;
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

function feedOf(parent: Binding, key: readonly Pair[], { from, to, tie }: Pair): Feed {
  const refersToOwnTable = key.length === 1 && tie.direction === 'to-one' && from.table.family === to.table.family;
  const own = refersToOwnTable
    ? parent.origins.findIndex((it) => it?.relation === from.relation && it.column === to.column)
    : -1;
  const alone: Feed[] = [];
  alone.push({
    fields: key.map((pair) => pair.field),
    from: key.map((pair) => pair.from),
    table: from.table,
    echoes: key.every((pair) => isEcho(parent, pair.from)),
    holdsMany: key.length === 1 && HOLD_MANY.has(from.typeOid),
    ownKey: own < 0 ? undefined : [own],
    alone,
  });
  return alone[0] as Feed;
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
  const composite =
    pairs.length > 1 && child.conditions.length > 1 ? [...declaredKeys(pairs), ...compositeKeys(pairs)] : [];
  for (const unordered of [...composite, ...pairs.map((pair) => [pair])]) {
    const [strongest] = unordered.toSorted(strongestFirst);
    if (!strongest) continue;
    const key = unordered.toSorted((a, b) => child.conditions.indexOf(a.to) - child.conditions.indexOf(b.to));
    const tie = tieOfKey(key, strongest);
    const to = key.map((pair) => pair.to);
    if (tierOf(tie) > 0 && isFilter(child, to)) continue;
    const from = key.map((pair) => pair.from);
    const distinctive = key.some((pair) => pair.rare);
    const polymorphic =
      tie.basis === 'order' && factsOf(tie.direction === 'to-one' ? strongest.from : strongest.to).polymorphic;
    const name = [
      tie.basis,
      tie.direction,
      distinctive,
      polymorphic,
      strongest.from.table.family,
      strongest.to.relation,
      to[0]?.comparison,
      ...columnsOf(to),
    ].join();
    const association = associations.get(name) ?? {
      basis: tie.basis,
      direction: tie.direction,
      feeds: [],
      to,
      table: strongest.to.table,
      tier: tierOf(tie),
      distinctive,
      polymorphic,
    };
    associations.set(name, association);
    // ORMs select a key twice, under two aliases.
    const twin = (feed: Feed) =>
      feed.from.every((it, at) => it.relation === from[at]?.relation && it.column === from[at]?.column);
    if (!association.feeds.some(twin)) association.feeds.push(feedOf(parent, key, strongest));
  }
  // A row that refers to a table by name does not do so by a nameless column too, unless the table holds people.
  const all = [...associations.values()];
  const isOutranked = ({ tier, polymorphic, distinctive, table, to, feeds }: Association) =>
    tier === 2 &&
    !polymorphic &&
    !distinctive &&
    !feeds[0]?.holdsMany &&
    !namesActors(table.name) &&
    all.some((other) => other.tier === 0 && other.direction === 'to-one' && other.to[0] === to[0]);
  return all.filter((it) => !isOutranked(it)).sort((a, b) => a.tier - b.tier || b.to.length - a.to.length);
}

const known = new WeakMap<Binding, WeakMap<Binding, readonly Association[]>>();

/** The ways in which `parent` may feed `child`, the most convincing first. */
export const associationsBetween = (parent: Binding, child: Binding) =>
  remembered(
    remembered(known, child, () => new WeakMap()),
    parent,
    () => find(parent, child),
  );
