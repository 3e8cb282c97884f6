// What the cures of Drizzle and Kysely have in common. The app writes each query itself, so a cure changes that query.
import { type Cookbook, type Keyed, suggest } from '../cookbook.js';
import { SAME_VALUES } from './javascript.js';

/** Older versions of Drizzle, and all of Kysely, fail on an empty list. */
export const ifAnyKeys = (query: string) => `keys.length === 0 ? [] : await ${query}`;

/** `amongKeys` writes the code that takes the place of the key's test. */
export function builderRecipes(amongKeys: (rows: Keyed) => string) {
  const widened = (title: string, rows: Keyed, ...notes: string[]) =>
    suggest(title, [
      "// in place of the key's test in the loop's statement, which then runs once if there are any keys",
      amongKeys(rows),
      ...notes,
    ]);
  return {
    widen: (rows) =>
      widened('The same query, for all keys', rows, '// Select the key too, and group the rows by it in their order.'),
    insert: () =>
      suggest('One insert', ["// in the loop's insert, which then runs once if there are any rows", '.values(rows)']),
    update: (rows) => widened(`One update, ${SAME_VALUES}`, rows),
    delete: (rows) => widened('One delete', rows),
  } satisfies Partial<Cookbook>;
}
