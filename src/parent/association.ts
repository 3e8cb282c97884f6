// Works out, from two statements and the catalog alone, which columns of the first one's result could supply the second
// one's conditions. No values are compared here.
import type { Binding, Condition, ResultColumn } from '../executions/binding.js';
import { grouped, memoised, remembered } from '../executions/lists.js';
import { columnsOf, coversPrimaryKey, coversUniqueKey, type TableColumn, type TableRef } from '../executions/tables.js';
import { factsOf } from './column-facts.js';
import { HOLD_MANY, mayHoldMany, type RelatedField, relatedFields, valuesOf } from './fields.js';
import { newRelationship, type Relationship, TIER } from './relationship.js';

/**
 * The column of a parent's result that holds a lookup's key, or the columns of a composite key, in the order of `to`.
 */
export interface KeySource {
  /** The columns' indexes in the result. */
  readonly fields: readonly number[];
  readonly from: readonly ResultColumn[];
  readonly table: TableRef;
  /** True if the parent filters on this column, so that its rows only return values that the app had before. */
  readonly echoesParameter: boolean;
  /** True if one value holds several keys: an array, JSON, or the `asList` of a text. */
  readonly holdsMany: boolean;
  /** For a text that may be a list of integers, such as `3,14`: the same column read as that list. */
  readonly asList: KeySource | undefined;
  /** For a reference to the same table, the index of the field with each row's own key. Otherwise -1. */
  readonly ownKey: number;
  /** A list of only this source. It is shared, as the rules cache names by a list's identity. */
  readonly alone: KeySource[];
}

/** One way in which a parent's result may supply a lookup's conditions, such as `books.author_id -> authors.id`. */
export interface Association extends Relationship {
  /** There are several if the result has several such keys, as a letter has a sender and a recipient. */
  readonly keySources: KeySource[];
  /** The lookup's conditions that take the key. */
  readonly to: readonly Condition[];
  readonly table: TableRef;
  /** True for values such as UUIDs and text, which unlike small integers do not match by chance. */
  readonly distinctive: boolean;
  /** True if another column says which table each row refers to, as `owner_type` does for `owner_id`. */
  readonly polymorphic: boolean;
}

/** A field of the parent's result, and a condition of the lookup that it is related to. */
interface Pair extends RelatedField {
  readonly to: Condition;
}

const same = (a: TableColumn | undefined, b: TableColumn) => a?.relation === b.relation && a.column === b.column;

/** For each field of a result, whether its statement filters on that column, directly or through a join. */
const echoedFieldsOf = memoised(({ conditions, joins, origins }: Binding) => {
  const asked: TableColumn[] = [...conditions];
  for (const { source, target } of joins) {
    asked.push(...source.filter((_, at) => conditions.some((it) => same(target[at], it))));
    asked.push(...target.filter((_, at) => conditions.some((it) => same(source[at], it))));
  }
  return origins.map((from) => asked.some((it) => same(from, it)));
});

function pairsOf(parent: Binding, lookup: Binding): Pair[] {
  const own = parent.key === lookup.key;
  const pairs: Pair[] = [];
  for (const to of lookup.keyed) {
    for (const { field, from, relationship } of relatedFields(parent, factsOf(to))) {
      // A bound such as `id > $1` that comes from the statement's own result is paging. Other bounds on unrelated
      // columns match by chance, unless they are times.
      if (
        to.comparison &&
        (own || (relationship.tier === TIER.valuesOnly && to.comparison !== 'match' && !factsOf(to).moment))
      )
        continue;
      const rereads = relationship.direction === 'same' && to.table === lookup.subject;
      const weak = own || rereads || (relationship.tier === TIER.valuesOnly && !factsOf(from).primary);
      // A weak relationship does not count if the parent only returned the value that it was given.
      if (!weak || parent.written.length > 0 || !echoedFieldsOf(parent)[field])
        pairs.push({ field, from, relationship, to });
    }
  }
  return pairs.length > 1 ? pairs.sort((a, b) => a.field - b.field) : pairs;
}

const sourcesOf = (key: readonly Pair[]) => key.map(({ from }) => from.column);
const targetsOf = (key: readonly Pair[]) => key.map(({ to }) => to.column);

/** Whether a pair of columns can be part of a composite key. */
function mayBePart({ from, to, relationship }: Pair): boolean {
  if (to.comparison || (relationship.tier === TIER.valuesOnly && !from.column.endsWith(to.column))) return false;
  const { primaryKey = [], uniqueKeys = [] } = to.table.info ?? {};
  return (
    (relationship.tier !== TIER.valuesOnly && relationship.direction !== 'same') ||
    [primaryKey, ...uniqueKeys].some((key) => key.includes(to.column))
  );
}

/**
 * The composite keys among some pairs. For each pair of tables these are the declared foreign keys, and one key made of
 * the most strongly related column for each condition.
 */
function compositeKeys(pairs: readonly Pair[]): Pair[][] {
  const parts = pairs.filter(mayBePart).sort((a, b) => a.relationship.tier - b.relationship.tier);
  const groups = grouped(parts, ({ from, to }) => `${from.relation} ${to.relation}`).filter(({ length }) => length > 1);
  return groups.flatMap((group) => {
    const declared = (group[0]?.from.table.info?.foreignKeys ?? []).map(({ columns, targetColumns }) =>
      group.filter(
        ({ from, to, relationship }) =>
          relationship.tier === TIER.reference && targetColumns[columns.indexOf(from.column)] === to.column,
      ),
    );
    const key: Pair[] = [];
    for (const pair of group) if (!key.some(({ to, field }) => to === pair.to || field === pair.field)) key.push(pair);
    // Leave out a value that rows only share, such as a tenant's id, if the rest identifies a row without it.
    const own = key.filter(({ relationship }) => relationship.tier === TIER.reference);
    const { from, to } = group[0] as Pair;
    const suffices = coversUniqueKey(to.table, targetsOf(own)) || coversUniqueKey(from.table, sourcesOf(own));
    return [...declared, suffices ? own : key].filter(({ length }) => length > 1);
  });
}

function relationshipOfKey(key: readonly Pair[], { from, to, relationship }: Pair): Relationship {
  if (key.length === 1 || relationship.direction !== 'sibling') return relationship;
  if (coversPrimaryKey(from.table, sourcesOf(key))) return newRelationship(relationship.basis, 'to-many');
  return coversUniqueKey(to.table, targetsOf(key)) ? newRelationship(relationship.basis, 'to-one') : relationship;
}

function keySourceOf(parent: Binding, key: readonly Pair[], pair: Pair, holdsMany: boolean): KeySource {
  const { from, to, relationship } = pair;
  const leadsToOne =
    relationship.direction === 'to-one' || (relationship.direction === 'to-many' && factsOf(to).unique);
  const refersToOwnTable = key.length === 1 && leadsToOne && from.table.family === to.table.family;
  const isOwnKey = (it: TableColumn | undefined) => it?.relation === from.relation && it.column === to.column;
  const mayBeList = !holdsMany && key.length === 1 && mayHoldMany(from, factsOf(to));
  const keySource: KeySource = {
    fields: key.map((it) => it.field),
    from: key.map((it) => it.from),
    table: from.table,
    echoesParameter: key.every((it) => echoedFieldsOf(parent)[it.field]),
    holdsMany,
    ownKey: refersToOwnTable ? parent.origins.findIndex(isOwnKey) : -1,
    asList: mayBeList ? keySourceOf(parent, key, pair, true) : undefined,
    alone: [],
  };
  keySource.alone.push(keySource);
  return keySource;
}

/** Whether the lookup finds its row by another unique key, so that the conditions `to` are only a filter. */
function isFilter({ conditions }: Binding, to: readonly Condition[]): boolean {
  const others = conditions.filter((it) => it.relation === to[0]?.relation && !to.includes(it));
  return others.length > 0 && coversUniqueKey((others[0] as Condition).table, columnsOf(others));
}

const isAlike = (a: Condition, b: Condition | undefined) =>
  a === b || (a.comparison !== undefined && a.comparison === b?.comparison && same(b, a));

/**
 * Adds a key to the association that differs from it only in the result's columns, or else as a new association. The
 * key's most strongly related column comes first.
 */
function addKey(associations: Association[], key: Pair[], parent: Binding, lookup: Binding): void {
  const strongest = key[0] as Pair;
  if (key.length > 1) key.sort((a, b) => lookup.conditions.indexOf(a.to) - lookup.conditions.indexOf(b.to));
  const { basis, direction, tier } = relationshipOfKey(key, strongest);
  const to = key.map((pair) => pair.to);
  if (tier !== TIER.reference && isFilter(lookup, to)) return;
  const distinctive = key.some((pair) => valuesOf(pair.from, factsOf(pair.to)) === 'rare');
  const polymorphic =
    tier === TIER.valuesOnly && factsOf(direction === 'to-one' ? strongest.from : strongest.to).polymorphic;
  const keySource = keySourceOf(parent, key, strongest, key.length === 1 && HOLD_MANY.has(strongest.from.typeOid));
  const keySources = associations.find(
    (it) =>
      it.basis === basis &&
      it.direction === direction &&
      it.distinctive === distinctive &&
      it.polymorphic === polymorphic &&
      it.keySources[0]?.table.family === keySource.table.family &&
      it.to.length === to.length &&
      it.to.every((one, at) => isAlike(one, to[at])),
  )?.keySources;
  const { table } = strongest.to;
  if (!keySources)
    associations.push({ basis, direction, tier, keySources: [keySource], to, table, distinctive, polymorphic });
  // ORMs select a key twice, under two aliases.
  else if (!keySources.some(({ from }) => from.every((it, at) => same(keySource.from[at], it))))
    keySources.push(keySource);
}

/**
 * Whether to drop a match by values alone because another column clearly refers to the same key. Tables of people are
 * exempt, as one row often refers to several people.
 */
function isOutranked(
  { tier, polymorphic, distinctive, to, keySources }: Association,
  all: readonly Association[],
): boolean {
  if (tier !== TIER.valuesOnly || polymorphic || distinctive || keySources[0]?.holdsMany) return false;
  if (factsOf(to[0] as Condition).tableName.isActor) return false;
  return all.some((other) => other.tier === TIER.reference && other.direction === 'to-one' && other.to[0] === to[0]);
}

function findAssociations(parent: Binding, lookup: Binding): Association[] {
  const pairs = pairsOf(parent, lookup);
  const all: Association[] = [];
  if (pairs.length > 1 && lookup.conditions.length > 1)
    for (const key of compositeKeys(pairs)) addKey(all, key, parent, lookup);
  for (const pair of pairs) addKey(all, [pair], parent, lookup);
  if (all.length < 2) return all;
  return all.filter((it) => !isOutranked(it, all)).sort((a, b) => a.tier - b.tier || b.to.length - a.to.length);
}

const knownOf = memoised((_: Binding) => new WeakMap<Binding, readonly Association[]>());

/** The ways in which `parent` may supply the keys of `lookup`, the most convincing first. */
export function associationsBetween(parent: Binding, lookup: Binding): readonly Association[] {
  return remembered(knownOf(parent), lookup, () => findAssociations(parent, lookup));
}
