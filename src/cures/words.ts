// English and the naming styles of code, for guessing what an app calls a table or column.
import { pluralOf, singularOf } from '../parent/nouns.js';

export type Words = readonly string[];

/** `order_items`, `OrderItems` and `orderItems` all give order, items. Only letters and digits survive. */
export function wordsOf(name: string): string[] {
  const words = name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/[\p{L}\d]+/gu) ?? ['item'];
  return /^\d/.test(words[0] ?? '') ? ['t', ...words] : words;
}

const lastWord = (change: (word: string) => string) => (words: Words) => [
  ...words.slice(0, -1),
  change(words.at(-1) ?? ''),
];

export const singular = lastWord(singularOf);
export const plural = lastWord(pluralOf);

export const capital = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);
export const snake = (words: Words) => words.join('_');
export const pascal = (words: Words) => words.map(capital).join('');
export const camel = ([first = '', ...rest]: Words) => first + pascal(rest);
