// Compares a parent's rows with some lookups, and lists the columns that hold their keys. Both ways of finding loops
// choose among these matches.
import type { Execution } from '../executions/execution.js';
import { hasMembers, keyInRow, keyOfList, membersOf, rememberedRows } from '../executions/keys.js';
import { type Key, NO_KEY } from '../statements/values.js';
import { type Association, associationsBetween, type KeySource } from './association.js';
import { isText } from './fields.js';
import { columnHolds, holdsKeys } from './holds-keys.js';
import { type KeyEntry, type KeyIndex, newStamp } from './key-index.js';
import { KEYS_FOR_VALUES, MAX_JSON_PATHS, MAX_KINDS, SECOND_COLUMN_SHARE } from './limits.js';
import type { Lookups } from './lookups.js';
import type { Parent } from './parent.js';
import { TIER } from './relationship.js';

/** A key in one of the parent's rows that some lookup asks for. */
export interface MatchedKey {
  readonly entry: KeyEntry;
  readonly result: Execution;
  readonly row: number;
  /** An index into the match's `keySources`. */
  readonly keySource: number;
  /** True if an earlier row has a key that no lookup asks for. */
  readonly followsMiss: boolean;
}

/** How the keys in some columns of a parent compare with the keys that were looked up. */
export interface KeyMatch {
  readonly parent: Parent;
  readonly association: Association;
  readonly keySources: readonly KeySource[];
  /** The lookups that the rows were compared with. */
  readonly index: KeyIndex;
  /** In the order of the rows. */
  readonly matchedKeys: readonly MatchedKey[];
  /** How many keys the columns hold, how many different ones, and how many of those were looked up. */
  readonly parentKeys: number;
  readonly distinctParentKeys: number;
  readonly distinctMatched: number;
}

type KeyReader = (result: Execution, row: number, keySource: KeySource) => readonly Key[];

const NONE: readonly Key[] = [NO_KEY];
/** A reused buffer, valid until the next row is read. */
const single = [NO_KEY];

const cellAt = ({ cells, fields }: Execution, row: number, field: number) => cells[row * fields.length + field] as Key;

/** Reads a row's one key. A row that refers to itself, such as a user who is their own creator, has none. */
function plainKey(result: Execution, row: number, { fields, ownKey }: KeySource): readonly Key[] {
  const { cells } = result;
  const first = row * result.fields.length;
  single[0] = fields.length === 1 ? (cells[first + (fields[0] as number)] as Key) : keyInRow(result, row, fields);
  return ownKey >= 0 && single[0] === cells[first + ownKey] ? NONE : single;
}

function countDistinct(keys: readonly Key[]): number {
  if (keys.length < 2) return keys.length;
  const sorted = new Float64Array(keys).sort();
  let count = 1;
  for (let at = 1; at < sorted.length; at++) if (sorted[at] !== sorted[at - 1]) count++;
  return count;
}

const keysNeeded = ({ tier }: Association) => (tier === TIER.valuesOnly ? KEYS_FOR_VALUES : 1);

function keyMatchOf(
  parent: Parent,
  association: Association,
  keySources: readonly KeySource[],
  index: KeyIndex,
  read: KeyReader,
) {
  const stamp = newStamp();
  const matchedKeys: MatchedKey[] = [];
  const misses: Key[] = [];
  let distinctMatched = 0;
  for (const result of parent.results) {
    for (let row = 0, rows = rememberedRows(result); row < rows; row++) {
      for (let keySource = 0; keySource < keySources.length; keySource++) {
        const keys = read(result, row, keySources[keySource] as KeySource);
        for (let member = 0; member < keys.length; member++) {
          const entry = index.find(keys, member);
          if (entry) {
            matchedKeys.push({ entry, result, row, keySource, followsMiss: misses.length > 0 });
            if (entry.countedIn !== stamp) distinctMatched++;
            entry.countedIn = stamp;
          } else if (!Number.isNaN(keys[member])) misses.push(keys[member] as Key);
        }
      }
    }
  }
  if (distinctMatched < keysNeeded(association)) return undefined;
  const parentKeys = matchedKeys.length + misses.length;
  const distinctParentKeys = distinctMatched + countDistinct(misses);
  return { parent, association, keySources, index, matchedKeys, parentKeys, distinctParentKeys, distinctMatched };
}

/**
 * Two readers for each path within a JSON column or an array: one gives each key, and one gives a single key for the
 * whole list.
 */
function memberReaders({ results }: Parent, { fields: [field = 0] }: KeySource): KeyReader[] {
  const paths = new Set<Key>();
  for (const result of results) {
    for (let row = 0; result.members && row < rememberedRows(result) && paths.size < MAX_JSON_PATHS; row++)
      for (const path of membersOf(result, row, field).keys()) paths.add(path);
  }
  return [...paths].flatMap((path): KeyReader[] => {
    // A text with only one number in it was stored as a plain key.
    const each: KeyReader = (result, row, keySource) =>
      membersOf(result, row, field).get(path) ?? plainKey(result, row, keySource);
    return [each, (result, row, keySource) => [keyOfList(each(result, row, keySource))]];
  });
}

const usedColumns = ({ keySources, distinctMatched, distinctParentKeys }: KeyMatch) =>
  distinctMatched >= SECOND_COLUMN_SHARE * distinctParentKeys && !keySources[0]?.holdsMany ? keySources : [];

const PLAIN: readonly KeyReader[] = [plainKey];
const NO_READERS: readonly KeyReader[] = [];

/** Adds an association's matches: one for each of its columns, and one for several columns together. */
function addMatchesOf(keyMatches: KeyMatch[], parent: Parent, association: Association, lookups: Lookups): void {
  const index = lookups.index(association.to);
  const from = keyMatches.length;
  for (const column of index.size < keysNeeded(association) ? [] : association.keySources) {
    const list = column.holdsMany ? column : column.asList;
    const readers = list && parent.results.some(hasMembers) ? memberReaders(parent, list) : NO_READERS;
    const keySource = list && readers.length > 0 ? list : column;
    const isPlain = keySource.fields.length === 1 && !keySource.holdsMany;
    if (isPlain && !columnHolds(parent, keySource.fields[0] as number, association, index, lookups)) continue;
    for (const read of keySource.holdsMany ? readers : PLAIN) {
      const keyMatch = keyMatchOf(parent, association, keySource.alone, index, read);
      if (keyMatch) keyMatches.push(keyMatch);
    }
  }
  const keySources = keyMatches.length < from + 2 ? [] : keyMatches.slice(from).flatMap(usedColumns);
  if (keySources.length > 1) keyMatches.push(keyMatchOf(parent, association, keySources, index, plainKey) as KeyMatch);
}

/** Adds the ways in which a parent may have supplied the lookups' keys, and returns the most strongly related. */
export function addKeyMatches(keyMatches: KeyMatch[], parent: Parent, lookups: Lookups): KeyMatch | undefined {
  if (!holdsKeys(parent, lookups)) return undefined;
  const from = keyMatches.length;
  for (const association of associationsBetween(parent.binding, lookups.binding))
    if (lookups.differIn(association.to)) addMatchesOf(keyMatches, parent, association, lookups);
  return keyMatches.length > from ? keyMatches[from] : undefined;
}

/**
 * Narrows a match to the rows whose keys were `asked` for, if one value of another column selects exactly those rows.
 * That column may be the type of a polymorphic reference, or one that an `if` in the loop tests. Its value is the kind.
 */
export function matchesByKind(
  { parent, association, keySources, index, matchedKeys }: KeyMatch,
  asked: ReadonlySet<Key>,
): KeyMatch[] {
  const keySource = keySources[0] as KeySource;
  if (keySource.holdsMany || keySources.length > 1) return [];
  const someRow = (test: (result: Execution, row: number, key: Key) => unknown) =>
    parent.results.some((result) => {
      for (let row = 0, rows = rememberedRows(result); row < rows; row++)
        if (test(result, row, plainKey(result, row, keySource)[0] as Key)) return true;
      return false;
    });
  const wanted = matchedKeys.filter(({ entry }) => asked.has(entry.key));
  // The kind must be that of a row with the first key, and of no row whose key was skipped.
  const firsts = wanted.filter(({ entry }) => entry === wanted[0]?.entry).slice(0, MAX_KINDS);
  const last = wanted.findLast(({ entry }) => entry !== wanted[0]?.entry)?.entry;
  const lasts = wanted.filter(({ entry }) => entry === last);
  for (let field = 0; field < parent.first.fields.length; field++) {
    const kindOf = ({ result, row }: MatchedKey) => cellAt(result, row, field);
    const kinds = [...new Set(firsts.map(kindOf))].filter((kind) => {
      const isOfKind = (result: Execution, row: number) => cellAt(result, row, field) === kind;
      if (!lasts.some((it) => kindOf(it) === kind)) return false;
      if (someRow((result, row, key) => isOfKind(result, row) && !asked.has(key) && !Number.isNaN(key))) return false;
      const keys = new Set(wanted.filter((it) => kindOf(it) === kind).map(({ entry }) => entry));
      return keys.size === asked.size && someRow((result, row) => !isOfKind(result, row));
    });
    if (kinds.length === 0) continue;
    const isBeside =
      Math.abs(field - (keySource.fields[0] ?? 0)) === 1 && isText(parent.first.fields[field]?.typeOid ?? 0);
    const typed =
      isBeside && association.tier === TIER.valuesOnly ? { ...association, polymorphic: true } : association;
    const keyIf = (kind: Key) => (result: Execution, row: number) =>
      cellAt(result, row, field) === kind ? plainKey(result, row, keySource) : NONE;
    return kinds.flatMap((kind) => keyMatchOf(parent, typed, keySources, index, keyIf(kind)) ?? []);
  }
  return [];
}
