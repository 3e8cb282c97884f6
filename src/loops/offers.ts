import type { Execution } from '../executions/execution.js';
import { keyInRow, keyOfList, membersOf, rememberedRows } from '../executions/keys.js';
import { type Key, NO_KEY } from '../statements/values.js';
import { type Association, type Feed, isText } from './association.js';
import { type Demand, type KeyIndex, type Lookups, newStamp } from './lookups.js';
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
  /** How many keys before it nothing asks for. */
  readonly missesBefore: number;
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

/** A row that refers to itself, as one that its own user created does, leads nowhere. */
function plainKey(result: Execution, row: number, { fields, ownKey }: Feed): Key {
  const key = keyInRow(result, row, fields);
  return ownKey && key === keyInRow(result, row, ownKey) ? NO_KEY : key;
}

function offerOf(
  parent: Parent,
  association: Association,
  feeds: readonly Feed[],
  index: KeyIndex,
  read: KeyReader,
): Offer[] {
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
          if (Number.isNaN(key)) continue;
          const demand = index.get(key);
          if (!demand) misses.push(key);
          else {
            hits.push({ demand, result, row, feed, missesBefore: misses.length });
            if (demand.countedIn !== stamp) hitsDistinct++;
            demand.countedIn = stamp;
          }
        }
      }
    }
  }
  if (hits.length === 0) return [];
  const offeredDistinct = hitsDistinct + (misses.length > 1 ? new Set(misses).size : misses.length);
  return [
    { parent, association, feeds, index, hits, offered: hits.length + misses.length, offeredDistinct, hitsDistinct },
  ];
}

/** One reader for each member of a JSON column or for an array's elements, and one for a row's whole list. */
function memberReaders({ results }: Parent, { fields: [field = 0] }: Feed): KeyReader[] {
  const paths = new Set<Key>();
  for (const result of results) {
    for (let row = 0; row < rememberedRows(result) && paths.size < MAX_PATHS; row++)
      for (const path of membersOf(result, row, field).keys()) paths.add(path);
  }
  return [...paths].flatMap((path): KeyReader[] => [
    (result, row) => membersOf(result, row, field).get(path) ?? NO_KEY,
    (result, row) => keyOfList(membersOf(result, row, field).get(path) ?? []),
  ]);
}

/** The ways in which a parent may have supplied the lookups' keys: by each column alone, and by several together. */
export function offersOf(parent: Parent, association: Association, lookups: Lookups): Offer[] {
  const index = lookups.index(association.to);
  const least = association.tier === 2 && !isSingleRow(parent) ? THRESHOLDS.keysForValues : 1;
  if (index.size < (association.tier === 2 ? THRESHOLDS.keysForValues : 1)) return [];
  const offers: Offer[] = [];
  for (const feed of association.feeds) {
    for (const read of feed.holdsMany ? memberReaders(parent, feed) : [plainKey]) {
      for (const offer of offerOf(parent, association, feed.alone, index, read))
        if (offer.hitsDistinct >= least) offers.push(offer);
    }
  }
  if (offers.length < 2) return offers;
  // A key that one column shares with another, or with a row in the ORM's cache, is not looked up for it.
  const used = offers.filter((it) => it.hitsDistinct >= 0.7 * it.offeredDistinct && !it.feeds[0]?.holdsMany);
  const feeds = used.flatMap((it) => it.feeds);
  return feeds.length > 1 ? [...offers, ...offerOf(parent, association, feeds, index, plainKey)] : offers;
}

export const isSingleRow = ({ results, first }: Parent) => results.length === 1 && first.rows === 1;

/**
 * The offer of just the rows that were `asked` for, if another column picks out those very rows. So does the type of a
 * polymorphic reference, whatever its name, or the column that a condition in the loop tests.
 */
export function narrowed(offer: Offer, asked: ReadonlySet<Key>): Offer[] {
  const { parent, association, feeds, index } = offer;
  const [feed] = feeds;
  if (!feed || feed.holdsMany || feeds.length > 1) return [];
  const rows = parent.results.flatMap((result) =>
    Array.from({ length: rememberedRows(result) }, (_, row) => ({ result, row, key: plainKey(result, row, feed) })),
  );
  const [wanted, others] = [
    rows.filter(({ key }) => asked.has(key)),
    rows.filter(({ key }) => !asked.has(key) && !Number.isNaN(key)),
  ];
  for (let field = 0; field < parent.first.fields.length; field++) {
    const fields = [field];
    // A kind that fits is that of a row with the first key, and of no row that was passed over.
    const kindOf = (it: (typeof rows)[number]) => keyInRow(it.result, it.row, fields);
    const kinds = new Set(
      wanted
        .filter(({ key }) => key === wanted[0]?.key)
        .slice(0, MAX_KINDS)
        .map(kindOf),
    );
    const fitting = [...kinds].filter(
      (kind) =>
        !others.some((it) => kindOf(it) === kind) &&
        rows.some((it) => kindOf(it) !== kind) &&
        wanted.some((it) => it.key !== wanted[0]?.key && kindOf(it) === kind) &&
        new Set(wanted.filter((it) => kindOf(it) === kind).map(({ key }) => key)).size === asked.size,
    );
    if (fitting.length === 0) continue;
    const isBeside = Math.abs(field - (feed.fields[0] ?? 0)) === 1 && isText(parent.first.fields[field]?.typeOid ?? 0);
    const typed = isBeside && association.tier === 2 ? { ...association, polymorphic: true } : association;
    return fitting.flatMap((kind) =>
      offerOf(parent, typed, feeds, index, (result, row) =>
        keyInRow(result, row, fields) === kind ? plainKey(result, row, feed) : NO_KEY,
      ),
    );
  }
  return [];
}
