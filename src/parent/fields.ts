// Finds the fields of a statement's result that are related to a given column, and classifies their values by type.
import type { Binding, ResultColumn } from '../executions/binding.js';
import { memoised } from '../executions/lists.js';
import { type ColumnFacts, factsOf } from './column-facts.js';
import { type Relationship, relationshipBetween, type ValueClass } from './relationship.js';

/** A field of a result, and its relationship to the given column. */
export interface RelatedField {
  readonly field: number;
  readonly from: ResultColumn;
  readonly relationship: Relationship;
}

export const UNRELATED: readonly RelatedField[] = [];

const INTEGERS = new Set([20, 21, 23, 26, 1700]);
const TEXTS = new Set([25, 1042, 1043]);
/** JSON, and arrays of integers, text and UUIDs. */
export const HOLD_MANY = new Set([114, 3802, 1005, 1007, 1016, 1009, 1015, 2951]);
/** Booleans, floats, dates and times are shared by unrelated rows, so they count for no more than small numbers. */
const COMMONPLACE = new Set([16, 700, 701, 1082, 1083, 1114, 1184]);
/** Types from this OID on are user-defined, such as enums. */
const FIRST_OWN_TYPE = 16_384;

export const isText = (typeOid: number) => TEXTS.has(typeOid) || typeOid >= FIRST_OWN_TYPE;

/** True also for a text that may be a list of integers. */
export const mayHoldMany = ({ typeOid }: ResultColumn, to: ColumnFacts) =>
  HOLD_MANY.has(typeOid) || (to.integer && TEXTS.has(typeOid));

export function valuesOf(from: ResultColumn, to: ColumnFacts): ValueClass {
  if (INTEGERS.has(from.typeOid)) return from.computed ? 'wrapped' : 'plain';
  if (mayHoldMany(from, to)) return 'wrapped';
  return to.integer || COMMONPLACE.has(from.typeOid) ? 'plain' : 'rare';
}

const resultOf = memoised(({ origins }: Binding) => ({
  facts: origins.map((from) => from && factsOf(from)),
  related: new Map<ColumnFacts, readonly RelatedField[]>(),
}));

/** The fields of a statement's result that are related to the column `to`. */
export function relatedFields(parent: Binding, to: ColumnFacts): readonly RelatedField[] {
  const { facts, related } = resultOf(parent);
  const known = related.get(to);
  if (known) return known;
  const fields: RelatedField[] = [];
  for (let field = 0; field < facts.length; field++) {
    const from = parent.origins[field];
    const relationship = from && relationshipBetween(facts[field] as ColumnFacts, to, valuesOf(from, to));
    if (relationship) fields.push({ field, from, relationship });
  }
  related.set(to, fields.length > 0 ? fields : UNRELATED);
  return fields;
}

/** The relationship of one field to the column `to`, if there is any. */
export function relationshipOf({ origins }: Binding, field: number, to: ColumnFacts): Relationship | undefined {
  const from = origins[field];
  return from && relationshipBetween(factsOf(from), to, valuesOf(from, to));
}
