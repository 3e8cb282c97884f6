// Guesses what columns and tables refer to from their names, for schemas that declare no foreign keys.
import type { Catalog } from '../catalog/catalog.js';
import type { TableName } from '../catalog/table.js';
import { pushTo } from '../executions/lists.js';
import { TextCache } from '../sql/text-cache.js';
import { singularOf } from './nouns.js';

/** What the name of a column or table suggests. */
export interface Name {
  readonly words: readonly string[];
  /** The words in lower case, each after an underscore. */
  readonly spelt: string;
  /** The last two letters, for a quick comparison. */
  readonly ending: string;
  /** What a table of this name would hold: `shop_order_items` gives `shoporderitem`, `orderitem` and `item`. */
  readonly nouns: readonly string[];
  /** What a column of this name would refer to: `main_author_id` gives `mainauthor` and `author`. */
  readonly referents: readonly string[];
  /** True for a name such as `owner_id`. */
  readonly isReference: boolean;
  /** True for a reference to a person by their role, such as `created_by`. */
  readonly isRole: boolean;
  /** True for a name such as `parent_id`. */
  readonly isParent: boolean;
  /** True for a name such as `lock_version`. */
  readonly isCounter: boolean;
  /** True for a name such as `target`, which says that a number refers to something but not to what. */
  readonly isPointer: boolean;
  /** True for a table of people or organisations, which roles refer to. */
  readonly isActor: boolean;
  /** For an audit table such as `users_history`, `users_aud` or `shop_historicaluser`: the table that it records. */
  readonly audited: string | undefined;
  /** `owner`, for `owner_type`. */
  readonly kindOf: string | undefined;
}

const KEY_WORDS = new Set(['id', 'uuid', 'guid', 'fk', 'key', 'ref', 'pk', 'ids']);
const POINTERS = new Set(
  'ref reference fk target subject object entity item record resource owner ancestor descendant'.split(' '),
);
const COUNTERS = new Set(['version', 'count', 'counter', 'position', 'sequence', 'rank', 'depth', 'total']);
const KIND = /^_(.+)_(?:type|kind|class|model|table)(?:_id|_name)?$/;
const AUDIT = /_?(?:history|histories|hist|aud|audits?|versions?|revisions?|log)$|historical_?/i;

/** Equal for a noun's singular and plural. Its last vowel is cut too, so that `autor` and `autores` meet. */
const root = (word = '') =>
  singularOf(word)
    .replace(/(?:ie|y)$/, 'i')
    .replace(/(?<=..)[es]+$/, '');

const rootsOf = (words: string) => new Set(words.split(/\s+/).map(root));
const ROLES = rootsOf(`author owner creator editor manager assignee reporter reviewer approver sender recipient receiver
  buyer seller follower followee supervisor moderator uploader requester poster publisher submitter subscriber
  watcher inviter invitee updater modifier actor uid by`);
const ACTORS = rootsOf('user account person member employee staff author customer contact team organization');

/** Each ending of a name as one noun: `shop_order_items` gives `shoporderitem`, `orderitem` and `item`. */
function endings(words: readonly string[]): string[] {
  const last = root(words.at(-1));
  return words.map((_, from) => words.slice(from, -1).join('') + last);
}

/** What is left of a column's name without the key's name or a word such as `id`, at either end. */
function stemOf(column: readonly string[], key: readonly string[] = ['id']): readonly string[] {
  const words = column.length > 1 && KEY_WORDS.has(column[0] ?? '') ? column.slice(1) : column;
  if (words.length > key.length && words.slice(-key.length).join() === key.join()) return words.slice(0, -key.length);
  if (words.length > 1) return KEY_WORDS.has(words.at(-1) ?? '') ? words.slice(0, -1) : words;
  // An unquoted `authorId` arrives as one word.
  return words.map((word) => word.replace(/(?<=...)id$/, ''));
}

const names = new TextCache<Name>();

export function nameOf(text: string): Name {
  let name = names.get(text);
  if (name) return name;
  const parted = text.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase();
  const words = parted.split(/[^\p{L}\d]+/u).filter(Boolean);
  const [last, stem, spelt] = [words.at(-1) ?? '', stemOf(words), `_${words.join('_')}`];
  const isReference =
    words.length === 1
      ? /^.id$|...id$/.test(last)
      : KEY_WORDS.has(last) || KEY_WORDS.has(words[0] ?? '') || last === 'by';
  // biome-ignore format: a few lines read better than thirteen
  name = {
    words, spelt, ending: text.slice(-2).toLowerCase(), nouns: endings(words), referents: endings(stem), isReference,
    isRole: isReference && ROLES.has(root(stem.at(-1))), isParent: stem[0] === 'parent', isPointer: POINTERS.has(parted),
    isCounter: COUNTERS.has(last) && !/^(?:fk|id)_/.test(text), isActor: ACTORS.has(root(last)),
    audited: AUDIT.test(text) ? text.replace(AUDIT, '') : undefined, kindOf: KIND.exec(spelt)?.[1],
  };
  names.set(text, name);
  return name;
}

/**
 * A table's name, allowing for join tables: `auth_user` holds users, but `team_users` has a `user_id` and so only
 * refers to them. `references` are the table's columns other than its unique keys.
 */
export function tableNameOf(table: string, references: readonly string[]): Name {
  const name = nameOf(table);
  const noun = name.nouns.at(-1);
  const isToNoun = (column: string) => (column === 'uid' ? name.isActor : nameOf(column).referents[0] === noun);
  const links = name.words.length > 1 && references.some((it) => nameOf(it).isReference && isToNoun(it));
  return links ? { ...name, nouns: name.nouns.slice(0, -1), isActor: false } : name;
}

/** Whether a column is named after a table, as `main_author_id`, `authorId` and `author` are after `shop_authors`. */
export function namesTable(column: Name, { nouns }: Name, key: Name): boolean {
  const endsInKey = key.spelt !== '_id' && column.spelt.endsWith(key.spelt);
  const referents = endsInKey ? endings(stemOf(column.words, key.words)) : column.referents;
  return referents.some((noun) => nouns.includes(noun));
}

/** Whether a column says what kind of row a polymorphic reference is to, as `owner_type` does for `owner_id`. */
export function namesKindOf(column: string, reference: string): boolean {
  const { kindOf } = nameOf(column);
  if (kindOf === undefined || column === reference) return false;
  return kindOf === stemOf(nameOf(reference).words).join('_') || (/content$/.test(kindOf) && /object/i.test(reference));
}

const indexes = new WeakMap<Catalog, { readonly version: number; readonly byNoun: Map<string, TableName[]> }>();

/** The tables that a column such as `customer_id` is named after, by the longest ending of its name that fits any. */
export function tablesNamedBy({ isReference, referents }: Name, catalog: Catalog): readonly TableName[] {
  if (!isReference) return [];
  let index = indexes.get(catalog);
  if (index?.version !== catalog.version) {
    index = { version: catalog.version, byNoun: new Map() };
    for (const table of catalog.names()) for (const noun of nameOf(table.name).nouns) pushTo(index.byNoun, noun, table);
    indexes.set(catalog, index);
  }
  const { byNoun } = index;
  return byNoun.get(referents.find((noun) => byNoun.has(noun)) ?? '') ?? [];
}
