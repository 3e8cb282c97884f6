import type { CureOption } from '../rules/cure.js';
import type { SourceLine } from '../rules/finding.js';
import type { Clauses, Conjunct } from './clauses.js';
import type { FindingFacts } from './finding-facts.js';
import type { NamingStyle } from './guessed-names.js';
import type { Entity, Hop } from './naming.js';
import { snake, wordsOf } from './words.js';

/** An association as one loop follows it. */
export interface Leg extends Hop {
  /** The order of the loop's rows, by attributes of the target, where the mapping does not give it. */
  readonly order: readonly { readonly field: string; readonly descending: boolean }[];
  /** True for a declared reference to or from a primary key, which a join can follow without losing a row. */
  readonly joinable: boolean;
  /** True if the loop's statement has conditions or an order that the cure does not restate. The loop must stay as it is. */
  readonly sifted?: boolean;
}

export type Path = readonly Leg[];

/** Associations that are to be loaded with the rows of one query. */
export interface Load {
  readonly root: Entity;
  /** That query, and where it ran. */
  readonly query: Clauses;
  readonly at: SourceLine | undefined;
  /** Its index in the finding's chain. */
  readonly step?: number;
  /** True if that query is itself run in a loop, which no preload can replace. */
  readonly repeated?: boolean;
  /** From the root. None is the start of another. */
  readonly paths: readonly Path[];
}

/** The rows that a loop reads or writes by one column. */
export interface Keyed {
  readonly entity: Entity;
  readonly column: string;
  readonly field: string;
}

export interface Suggestion extends Omit<CureOption, 'language'> {
  /** The cookbook's by default. */
  readonly language?: string;
  /** True for a setting of the whole app, which uses no name of the app's. */
  readonly setting?: boolean;
  /** True for a bulk write that runs all of the model's own code that the loop ran. */
  readonly keepsCallbacks?: boolean;
}

/**
 * One ORM's cures, each list with the best first. But for `always`, a recipe is asked only where the loop's statement has
 * nothing that the recipe's arguments leave out. Code adds to the app's own query, and so keeps what that has.
 */
export interface Cookbook {
  readonly language: string;
  readonly style: NamingStyle;
  readonly untested?: boolean;
  /** True if a hook learns an association only once the app uses it, so that one which it does not know may exist. */
  readonly mapsOnUse?: boolean;
  /** The summary for rows that are read again although the first query had all their columns. */
  readonly readAgain?: string;
  /** The recipes that differ where the app awaits the ORM. */
  readonly awaited?: Partial<Cookbook>;
  /** Where nothing tells whether the app awaits, those are given too, with this after their titles. */
  readonly ifAwaited?: string;
  /** Whether `preload` can keep a leg's `order`. */
  keepsOrder?(hop: Hop): boolean;
  /** True if every statement has an OFFSET, asked for or not. */
  readonly alwaysOffsets?: boolean;
  /** True if a bulk write can choose its rows by a key that only an association maps. */
  readonly writesByAssociation?: boolean;
  /** The column by which every query for a subclass tells its rows from the others of its table. */
  readonly discriminator?: string;
  /** Whether the ORM adds this condition to every query of the class, and so to the cure's too. */
  implies?(condition: Conjunct): boolean;
  /** Whether the library that reads this association applies its conditions to rows that are loaded already. */
  siftsLoaded?(hop: Hop): boolean;
  /** A sentence on how this ORM loads rows ahead under conditions, an order or a limit. */
  readonly narrowing?: string;
  /** Cures that leave the writing of statements to the ORM, and so hold whatever those say. They come first. */
  always?(finding: FindingFacts, loop: Clauses, hop: Hop | undefined): Suggestion[];
  /** A sentence on why the mapping causes the finding, if it does. */
  cause?(finding: FindingFacts, hop: Hop): string | undefined;
  preload(load: Load): Suggestion[];
  /** For a cartesian join: loads the paths by a query each. */
  split?(load: Load): Suggestion[];
  /** `load` has one path, which ends with what is counted. `rows` is absent for a many-to-many. */
  tally(kind: 'count' | 'exists', load: Load | undefined, rows: Keyed | undefined): Suggestion[];
  /** For rows that are read again: `missing` are the attributes that the first query left out. */
  reload?(load: Load, missing: readonly string[]): Suggestion[];
  fetch(rows: Keyed): Suggestion;
  /** For a query builder: makes the loop's own query ask for all keys, which keeps its conditions and its order. */
  widen?(rows: Keyed): Suggestion;
  /** The JavaScript that reads the key of a `row` that `fetch` gave. A DataLoader needs it. */
  keyOfRow?(rows: Keyed): string | undefined;
  /** Reads `key`, the owner's attribute, in place of the target's `targetKey`. */
  keyAttribute?(hop: Hop, key: string, targetKey: string): Suggestion | undefined;
  insert?(entity: Entity): Suggestion;
  /** For a loop that gave every row the same values. */
  update?(rows: Keyed, fields: readonly string[]): Suggestion;
  /** For one that gave each row its own, by primary key. */
  updateEach?(entity: Entity, fields: readonly string[]): Suggestion;
  delete?(rows: Keyed): Suggestion;
}

/** Without `at`, the code takes the place of the loop. With it, even unknown, it goes elsewhere. */
export const suggest = (title: string, lines: string | readonly string[], ...at: [SourceLine?]): Suggestion => ({
  title,
  code: [lines].flat().join('\n'),
  ...(at.length > 0 && { at: at[0] }),
});

/** A variable for one instance, in the style of Python and Ruby or of the others. */
export const instanceOf = ({ type }: Entity, style = snake) => style(wordsOf(type.split(/\.|::|\\/).at(-1) ?? type));

/** All that the names and the shape of a path depend on. */
export type Outline = readonly Pick<Leg, 'name' | 'many'>[];

export const dotted = (path: Outline, separator = '.') => path.map(({ name }) => name).join(separator);

export const lastOf = ({ paths }: Load) => paths[0]?.at(-1) as Leg;

/** What the loop must read for a preload to be used, such as `book.author, book.tags`. */
export function readings({ paths }: Load, style = snake, many = ''): string {
  const legs = paths.flat().filter(({ sifted }) => !sifted);
  return [...new Set(legs.map((leg) => `${instanceOf(leg.owner, style)}.${leg.name}${leg.many ? many : ''}`))].join(
    ', ',
  );
}

/** The same as a comment, which starts with `mark`, if there is anything to say. */
export function readingComment(load: Load, mark: string, style = snake): string[] {
  const reads = readings(load, style);
  return reads ? [`${mark} in the loop, read ${reads}`] : [];
}

export interface Branch {
  readonly leg: Leg;
  readonly branches: readonly Branch[];
}

/** The paths with their common starts joined. */
export function treeOf(paths: readonly Path[]): Branch[] {
  const firsts = new Map(paths.flatMap(([leg]) => (leg ? [[leg.name, leg] as const] : [])));
  return [...firsts].map(([name, leg]) => ({
    leg,
    branches: treeOf(paths.filter(([first]) => first?.name === name).map((path) => path.slice(1))),
  }));
}

/** Whether joining all the paths would multiply one collection's rows by another's. */
export const multiplies = (paths: readonly Outline[]) =>
  new Set(
    paths
      .filter((path) => path.some(({ many }) => many))
      .map((path) => dotted(path.slice(0, path.findLastIndex(({ many }) => many) + 1))),
  ).size > 1;

/** Whether a join can load the path and leave the query's rows as they are. */
export const canJoin = ({ query }: Load, path: Path) =>
  path.every(({ joinable, many }) => joinable && !many) &&
  !query.locks &&
  !query.reshaped &&
  // Without an order, another plan would give another page.
  (!query.limited || query.order.length > 0);

/** The condition of soft deletion, as Eloquent, GORM, Sequelize and TypeORM write it. */
export const isNotDeleted = ({ test, column = '' }: Conjunct) =>
  test === 'is-null' && /^deleted_?(?:at|date)$/i.test(column);
