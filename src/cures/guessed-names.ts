import type { Columns } from '../rules/finding.js';
import type { FindingFacts, Stage } from './finding-facts.js';
import type { Entity, Hop, Naming } from './naming.js';
import { camel, pascal, plural, singular, snake, type Words, wordsOf } from './words.js';

/** How an ORM's users name things. */
export interface NamingStyle {
  readonly field: (words: Words) => string;
  /** True if an attribute always has the name of its column. `field` then spells only associations. */
  readonly columnsAreFields?: boolean;
  /** Whether tables carry a prefix that their classes lack, as Django's carry the app's name. */
  readonly prefixed?: boolean;
  /** What follows the name of its element in a to-many association, where that is no plural. */
  readonly manySuffix?: string;
}

export const CAMEL: NamingStyle = { field: camel };
export const SNAKE: NamingStyle = { field: snake };

/** A column's own name as its attribute, if that can be pasted into code. */
export const asField = (column: string): string | undefined => (/^[a-z_]\w*$/i.test(column) ? column : undefined);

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

/** Names made from those of tables and columns, and from what the ORM said in a comment. */
export class GuessedNames implements Naming {
  readonly mapped = false;

  /** The first word of every table's name, if it is the app's. */
  private readonly prefix: string | undefined;

  constructor(
    private readonly style: NamingStyle,
    private readonly finding: FindingFacts,
  ) {
    const linked = finding.links.flatMap(({ from, to }) => [...from, to]);
    const names = [finding, ...linked].map(({ table }) => wordsOf(table));
    const shared = names.every((words) => words.length > 1 && words[0] === names[0]?.[0]);
    this.prefix = style.prefixed && shared ? names[0]?.[0] : undefined;
  }

  entity({ table }: Pick<Stage, 'table'>, told?: string): Entity {
    const field = this.style.columnsAreFields ? asField : (column: string) => this.style.field(wordsOf(column));
    return { type: told ?? pascal(this.wordsFor(table)), table, tables: [table], guessed: !told, eager: [], field };
  }

  hops(_parent: Stage, from: Columns, to: Columns, child: Stage, many: boolean): Hop[] {
    const { style, finding } = this;
    const isLast = child === finding.chain.at(-1) && from === finding.links[0]?.from[0];
    const told = declared(isLast ? finding.association : undefined);
    const words = this.wordsFor(child.table);
    const collection = many ? collectionOf(from, to, child.table) : undefined;
    const suffix = many && !collection ? style.manySuffix : undefined;
    const one = from.key === 'primary' ? words : roleOf(from, to, words);
    const name = told.field ?? (suffix ? words.join('') : style.field(many ? (collection ?? plural(words)) : one));
    return [
      {
        name: name + (suffix ?? ''),
        queryName: name,
        owner: this.entity(from, told.owner),
        target: this.entity(child, told.entity),
        guessed: !told.field,
        many,
        keyColumns: to.columns,
        through: child.table !== to.table,
      },
    ];
  }

  private wordsFor(table: string): Words {
    const words = wordsOf(table);
    return singular(words.length > 1 && words[0] === this.prefix ? words.slice(1) : words);
  }
}
