import type { Execution } from '../executions/execution.js';
import { hasMembers, keyInRow, keyOfList, membersOf, rememberedRows } from '../executions/keys.js';
import { type Key, NO_KEY } from '../statements/values.js';
import { type Association, associationsBetween, type Feed } from './association.js';
import { isText } from './fields.js';
import { columnHolds, holdsKeys } from './holds-keys.js';
import { type Demand, type KeyIndex, newStamp } from './key-index.js';
import { KEYS_FOR_VALUES, MAX_JSON_PATHS, MAX_KINDS, SECOND_COLUMN_SHARE } from './limits.js';
import type { Lookups } from './lookups.js';
import type { Parent } from './parent.js';

/** A key in a parent's row that some lookup asks for. */
export interface Hit {
  readonly demand: Demand;
  readonly result: Execution;
  readonly row: number;
  /** An index into the offer's feeds. */
  readonly feed: number;
  /** True if there are keys before it that nothing asks for. */
  readonly followsMiss: boolean;
}

/** The keys that a parent holds in some columns. */
export interface Offer {
  readonly parent: Parent;
  readonly association: Association;
  readonly feeds: readonly Feed[];
  /** The lookups that it was held against. */
  readonly index: KeyIndex;
  /** In the order of the rows. */
  readonly hits: readonly Hit[];
  readonly offered: number;
  readonly offeredDistinct: number;
  readonly hitsDistinct: number;
}

type KeyReader = (result: Execution, row: number, feed: Feed) => readonly Key[];

const NONE: readonly Key[] = [NO_KEY];
/** Holds a row's one key until the next is read. */
const single = [NO_KEY];

const cellAt = ({ cells, fields }: Execution, row: number, field: number) => cells[row * fields.length + field] as Key;

/** A row that refers to itself, as one that its own user created does, leads nowhere. */
function plainKey(result: Execution, row: number, { fields, ownKey }: Feed): readonly Key[] {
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

const keysNeeded = ({ tier }: Association) => (tier === 2 ? KEYS_FOR_VALUES : 1);

function offerOf(parent: Parent, association: Association, feeds: readonly Feed[], index: KeyIndex, read: KeyReader) {
  const stamp = newStamp();
  const hits: Hit[] = [];
  const misses: Key[] = [];
  let hitsDistinct = 0;
  for (const result of parent.results) {
    for (let row = 0, rows = rememberedRows(result); row < rows; row++) {
      for (let feed = 0; feed < feeds.length; feed++) {
        const keys = read(result, row, feeds[feed] as Feed);
        for (let member = 0; member < keys.length; member++) {
          const demand = index.find(keys, member);
          if (demand) {
            hits.push({ demand, result, row, feed, followsMiss: misses.length > 0 });
            if (demand.countedIn !== stamp) hitsDistinct++;
            demand.countedIn = stamp;
          } else if (!Number.isNaN(keys[member])) misses.push(keys[member] as Key);
        }
      }
    }
  }
  if (hitsDistinct < keysNeeded(association)) return undefined;
  const offered = hits.length + misses.length;
  const offeredDistinct = hitsDistinct + countDistinct(misses);
  return { parent, association, feeds, index, hits, offered, offeredDistinct, hitsDistinct };
}

/** One reader for each member of a JSON column or for a list's elements, and one for a row's whole list. */
function memberReaders({ results }: Parent, { fields: [field = 0] }: Feed): KeyReader[] {
  const paths = new Set<Key>();
  for (const result of results) {
    for (let row = 0; result.members && row < rememberedRows(result) && paths.size < MAX_JSON_PATHS; row++)
      for (const path of membersOf(result, row, field).keys()) paths.add(path);
  }
  return [...paths].flatMap((path): KeyReader[] => {
    // A list of one in a text is a plain key.
    const each: KeyReader = (result, row, feed) =>
      membersOf(result, row, field).get(path) ?? plainKey(result, row, feed);
    return [each, (result, row, feed) => [keyOfList(each(result, row, feed))]];
  });
}

const usedColumns = ({ feeds, hitsDistinct, offeredDistinct }: Offer) =>
  hitsDistinct >= SECOND_COLUMN_SHARE * offeredDistinct && !feeds[0]?.holdsMany ? feeds : [];

const PLAIN: readonly KeyReader[] = [plainKey];
const NO_READERS: readonly KeyReader[] = [];

/** Adds an association's offers: of each of its columns alone, and of several together. */
function addFeeds(offers: Offer[], parent: Parent, association: Association, lookups: Lookups): void {
  const index = lookups.index(association.to);
  const from = offers.length;
  for (const column of index.size < keysNeeded(association) ? [] : association.feeds) {
    const list = column.holdsMany ? column : column.asList;
    const readers = list && parent.results.some(hasMembers) ? memberReaders(parent, list) : NO_READERS;
    const feed = list && readers.length > 0 ? list : column;
    const isPlain = feed.fields.length === 1 && !feed.holdsMany;
    if (isPlain && !columnHolds(parent, feed.fields[0] as number, association, index, lookups)) continue;
    for (const read of feed.holdsMany ? readers : PLAIN) {
      const offer = offerOf(parent, association, feed.alone, index, read);
      if (offer) offers.push(offer);
    }
  }
  const feeds = offers.length < from + 2 ? [] : offers.slice(from).flatMap(usedColumns);
  if (feeds.length > 1) offers.push(offerOf(parent, association, feeds, index, plainKey) as Offer);
}

/** Adds the ways in which a parent may have supplied the lookups' keys, and gives the best connected. */
export function addOffers(offers: Offer[], parent: Parent, lookups: Lookups): Offer | undefined {
  if (!holdsKeys(parent, lookups)) return undefined;
  const from = offers.length;
  for (const association of associationsBetween(parent.binding, lookups.binding))
    if (lookups.isToldBy(association.to)) addFeeds(offers, parent, association, lookups);
  return offers.length > from ? offers[from] : undefined;
}

/**
 * The offer of just the rows that were `asked` for, if another column picks out those very rows. So does the type of a
 * polymorphic reference, whatever its name, or the column that a condition in the loop tests.
 */
export function narrowed({ parent, association, feeds, index, hits }: Offer, asked: ReadonlySet<Key>): Offer[] {
  const feed = feeds[0] as Feed;
  if (feed.holdsMany || feeds.length > 1) return [];
  const someRow = (test: (result: Execution, row: number, key: Key) => unknown) =>
    parent.results.some((result) => {
      for (let row = 0, rows = rememberedRows(result); row < rows; row++)
        if (test(result, row, plainKey(result, row, feed)[0] as Key)) return true;
      return false;
    });
  const wanted = hits.filter(({ demand }) => asked.has(demand.key));
  // A kind that fits is that of a row with the first key, and of no row that was passed over.
  const firsts = wanted.filter(({ demand }) => demand === wanted[0]?.demand).slice(0, MAX_KINDS);
  const last = wanted.findLast(({ demand }) => demand !== wanted[0]?.demand)?.demand;
  const lasts = wanted.filter(({ demand }) => demand === last);
  for (let field = 0; field < parent.first.fields.length; field++) {
    const kindOf = ({ result, row }: Hit) => cellAt(result, row, field);
    const kinds = [...new Set(firsts.map(kindOf))].filter((kind) => {
      const isOfKind = (result: Execution, row: number) => cellAt(result, row, field) === kind;
      if (!lasts.some((it) => kindOf(it) === kind)) return false;
      if (someRow((result, row, key) => isOfKind(result, row) && !asked.has(key) && !Number.isNaN(key))) return false;
      const keys = new Set(wanted.filter((it) => kindOf(it) === kind).map(({ demand }) => demand));
      return keys.size === asked.size && someRow((result, row) => !isOfKind(result, row));
    });
    if (kinds.length === 0) continue;
    const isBeside = Math.abs(field - (feed.fields[0] ?? 0)) === 1 && isText(parent.first.fields[field]?.typeOid ?? 0);
    const typed = isBeside && association.tier === 2 ? { ...association, polymorphic: true } : association;
    const keyIf = (kind: Key) => (result: Execution, row: number) =>
      cellAt(result, row, field) === kind ? plainKey(result, row, feed) : NONE;
    return kinds.flatMap((kind) => offerOf(parent, typed, feeds, index, keyIf(kind)) ?? []);
  }
  return [];
}
