import { scanSync } from 'libpg-query';
import type { Columns } from '../rules/finding.js';
import { quote } from '../sql/quote.js';
import type { Subject } from './subject.js';
import { camel, pascal, plural, singular, snake, type Words, wordsOf } from './words.js';

/** How an ORM's users name things. */
export interface NamingStyle {
  readonly field: (words: Words) => string;
  readonly variable: (words: Words) => string;
  /** Whether tables carry a prefix that their classes lack, as Django's carry the app's name. */
  readonly prefixed?: boolean;
  /** The name of a to-many association, from the singular of its element. */
  readonly many?: (words: Words) => string;
}

/** One end of an association. */
export interface End {
  /** Real, and quoted for SQL where they need it. */
  readonly table: string;
  readonly columns: readonly string[];
  readonly column: string;
  /** Real, as a double-quoted string for code. */
  readonly columnStrings: readonly string[];
  readonly columnString: string;
  /** Guessed: the class, a variable for one and for several, and the key's field. */
  readonly type: string;
  readonly one: string;
  readonly many: string;
  readonly field: string;
  readonly key: Columns['key'];
}

/** What recipes are filled with. `parent` was read first; `child` is what the wasteful statement reads or writes. */
export interface Names {
  readonly parent: End;
  readonly child: End;
  /** The parent's field that leads to the child. */
  readonly association: string;
  /** The same for every link and every column that fed it, each with the table that it leads to. */
  readonly associations: readonly { readonly name: string; readonly from: End; readonly to: End }[];
  /** The child's field that leads back. */
  readonly inverse: string;
  readonly toMany: boolean;
  /** Whether the child is reached through another table, as in a many-to-many. */
  readonly through: boolean;
}

const TO_MANY = new Set(['collection', 'count', 'exists', 'cartesian', 'insert', 'update', 'delete']);

function identifier(name: string): string {
  const keyword = /^[a-z_][a-z0-9_]*$/.test(name) ? scanSync(name).tokens[0]?.keywordName : 'RESERVED_KEYWORD';
  const reserved = keyword === 'RESERVED_KEYWORD' || keyword === 'TYPE_FUNC_NAME_KEYWORD';
  return reserved ? quote(name) : name;
}

/** `author` from `author_id`, `customer` from `customer_code` referring to `code`; else the target's own name. */
function roleOf(referring: Columns, target: Columns, targetWords: Words): Words {
  const [column = '', referred = ''] = [referring.columns.at(-1), target.columns.at(-1)];
  const [words, suffix] = [wordsOf(column), wordsOf(referred)];
  if (referring.columns.length !== 1 || column === referred) return targetWords;
  if (words.length > suffix.length && snake(words.slice(-suffix.length)) === snake(suffix))
    return words.slice(0, -suffix.length);
  return words.length > 1 && ['id', 'uuid', 'key', 'code', 'ref', 'fk'].includes(words.at(-1) ?? '')
    ? words.slice(0, -1)
    : targetWords;
}

/** A collection's name where the schema shows it: `tags` from `book_tags`, `watchers` from `task_watchers_user`. */
function collectionOf(source: Columns, target: Columns, element: string): Words | undefined {
  if (target.table === element) {
    return source.table === element && wordsOf(target.columns.at(-1) ?? '')[0] === 'parent' ? ['children'] : undefined;
  }
  const [owner, link, tail] = [wordsOf(source.table), wordsOf(target.table), wordsOf(element)];
  const rest = link.slice(owner.length);
  if (rest.length === 0 || snake(singular(link.slice(0, owner.length))) !== snake(singular(owner))) return undefined;
  const named = rest.length > tail.length && snake(rest.slice(-tail.length)) === snake(tail);
  return plural(singular(named ? rest.slice(0, -tail.length) : rest));
}

/** From `shop.Order.items` or `shop.Author`. */
function declared(association = ''): { owner?: string; field?: string; entity?: string } {
  const [last, before] = association
    .split(/[.$]/)
    .filter((part) => /^\w+$/.test(part))
    .reverse();
  return last && /^[a-z]/.test(last) && before ? { owner: before, field: last } : { entity: last };
}

export function namesFor({ table, links, form, traits, association }: Subject, style: NamingStyle): Names {
  const unknown = (name: string): Columns => ({ schema: 'public', table: name, columns: ['id'], key: 'unknown' });
  const to = links[0]?.to ?? unknown(table);
  const from = links[0]?.from[0] ?? unknown(form === 'cartesian' ? table : 'parents');
  const prefix = wordsOf(to.table)[0];
  const entity = (name: string) => {
    const words = wordsOf(name);
    const shared = [from.table, to.table].every((other) => wordsOf(other).length > 1 && wordsOf(other)[0] === prefix);
    return singular(
      style.prefixed && words.length > 1 && words[0] === prefix && (shared || !links[0]?.from[0])
        ? words.slice(1)
        : words,
    );
  };
  const end = (side: Columns, type?: string, mapped = side.table): End => {
    const names = side.columns.length > 0 ? side.columns : ['id'];
    const [columns, columnStrings] = [names.map(identifier), names.map((name) => JSON.stringify(name))];
    const words = type ? wordsOf(type) : entity(mapped);
    return {
      table: (side.schema && side.schema !== 'public' ? `${identifier(side.schema)}.` : '') + identifier(side.table),
      columns,
      column: columns.at(-1) ?? '',
      columnStrings,
      columnString: columnStrings.at(-1) ?? '',
      key: side.key,
      type: type ?? pascal(words),
      one: style.variable(words),
      many: style.variable(plural(words)),
      field: style.field(wordsOf(names.at(-1) ?? '')),
    };
  };

  const inverse = traits.includes('inverse-one-to-one');
  const toMany = !inverse && TO_MANY.has(form);
  const fieldFor = (source: Columns, target: Columns, mapped: string) => {
    const words = entity(mapped);
    const collection = toMany && collectionOf(source, target, mapped);
    if (collection) return style.field(collection);
    if (toMany) return style.many?.(words) ?? style.field(plural(words));
    return style.field(inverse ? words : roleOf(source, target, words));
  };
  const { owner, field, entity: loaded } = declared(association);
  // A many-to-many loop compares the join table's column, and loads the finding's table.
  const mappedBy = (target: Columns) => (form === 'collection' || form === 'to-one' ? table : target.table);
  const [parent, child] = [end(from, owner), end(to, loaded, mappedBy(to))];
  const all = links.flatMap((link) =>
    link.from.map((source) => ({
      name: fieldFor(source, link.to, mappedBy(link.to)),
      from: end(source),
      to: end(link.to, undefined, mappedBy(link.to)),
    })),
  );
  const first = { name: field ?? fieldFor(from, to, mappedBy(to)), from: parent, to: child };
  const others = all
    .slice(1)
    .filter(({ name }, at) => name !== first.name && all.findIndex((other) => other.name === name) === at + 1);
  return {
    parent,
    child,
    association: first.name,
    associations: [first, ...others],
    inverse: style.field(roleOf(to, from, entity(from.table))),
    toMany,
    through: mappedBy(to) !== to.table,
  };
}

export const CAMEL: NamingStyle = { field: camel, variable: camel };
export const SNAKE: NamingStyle = { field: snake, variable: snake };
