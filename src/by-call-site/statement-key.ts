import { memoised } from '../executions/lists.js';
import { FOLDED } from '../sql/scanner.js';
import type { Shape } from '../sql/shape.js';

/** A shape's text with each list cut down to one item. */
export interface StatementKey {
  /** Equal for statements that differ only in their values and in the lengths of their lists. */
  readonly text: string;
  /** The length of the longest list of placeholders that the text spelt out, and 1 if it has none. */
  readonly listLength: number;
}

const SEPARATOR = /(, ?| or | union all | where | values | order by | group by | limit | as | and )/;
const JOINS_ITEMS = /^(?:, ?| or | union all )$/;

/**
 * The scanner folds lists of plain values already. This also folds `IN (LOWER($1), LOWER($2))`, lists of rows, and chains
 * of `OR`, by dropping each item that repeats the one before it.
 */
export const statementKeyOf = memoised(({ text, kind }: Shape): StatementKey => {
  let listLength = 1;
  /** The text within each pair of brackets, by the number that stands for it. */
  const inner = new Map<string, number>();

  function foldItems(list: string): string {
    const [first = '', ...rest] = list.split(SEPARATOR);
    let [folded, previous, length] = [first, first, 1];
    for (let at = 0; at < rest.length; at += 2) {
      const [separator = '', item = ''] = rest.slice(at, at + 2);
      const repeats = item === previous && JOINS_ITEMS.test(separator);
      length = repeats ? length + 1 : 1;
      // An INSERT's placeholders are the columns of one row, and no list.
      if (kind !== 'insert') listLength = Math.max(listLength, length);
      if (!repeats) folded += separator + item;
      previous = item;
    }
    return folded;
  }

  const open = [''];
  for (const piece of text
    .replaceAll(FOLDED, '')
    .toLowerCase()
    .replace(/\$\d+/g, '$')
    .split(/([()])/)) {
    if (piece === '(') open.push('');
    else if (piece === ')' && open.length > 1) {
      const folded = foldItems(open.pop() ?? '');
      if (!inner.has(folded)) inner.set(folded, inner.size);
      // An ORM may put a chain of OR in brackets only when it has several items.
      open[open.length - 1] += SEPARATOR.test(folded) ? `<${inner.get(folded)}>` : folded;
    } else open[open.length - 1] += piece;
  }
  const outermost = foldItems(open.join(''));
  const bracketed = [...inner].filter(([it]) => SEPARATOR.test(it)).map(([it, number]) => `<${number}>${it}`);
  return { text: [outermost, ...bracketed].join('\n'), listLength };
});
