// An app that puts a value in double quotes, or in none, makes an identifier of it. Postgres then refuses the statement,
// and that tells which texts to distrust.
import type { Shape } from '../sql/shape.js';

const WITHHELD = '"?"';

const TOKEN = /"(?:""|[^"])*"?|[\p{L}_][\p{L}\d_$]*|\$\d+|::|[<>=!~*]+|\S/gu;
const BEFORE_VALUE = /^(?:[<>=!]+|!?~+\*?|i?like|between|then|else)$/i;
const OPENS_VALUES = /^(?:values|in)$/i;
const KEYWORD = /^(?:null|true|false|default|not|any|all|some|case|select|with|array|interval|current_\w+|local\w+)$/i;
/** An address, a UUID or a long number is a value wherever it stands. */
const LIKE_A_VALUE = /\S@\S|[\da-f]{8}-[\da-f]{4}-|^"\+?\d[\d -]{5,}"$/i;

/** A syntax error, an unknown column, table or object, and whatever follows one in its transaction. */
const MAY_BE_MISTYPED = new Set(['42601', '42703', '42P01', '42704', '3F000', '25P02']);

/** The text of a failed statement, without the lone names that stand where values do. */
export function withoutMistyped({ text, kind }: Shape, code: string): string {
  if (!MAY_BE_MISTYPED.has(code)) return text;
  const tokens = [...text.matchAll(TOKEN)];
  /** For each open bracket, whether it holds a list of values. */
  const lists: boolean[] = [];
  let inValues = false;
  let shown = '';
  let from = 0;
  for (const [at, { 0: token, index }] of tokens.entries()) {
    const [before = '', after = ''] = [tokens[at - 1]?.[0], tokens[at + 1]?.[0]];
    if (token === '(')
      lists.push(!/^select$/i.test(after) && (OPENS_VALUES.test(before) || (inValues && before === ',')));
    else if (token === ')') lists.pop();
    if (!/^["\p{L}_]/u.test(token)) continue;
    if (lists.length === 0) inValues = /^values$/i.test(token);
    const isPlaced = BEFORE_VALUE.test(before) || (lists.at(-1) && (before === '(' || before === ','));
    // Where the grammar has failed, a value may be any number of words.
    if (isPlaced && kind === 'unparsed') return `${shown}${text.slice(from, index)}...`;
    const isLone = after !== '.' && after !== '(' && !KEYWORD.test(token) && !after.startsWith('$');
    if (!(isPlaced && isLone) && !LIKE_A_VALUE.test(token)) {
      // Unquoted, an address is a name, an operator and a qualified name.
      if (before !== '@' && !(before === '.' && shown.endsWith(WITHHELD) && from === index - 1)) continue;
    }
    shown += text.slice(from, index) + WITHHELD;
    from = index + token.length;
  }
  return shown + text.slice(from);
}
