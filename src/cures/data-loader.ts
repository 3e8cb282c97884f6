// The cure for a GraphQL resolver that is called once for each parent. It has no loop that a query could be moved out of.
import { type Cookbook, instanceOf, type Keyed, type Suggestion, suggest } from './cookbook.js';
import { camel, pascal, wordsOf } from './words.js';

export const IN_RESOLVER =
  'This resolver runs once for each parent. A DataLoader collects their keys, and fetches the rows in one query.';

/** Keys are compared as text, as a driver gives a bigint as a string and an integer as a number. */
export function dataLoader(book: Cookbook, rows: Keyed, many: boolean): Suggestion | undefined {
  const keyOfRow = book.keyOfRow?.(rows);
  if (!keyOfRow) return undefined;
  const name = `${instanceOf(rows.entity, camel)}By${pascal(wordsOf(rows.column))}`;
  const matches = `(row) => String(${keyOfRow}) === String(key)`;
  return suggest('A DataLoader', [
    '// in the context, made anew for each request so that no user gets rows that were loaded for another',
    `context.${name} = new DataLoader(async (keys) => {`,
    `  ${book.fetch(rows).code}`,
    `  return keys.map((key) => ${many ? `rows.filter(${matches})` : `rows.find(${matches}) ?? null`});`,
    '});',
    '// in the resolver',
    `return key == null ? ${many ? '[]' : 'null'} : context.${name}.load(key);`,
  ]);
}
