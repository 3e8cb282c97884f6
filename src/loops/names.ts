import type { Catalog } from '../catalog/catalog.js';
import type { Table } from '../catalog/table.js';
import { pushTo } from '../executions/lists.js';

const KEY_WORDS = new Set(['id', 'uuid', 'guid', 'fk', 'key', 'ref', 'pk']);
const IRREGULAR: Readonly<Record<string, string>> = { people: 'person', children: 'child', men: 'man', women: 'woman' };

function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean);
}

/** Equal for a noun's singular and plural. It need not be a word: `status` and `statuses` both give `statu`. */
function root(word: string): string {
  return (Object.hasOwn(IRREGULAR, word) ? (IRREGULAR[word] ?? word) : word)
    .replace(/(?:ies|ie|y)$/, 'i')
    .replace(/(?<=..)[es]+$/, '');
}

/** Each ending of a name as one noun: `shop_order_items` gives `shoporderitem`, `orderitem` and `item`. */
function endings(words: readonly string[]): string[] {
  const last = root(words.at(-1) ?? '');
  return words.map((_, from) => words.slice(from, -1).join('') + last);
}

/** What is left of a column's name without the key's name or a word such as `id`, at either end. */
function stemOf(column: string, key: string): string[] {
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

/** Whether a column is named after a table, as `main_author_id`, `authorId` and `author` are after `shop_authors`. */
export function namesTable(column: string, table: string, key: string): boolean {
  const nouns = endings(wordsOf(table));
  return endings(stemOf(column, key)).some((noun) => nouns.includes(noun));
}

/** Whether a column ends in a key's name, as `owner_email` does in `email`. Nearly everything ends in `id`. */
export function namesKey(column: string, key: string): boolean {
  const name = wordsOf(key).join('_');
  return name !== 'id' && `_${wordsOf(column).join('_')}`.endsWith(`_${name}`);
}

/** Whether a column says what kind of row a polymorphic reference is to, as `owner_type` does for `owner_id`. */
export function namesKindOf(column: string, reference: string): boolean {
  const stem = stemOf(reference, 'id').join('_');
  const name = wordsOf(column).join('_');
  return name === `${stem}_type` || (stem === 'object' && name === 'content_type_id');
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

export function namesParent(column: string): boolean {
  return stemOf(column, 'id')[0] === 'parent';
}

/** Whether a column's name says that it refers to something, as `owner_id` does. */
export function looksLikeReference(column: string): boolean {
  const words = wordsOf(column);
  const last = words.at(-1) ?? '';
  if (words.length === 1) return /...id$/.test(last);
  return KEY_WORDS.has(last) || KEY_WORDS.has(words[0] ?? '') || last === 'by';
}

const indexes = new WeakMap<Catalog, { readonly version: number; readonly byNoun: Map<string, Table[]> }>();

/** The tables that a column such as `customer_id` is named after, by the longest ending of its name that fits any. */
export function tablesNamedBy(column: string, catalog: Catalog): readonly Table[] {
  if (!looksLikeReference(column)) return [];
  let index = indexes.get(catalog);
  if (index?.version !== catalog.version) {
    index = { version: catalog.version, byNoun: new Map() };
    for (const table of catalog.tables()) {
      for (const noun of endings(wordsOf(table.name))) pushTo(index.byNoun, noun, table);
    }
    indexes.set(catalog, index);
  }
  const { byNoun } = index;
  return byNoun.get(endings(stemOf(column, 'id')).find((noun) => byNoun.has(noun)) ?? '') ?? [];
}
