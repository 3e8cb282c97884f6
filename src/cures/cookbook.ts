import type { Form, Trait } from '../rules/finding.js';
import type { Names, NamingStyle } from './names.js';

export interface Suggestion {
  readonly title: string;
  readonly code: string;
  /** The cookbook's by default. */
  readonly language?: string;
}

/** Gives nothing where it does not apply. */
export type Recipe = (names: Names) => Suggestion | undefined;

/** One ORM's cures, the best first. */
export interface Cookbook {
  readonly language: string;
  readonly style: NamingStyle;
  readonly forms: Readonly<Record<Form, readonly Recipe[]>>;
  /** Ways to send a loop's writes together as they are, which hold for any conditions. */
  readonly batching?: Readonly<Record<'insert' | 'update' | 'delete', readonly Recipe[]>>;
  /** Where the ORM has more to say than the summary that all share. One sentence. */
  readonly summaries?: Readonly<Partial<Record<Form, string>>>;
  /** What a trait adds: a sentence, and recipes that go before the form's, or `instead` of them. */
  readonly traits?: Readonly<
    Partial<
      Record<Trait, { readonly summary?: string; readonly recipes: readonly Recipe[]; readonly instead?: boolean }>
    >
  >;
}

export const recipe =
  (title: string, lines: (names: Names) => string | readonly string[], language?: string) =>
  (names: Names): Suggestion => ({ title, code: [lines(names)].flat().join('\n'), language });

/** Something for each association. */
export const each = ({ associations }: Names, text: (name: string) => string, separator = ', ') =>
  associations.map(({ name }) => text(name)).join(separator);
