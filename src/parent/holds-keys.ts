// A quick test of whether a result holds any of some lookups' keys. Most results hold none, so it allocates nothing.
import type { Execution } from '../executions/execution.js';
import { hasMembers } from '../executions/keys.js';
import { mayHoldMany, type RelatedField, relatedFields, relationshipOf, UNRELATED } from './fields.js';
import type { KeyIndex } from './key-index.js';
import { KEYS_FOR_VALUES } from './limits.js';
import type { Lookups } from './lookups.js';
import { isSingleRow, type Parent } from './parent.js';
import { type Relationship, TIER } from './relationship.js';

/** Whether a single row holds a key that is looked up later. Equal values in unrelated columns do not count. */
function rowHolds({ cells, binding, position }: Execution, index: KeyIndex): boolean {
  for (let field = 0; field < cells.length; field++) {
    const entry = index.find(cells, field);
    if (entry && entry.last > position && (relationshipOf(binding, field, index.facts)?.tier ?? 2) < 2) return true;
  }
  return false;
}

/**
 * Whether enough of a column's keys were looked up. That takes a few keys, but if the schema or the names relate the
 * columns, half of the keys or the first one will do.
 */
export function columnHolds(
  { results }: Parent,
  field: number,
  { tier }: Relationship,
  index: KeyIndex,
  lookups: Lookups,
): boolean {
  if (tier === TIER.valuesOnly && index.size < KEYS_FOR_VALUES) return false;
  const enough = tier !== TIER.valuesOnly ? lookups.enoughKeys : KEYS_FOR_VALUES;
  let hits = 0;
  let keys = 0;
  for (let next = 0; next < results.length; next++) {
    const { cells, fields } = results[next] as Execution;
    for (let at = field; at < cells.length; at += fields.length) {
      if (Number.isNaN(cells[at])) continue;
      keys++;
      if (
        index.find(cells, at) &&
        (++hits >= enough || (keys === 1 && tier !== TIER.valuesOnly && lookups.executions.length > 1))
      )
        return true;
    }
  }
  return keys > 0 && tier !== TIER.valuesOnly && hits >= keys / 2;
}

export function holdsKeys(parent: Parent, lookups: Lookups): boolean {
  const { searchIndexes } = lookups;
  const isRow = isSingleRow(parent) && !parent.first.members;
  for (let at = 0; at < searchIndexes.length; at++) {
    const index = searchIndexes[at] as KeyIndex;
    if (isRow && rowHolds(parent.first, index)) return true;
    const related = isRow ? UNRELATED : relatedFields(parent.binding, index.facts);
    for (let next = 0; next < related.length; next++) {
      const { field, from, relationship } = related[next] as RelatedField;
      if (mayHoldMany(from, index.facts) && parent.results.some(hasMembers)) return true;
      if (columnHolds(parent, field, relationship, index, lookups)) return true;
    }
  }
  return false;
}
