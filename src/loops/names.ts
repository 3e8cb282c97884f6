import type { Catalog } from '../catalog/catalog.js';
import type { TableName } from '../catalog/table.js';
import { pushTo } from '../executions/lists.js';
import { TextCache } from '../sql/text-cache.js';

const KEY_WORDS = new Set(['id', 'uuid', 'guid', 'fk', 'key', 'ref', 'pk', 'ids']);
const COUNTERS = new Set(['version', 'count', 'counter', 'position', 'sequence', 'rank', 'depth', 'total']);
const KIND = /^(.+)_(?:type|kind|class|model|table)(?:_id|_name)?$/;
const IRREGULAR: Readonly<Record<string, string>> = { people: 'person', children: 'child', men: 'man', women: 'woman' };

/** The same few names are read for every pair of statements. */
function memoised<Value>(read: (name: string) => Value): (name: string) => Value {
  const known = new TextCache<Value>();
  return (name) => {
    let value = known.get(name);
    if (value === undefined) {
      value = read(name);
      known.set(name, value);
    }
    return value;
  };
}

const wordsOf = memoised((name): readonly string[] =>
  name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean),
);

/** Equal for a noun's singular and plural. It need not be a word: `status` and `statuses` both give `statu`. */
const root = memoised((word) =>
  (Object.hasOwn(IRREGULAR, word) ? (IRREGULAR[word] ?? word) : word)
    .replace(/(?:ies|ie|y)$/, 'i')
    .replace(/(?<=..)[es]+$/, ''),
);

/** Each ending of a name as one noun: `shop_order_items` gives `shoporderitem`, `orderitem` and `item`. */
function endings(words: readonly string[]): string[] {
  const last = root(words.at(-1) ?? '');
  return words.map((_, from) => words.slice(from, -1).join('') + last);
}

/** What is left of a column's name without the key's name or a word such as `id`, at either end. */
function stemOf(column: string, key: string): readonly string[] {
  let words = wordsOf(column);
  const keyWords = wordsOf(key);
  if (words.length > 1 && KEY_WORDS.has(words[0] ?? '')) words = words.slice(1);
  if (words.length > keyWords.length && words.slice(-keyWords.length).join() === keyWords.join()) {
    return words.slice(0, -keyWords.length);
  }
  if (words.length > 1) return KEY_WORDS.has(words.at(-1) ?? '') ? words.slice(0, -1) : words;
  // An unquoted `authorId` arrives as one word.
  return words.map((word) => word.replace(/(?<=...)id$/, ''));
}

const nounsOf = memoised((table) => endings(wordsOf(table)));
const referentsOf = memoised((column) => endings(stemOf(column, 'id')));

/** Whether a column is named after a table, as `main_author_id`, `authorId` and `author` are after `shop_authors`. */
export function namesTable(column: string, table: string, key: string): boolean {
  const nouns = nounsOf(table);
  return (key === 'id' ? referentsOf(column) : endings(stemOf(column, key))).some((noun) => nouns.includes(noun));
}

/** Whether a column counts or ranks its own row, as `lock_version` does, whichever table it sounds like. */
export const namesCounter = (column: string) =>
  COUNTERS.has(wordsOf(column).at(-1) ?? '') && !/^(?:fk|id)_/.test(column);

/** Whether a column ends in a key's name, as `owner_email` does in `email`. Nearly everything ends in `id`. */
export function namesKey(column: string, key: string): boolean {
  const name = wordsOf(key).join('_');
  return name !== 'id' && `_${wordsOf(column).join('_')}`.endsWith(`_${name}`);
}

const kindStemOf = memoised((column) => KIND.exec(wordsOf(column).join('_'))?.[1] ?? '');

/** Whether a column says what kind of row a polymorphic reference is to, as `owner_type` does for `owner_id`. */
export function namesKindOf(column: string, reference: string): boolean {
  const stem = kindStemOf(column);
  if (stem === '' || column === reference) return false;
  return stem === stemOf(reference, 'id').join('_') || (/content$/.test(stem) && /object/i.test(reference));
}

const rootsOf = (words: string) => new Set(words.split(/\s+/).map(root));
const ROLES = rootsOf(`author owner creator editor manager assignee reporter reviewer approver sender recipient receiver
  buyer seller follower followee supervisor moderator uploader requester by`);
const ACTORS = rootsOf('user account person member employee staff author customer contact team organization');

/** Whether a column is named after what someone is to the row, as `owner_id` and `created_by` are. */
export function namesRole(column: string): boolean {
  return looksLikeReference(column) && ROLES.has(root(stemOf(column, 'id').at(-1) ?? ''));
}

/** Whether a table is named like those that such columns refer to. */
export const namesActors = (table: string) => ACTORS.has(root(wordsOf(table).at(-1) ?? ''));

/** The table whose past an audit table holds, as `users_history`, `users_aud` and `shop_historicaluser` do. */
export const auditedBy = memoised((table) => {
  const name = table.replace(/_?(?:history|histories|hist|aud|audits?|versions?|revisions?|log)$|historical_?/i, '');
  return name === table ? '' : name;
});

export function namesParent(column: string): boolean {
  return stemOf(column, 'id')[0] === 'parent';
}

/** Whether a column's name says that it refers to something, as `owner_id` does. */
export const looksLikeReference = memoised((column) => {
  const words = wordsOf(column);
  const last = words.at(-1) ?? '';
  if (words.length === 1) return /...id$/.test(last);
  return KEY_WORDS.has(last) || KEY_WORDS.has(words[0] ?? '') || last === 'by';
});

const indexes = new WeakMap<Catalog, { readonly version: number; readonly byNoun: Map<string, TableName[]> }>();

/** The tables that a column such as `customer_id` is named after, by the longest ending of its name that fits any. */
export function tablesNamedBy(column: string, catalog: Catalog): readonly TableName[] {
  if (!looksLikeReference(column)) return [];
  let index = indexes.get(catalog);
  if (index?.version !== catalog.version) {
    index = { version: catalog.version, byNoun: new Map() };
    for (const table of catalog.names()) {
      for (const noun of nounsOf(table.name)) pushTo(index.byNoun, noun, table);
    }
    indexes.set(catalog, index);
  }
  const { byNoun } = index;
  return byNoun.get(referentsOf(column).find((noun) => byNoun.has(noun)) ?? '') ?? [];
}
