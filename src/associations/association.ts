import type { Binding, Condition, ResultColumn } from '../executions/binding.js';
import { memoised } from '../executions/lists.js';
import { columnsOf, coversPrimaryKey, coversUniqueKey, type Place, type TableRef } from '../executions/tables.js';
import { type ColumnFacts, factsOf, newTie, type Tie, tieBetween, type ValueClass } from './tie.js';

/** Result columns that hold one key, in the order of an association's `to`. */
export interface Feed {
  readonly fields: readonly number[];
  readonly from: readonly ResultColumn[];
  readonly table: TableRef;
  /** True if its statement was asked for these values, so that the app had them before. */
  readonly echoes: boolean;
  /** True for an array or JSON, and for the `asList` of a text. */
  readonly holdsMany: boolean;
  /** For a text that may hold integers, the same column read as a list of them. */
  asList: Feed | undefined;
  /** For a reference to its own table, the field with each row's own key; else -1. */
  readonly ownKey: number;
  /** A list of just this feed. */
  readonly alone: Feed[];
}

/** A way in which one statement's result may supply another's conditions. */
export interface Association extends Tie {
  /** Several where the result has several such keys, as an edge has two ends. */
  readonly feeds: Feed[];
  readonly to: readonly Condition[];
  readonly table: TableRef;
  /** True if the values are no integers, and so do not match by chance. */
  readonly distinctive: boolean;
  /** True if a column beside the reference says which table each row's is to. */
  readonly polymorphic: boolean;
}

/** A field of a result, and what connects it to some column. */
export interface TiedField {
  readonly field: number;
  readonly from: ResultColumn;
  readonly tie: Tie;
  readonly rare: boolean;
}

interface Pair extends TiedField {
  readonly to: Condition;
}

export const UNTIED: readonly TiedField[] = [];

const INTEGERS = new Set([20, 21, 23, 26, 1700]);
const TEXTS = new Set([25, 1042, 1043]);
/** JSON, and arrays of integers, text and UUIDs. */
const HOLD_MANY = new Set([114, 3802, 1005, 1007, 1016, 1009, 1015, 2951]);
/** Booleans, floats, dates and times are shared by unrelated rows, so they count for no more than small numbers. */
const COMMONPLACE = new Set([16, 700, 701, 1082, 1083, 1114, 1184]);

/** A type from here on is the user's, such as an enum. */
const FIRST_OWN_TYPE = 16_384;

export const isText = (typeOid: number) => TEXTS.has(typeOid) || typeOid >= FIRST_OWN_TYPE;

const mayBeList = ({ typeOid }: ResultColumn, to: ColumnFacts) => to.integer && TEXTS.has(typeOid);

export const mayHoldMany = (from: ResultColumn, to: ColumnFacts) => HOLD_MANY.has(from.typeOid) || mayBeList(from, to);

function valuesOf({ typeOid, computed }: ResultColumn, to: ColumnFacts): ValueClass {
  if (INTEGERS.has(typeOid)) return computed ? 'wrapped' : 'plain';
  if (HOLD_MANY.has(typeOid)) return 'wrapped';
  if (to.integer) return TEXTS.has(typeOid) ? 'wrapped' : 'plain';
  return COMMONPLACE.has(typeOid) ? 'plain' : 'rare';
}

const same = (a: Place | undefined, b: Place) => a?.relation === b.relation && a.column === b.column;

/** What is worked out once of a statement's result. */
const resultOf = memoised(({ conditions, joins, origins }: Binding) => {
  // The columns that the statement was asked for, themselves or through a join.
  const asked: Place[] = [...conditions];
  for (const { source, target } of joins) {
    asked.push(...source.filter((_, at) => conditions.some((it) => same(target[at], it))));
    asked.push(...target.filter((_, at) => conditions.some((it) => same(source[at], it))));
  }
  return {
    echoes: origins.map((from) => asked.some((it) => same(from, it))),
    facts: origins.map((from) => from && factsOf(from)),
    tiedFields: new Map<ColumnFacts, readonly TiedField[]>(),
    associations: new WeakMap<Binding, readonly Association[]>(),
  };
});

/** What connects a result's field to a column, if anything does. */
export function tieOf({ origins }: Binding, field: number, to: ColumnFacts): Tie | undefined {
  const from = origins[field];
  return from && tieBetween(factsOf(from), to, valuesOf(from, to));
}

export function tiedFields(parent: Binding, to: ColumnFacts): readonly TiedField[] {
  const known = resultOf(parent).tiedFields;
  return known.get(to) ?? (known.set(to, findTiedFields(parent, to)).get(to) as readonly TiedField[]);
}

function findTiedFields(parent: Binding, to: ColumnFacts): readonly TiedField[] {
  const { facts } = resultOf(parent);
  let fields: TiedField[] | undefined;
  for (let field = 0; field < facts.length; field++) {
    const from = parent.origins[field];
    if (!from) continue;
    const values = valuesOf(from, to);
    const tie = tieBetween(facts[field] as ColumnFacts, to, values);
    if (!tie) continue;
    fields ??= [];
    fields.push({ field, from, tie, rare: values === 'rare' });
  }
  return fields ?? UNTIED;
}

function pairsOf(parent: Binding, child: Binding): Pair[] {
  const own = parent.key === child.key;
  const { echoes } = resultOf(parent);
  const pairs: Pair[] = [];
  for (const to of child.keyed) {
    for (const { field, from, tie, rare } of tiedFields(parent, factsOf(to))) {
      // A bound that a statement takes from its own result turns a page. Of other bounds, only a time is rare enough.
      if (to.comparison && (own || (tie.tier === 2 && to.comparison !== 'match' && !factsOf(to).moment))) continue;
      const rereads = tie.direction === 'same' && to.table === child.subject;
      const weak = own || rereads || (tie.tier === 2 && !factsOf(from).primary);
      if (!weak || parent.written.length > 0 || !echoes[field]) pairs.push({ field, from, tie, rare, to });
    }
  }
  return child.keyed.length > 1 ? pairs.sort((a, b) => a.field - b.field) : pairs;
}

const strongestFirst = (a: Pair, b: Pair) => a.tie.tier - b.tie.tier;
const sourcesOf = (key: readonly Pair[]) => key.map(({ from }) => from.column);
const targetsOf = (key: readonly Pair[]) => key.map(({ to }) => to.column);

/** A key of several columns: for each condition on one relation, the best-tied column of one of the parent's. */
function compositeKeys(pairs: readonly Pair[]): Pair[][] {
  const keys: Pair[][] = [];
  for (const pair of pairs.toSorted(strongestFirst)) {
    const { from, to, tie } = pair;
    if (to.comparison || (tie.tier === 2 && !from.column.endsWith(to.column))) continue;
    const { primaryKey = [], uniqueKeys = [] } = to.table.info ?? {};
    const inKey = primaryKey.includes(to.column) || uniqueKeys.some((key) => key.includes(to.column));
    if (!inKey && (tie.tier === 2 || tie.direction === 'same')) continue;
    const key = keys.find((it) => it[0]?.from.relation === from.relation && it[0].to.relation === to.relation);
    if (!key) keys.push([pair]);
    else if (!key.some((other) => other.to === to || other.field === pair.field)) key.push(pair);
  }
  return keys.map(withoutShared).filter((key) => key.length > 1);
}

/** A value that rows merely share, such as a tenant's id, adds nothing to a key that identifies a row without it. */
function withoutShared(key: Pair[]): Pair[] {
  const own = key.filter(({ tie }) => tie.tier === 0);
  if (!own[0] || own.length === key.length) return key;
  const { from, to } = own[0];
  return coversUniqueKey(to.table, targetsOf(own)) || coversUniqueKey(from.table, sourcesOf(own)) ? own : key;
}

/** Each foreign key of several columns that the pairs make up in full. */
function declaredKeys(pairs: readonly Pair[]): Pair[][] {
  const declared = pairs.filter(({ tie }) => tie.basis === 'foreign-key' && tie.direction === 'to-one');
  if (declared.length < 2) return [];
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

function tieOfKey(key: readonly Pair[], { from, to, tie }: Pair): Tie {
  if (key.length === 1 || tie.direction !== 'sibling') return tie;
  if (coversPrimaryKey(from.table, sourcesOf(key))) return newTie(tie.basis, 'to-many');
  return coversUniqueKey(to.table, targetsOf(key)) ? newTie(tie.basis, 'to-one') : tie;
}

function feedOf(parent: Binding, key: readonly Pair[], pair: Pair, asList = false): Feed {
  const { from, to, tie } = pair;
  const leadsToOne = tie.direction === 'to-one' || (tie.direction === 'to-many' && factsOf(to).unique);
  const refersToOwnTable = key.length === 1 && leadsToOne && from.table.family === to.table.family;
  const { echoes } = resultOf(parent);
  const feed: Feed = {
    fields: key.map((it) => it.field),
    from: key.map((it) => it.from),
    table: from.table,
    echoes: key.every((it) => echoes[it.field]),
    holdsMany: asList || (key.length === 1 && HOLD_MANY.has(from.typeOid)),
    ownKey: refersToOwnTable
      ? parent.origins.findIndex((it) => it?.relation === from.relation && it.column === to.column)
      : -1,
    asList: undefined,
    alone: [],
  };
  feed.alone.push(feed);
  if (!asList && key.length === 1 && mayBeList(from, factsOf(to))) feed.asList = feedOf(parent, key, pair, true);
  return feed;
}

/** Whether the lookup has a key of its own, beside which `to` is only a filter. */
function isFilter({ conditions }: Binding, to: readonly Condition[]): boolean {
  const others = conditions.filter((it) => it.relation === to[0]?.relation && !to.includes(it));
  return others.length > 0 && coversUniqueKey((others[0] as Condition).table, columnsOf(others));
}

const isAlike = (a: Condition, b: Condition | undefined) =>
  a === b || (a.comparison !== undefined && a.comparison === b?.comparison && same(b, a));

/** Adds a key to the association that is like it in all but the result's columns. */
function addKey(associations: Association[], key: Pair[], parent: Binding, child: Binding): void {
  const strongest = key.reduce((best, it) => (strongestFirst(it, best) < 0 ? it : best));
  if (key.length > 1) key.sort((a, b) => child.conditions.indexOf(a.to) - child.conditions.indexOf(b.to));
  const { basis, direction, tier } = tieOfKey(key, strongest);
  const to = key.map((pair) => pair.to);
  if (tier > 0 && isFilter(child, to)) return;
  const distinctive = key.some((pair) => pair.rare);
  const polymorphic = tier === 2 && factsOf(direction === 'to-one' ? strongest.from : strongest.to).polymorphic;
  const feed = feedOf(parent, key, strongest);
  const feeds = associations.find(
    (it) =>
      it.basis === basis &&
      it.direction === direction &&
      it.distinctive === distinctive &&
      it.polymorphic === polymorphic &&
      it.feeds[0]?.table.family === feed.table.family &&
      it.to.length === to.length &&
      it.to.every((one, at) => isAlike(one, to[at])),
  )?.feeds;
  const { table } = strongest.to;
  if (!feeds) associations.push({ basis, direction, tier, feeds: [feed], to, table, distinctive, polymorphic });
  // ORMs select a key twice, under two aliases.
  else if (!feeds.some(({ from }) => from.every((it, at) => same(feed.from[at], it)))) feeds.push(feed);
}

function findAssociations(parent: Binding, child: Binding): Association[] {
  const pairs = pairsOf(parent, child);
  const all: Association[] = [];
  if (pairs.length > 1 && child.conditions.length > 1)
    for (const key of declaredKeys(pairs).concat(compositeKeys(pairs))) addKey(all, key, parent, child);
  for (const pair of pairs) addKey(all, [pair], parent, child);
  if (all.length < 2) return all;
  // A row that refers to a table by name does not do so by a nameless column too, unless the table holds people.
  const isOutranked = ({ tier, polymorphic, distinctive, to, feeds }: Association) =>
    tier === 2 &&
    !polymorphic &&
    !distinctive &&
    !feeds[0]?.holdsMany &&
    !factsOf(to[0] as Condition).tableName.isActor &&
    all.some((other) => other.tier === 0 && other.direction === 'to-one' && other.to[0] === to[0]);
  return all.filter((it) => !isOutranked(it)).sort((a, b) => a.tier - b.tier || b.to.length - a.to.length);
}

/** The ways in which `parent` may feed `child`, the most convincing first. */
export function associationsBetween(parent: Binding, child: Binding): readonly Association[] {
  const known = resultOf(parent).associations;
  return known.get(child) ?? (known.set(child, findAssociations(parent, child)).get(child) as readonly Association[]);
}
