// English and the naming styles of code, for guessing what an app calls a table or column.

export type Words = readonly string[];

/** `order_items`, `OrderItems` and `orderItems` all give order, items. Only letters and digits survive. */
export function wordsOf(name: string): string[] {
  const words = name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/[\p{L}\d]+/gu) ?? ['item'];
  return /^\d/.test(words[0] ?? '') ? ['t', ...words] : words;
}

const IRREGULAR = Object.entries({
  people: 'person',
  children: 'child',
  series: 'series',
  news: 'news',
  shelves: 'shelf',
});

/** Their plurals only add an s, but look like another kind of word: `menus` like `status`, and `caches` like `batches`. */
const PLAIN = new Set(
  `api bureau cache calorie cookie cpu emoji gpu guru kpi menu movie niche poi selfie sku taxi tranche uri wiki
   zombie`.split(/\s+/),
);

const lastWord = (change: (word: string) => string) => (words: Words) => [
  ...words.slice(0, -1),
  change(words.at(-1) ?? ''),
];

export const singular = lastWord((word) => {
  const irregular = IRREGULAR.find(([many]) => many === word);
  if (irregular) return irregular[1];
  if (word.endsWith('s') && PLAIN.has(word.slice(0, -1))) return word.slice(0, -1);
  if (/(?:ss|[^aeiou]us|x|ch|sh|alias)es$/.test(word)) return word.slice(0, -2);
  if (/..ies$/.test(word)) return `${word.slice(0, -3)}y`;
  return /[^sui]s$/.test(word) && word !== 'alias' ? word.slice(0, -1) : word;
});

export const plural = lastWord((word) => {
  const irregular = IRREGULAR.find(([, one]) => one === word);
  if (irregular) return irregular[0];
  if (/(?:s|x|ch|sh)$/.test(word)) return `${word}es`;
  return /[^aeiou]y$/.test(word) ? `${word.slice(0, -1)}ies` : `${word}s`;
});

export const capital = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);
export const snake = (words: Words) => words.join('_');
export const pascal = (words: Words) => words.map(capital).join('');
export const camel = ([first = '', ...rest]: Words) => first + pascal(rest);
