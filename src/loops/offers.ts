import type { Execution } from '../executions/execution.js';
import { keyInRow, keyOfList, membersOf, rememberedRows } from '../executions/keys.js';
import { type Key, NO_KEY } from '../statements/values.js';
import { type Association, type Feed, isText } from './association.js';
import { type Demand, type KeyIndex, newStamp } from './key-index.js';
import type { Parent } from './loop.js';
import { THRESHOLDS } from './weights.js';

/** A key in a parent's row that some lookup asks for. */
export interface Hit {
  readonly demand: Demand;
  readonly result: Execution;
  /** Counted through all of the parent's results. */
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

type KeyReader = (result: Execution, row: number, feed: Feed) => Key | readonly Key[];

/** Different values of a column that sorts rows into kinds, and different members of a JSON column, at the most. */
const MAX_KINDS = 16;
const MAX_PATHS = 64;

const cellAt = ({ cells, fields }: Execution, row: number, field: number) => cells[row * fields.length + field] as Key;

/** A row that refers to itself, as one that its own user created does, leads nowhere. */
function plainKey(result: Execution, row: number, { fields, ownKey }: Feed): Key {
  const key = keyInRow(result, row, fields);
  return ownKey >= 0 && key === cellAt(result, row, ownKey) ? NO_KEY : key;
}

function offerOf(parent: Parent, association: Association, feeds: readonly Feed[], index: KeyIndex, read: KeyReader) {
  const stamp = newStamp();
  const hits: Hit[] = [];
  const misses: Key[] = [];
  let hitsDistinct = 0;
  let row = 0;
  for (const result of parent.results) {
    for (let at = 0, rows = rememberedRows(result); at < rows; at++, row++) {
      for (let feed = 0; feed < feeds.length; feed++) {
        const keys = read(result, at, feeds[feed] as Feed);
        for (let member = 0; member < (typeof keys === 'number' ? 1 : keys.length); member++) {
          const key = typeof keys === 'number' ? keys : (keys[member] as Key);
          const demand = index.get(key);
          if (demand) {
            hits.push({ demand, result, row, feed, followsMiss: misses.length > 0 });
            if (demand.countedIn !== stamp) hitsDistinct++;
            demand.countedIn = stamp;
          } else if (!Number.isNaN(key)) misses.push(key);
        }
      }
    }
  }
  if (hitsDistinct < (association.tier === 2 && !isSingleRow(parent) ? THRESHOLDS.keysForValues : 1)) return undefined;
  const offeredDistinct = hitsDistinct + (misses.length > 1 ? new Set(misses).size : misses.length);
  return {
    parent,
    association,
    feeds,
    index,
    hits,
    offered: hits.length + misses.length,
    offeredDistinct,
    hitsDistinct,
  };
}

/** One reader for each member of a JSON column or for an array's elements, and one for a row's whole list. */
function memberReaders({ results }: Parent, { fields: [field = 0] }: Feed): KeyReader[] {
  const paths = new Set<Key>();
  for (const result of results) {
    for (let row = 0; result.members && row < rememberedRows(result) && paths.size < MAX_PATHS; row++)
      for (const path of membersOf(result, row, field).keys()) paths.add(path);
  }
  return [...paths].flatMap((path): KeyReader[] => [
    (result, row) => membersOf(result, row, field).get(path) ?? NO_KEY,
    (result, row) => keyOfList(membersOf(result, row, field).get(path) ?? []),
  ]);
}

const PLAIN: readonly KeyReader[] = [plainKey];

/** Adds the ways in which a parent may have supplied the lookups' keys: by each column alone, and by several together. */
export function addOffers(offers: Offer[], parent: Parent, association: Association, index: KeyIndex): void {
  if (index.size < (association.tier === 2 ? THRESHOLDS.keysForValues : 1)) return;
  const from = offers.length;
  for (const feed of association.feeds) {
    for (const read of feed.holdsMany ? memberReaders(parent, feed) : PLAIN) {
      const offer = offerOf(parent, association, feed.alone, index, read);
      if (offer) offers.push(offer);
    }
  }
  if (offers.length < from + 2) return;
  const isUsed = (it: Offer) => it.hitsDistinct >= THRESHOLDS.secondColumn * it.offeredDistinct;
  const feeds = offers.slice(from).flatMap((it) => (isUsed(it) && !it.feeds[0]?.holdsMany ? it.feeds : []));
  if (feeds.length > 1) offers.push(offerOf(parent, association, feeds, index, plainKey) as Offer);
}

export const isSingleRow = ({ results, first }: Parent) => results.length === 1 && first.rows === 1;

/**
 * The offer of just the rows that were `asked` for, if another column picks out those very rows. So does the type of a
 * polymorphic reference, whatever its name, or the column that a condition in the loop tests.
 */
export function narrowed({ parent, association, feeds, index }: Offer, asked: ReadonlySet<Key>): Offer[] {
  const feed = feeds[0] as Feed;
  if (feed.holdsMany || feeds.length > 1) return [];
  const rows: { result: Execution; row: number; key: Key }[] = [];
  for (const result of parent.results)
    for (let row = 0; row < rememberedRows(result); row++) rows.push({ result, row, key: plainKey(result, row, feed) });
  const wanted = rows.filter(({ key }) => asked.has(key));
  const others = rows.filter(({ key }) => !asked.has(key) && !Number.isNaN(key));
  // A kind that fits is that of a row with the first key, and of no row that was passed over.
  const firsts = wanted.filter(({ key }) => key === wanted[0]?.key).slice(0, MAX_KINDS);
  const last = wanted.findLast(({ key }) => key !== wanted[0]?.key)?.key;
  const lasts = wanted.filter(({ key }) => key === last);
  for (let field = 0; field < parent.first.fields.length; field++) {
    const kinds = [...new Set(firsts.map(({ result, row }) => cellAt(result, row, field)))].filter((kind) => {
      const isOfKind = ({ result, row }: (typeof rows)[number]) => cellAt(result, row, field) === kind;
      if (!lasts.some(isOfKind) || others.some(isOfKind) || rows.every(isOfKind)) return false;
      return new Set(wanted.filter(isOfKind).map(({ key }) => key)).size === asked.size;
    });
    if (kinds.length === 0) continue;
    const isBeside = Math.abs(field - (feed.fields[0] ?? 0)) === 1 && isText(parent.first.fields[field]?.typeOid ?? 0);
    const typed = isBeside && association.tier === 2 ? { ...association, polymorphic: true } : association;
    const keyIf = (kind: Key) => (result: Execution, row: number) =>
      cellAt(result, row, field) === kind ? plainKey(result, row, feed) : NO_KEY;
    return kinds.flatMap((kind) => offerOf(parent, typed, feeds, index, keyIf(kind)) ?? []);
  }
  return [];
}
