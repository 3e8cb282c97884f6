import { sqlTokens, type Token } from './tokens.js';

export interface Line {
  readonly indent: number;
  readonly tokens: Token[];
}

const words = (list: string) => new Set(list.split(' '));
const CLAUSES = words(
  'select from where group having window order limit offset fetch for union intersect except values set returning',
);
const JOIN_WORDS = words('natural left right full inner cross outer join');
const QUERY_STARTS = words('select with insert update delete values');
const SPACE: Token = { kind: 'space', text: ' ' };
const MAX_INDENT = 8;

const keyword = (token: Token | undefined) => (token?.kind === 'keyword' ? token.text.toLowerCase() : '');

/** Gives each clause a line and indents subqueries. Only white space changes. */
export function layOut(sql: string): Line[] {
  const all = sqlTokens(sql);
  const solid = all.flatMap((token, at) =>
    token.kind === 'space' ? [] : [{ token, spaced: all[at - 1]?.kind === 'space' }],
  );
  const lines: Line[] = [];
  /** For each open parenthesis, whether it holds a query. */
  const parentheses: boolean[] = [];
  let depth = 0;
  let inBetween = false;
  let openCases = 0;

  solid.forEach(({ token, spaced }, at) => {
    const previous = solid[at - 1]?.token;
    const next = solid[at + 1]?.token;
    const word = keyword(token);
    const before = keyword(previous);
    let indent: number | undefined;

    if (token.text === ')' && parentheses.pop()) indent = --depth;
    else if (previous?.text === ';' || previous?.text.startsWith('--')) indent = depth;
    else if (parentheses.at(-1) !== false && openCases === 0) {
      const startsQuery = previous?.text === '(' && QUERY_STARTS.has(word);
      const startsClause = CLAUSES.has(word) && !(word === 'from' && (before === 'distinct' || before === 'delete'));
      const startsJoin = JOIN_WORDS.has(word) && !JOIN_WORDS.has(before) && (word === 'join' || next?.text !== '(');
      if (startsQuery || startsClause || startsJoin || (word === 'on' && keyword(next) === 'conflict')) indent = depth;
      else if (word === 'or' || (word === 'and' && !inBetween)) indent = depth + 1;
    }

    if (word === 'between' || word === 'and') inBetween = word === 'between';
    if (word === 'case') openCases++;
    if (word === 'end' && openCases > 0) openCases--;
    if (token.text === '(') {
      parentheses.push(QUERY_STARTS.has(keyword(next)));
      if (parentheses.at(-1)) depth++;
    }

    const line = lines.at(-1);
    if (!line || indent !== undefined) lines.push({ indent: Math.min(indent ?? 0, MAX_INDENT), tokens: [token] });
    else line.tokens.push(...(spaced || previous?.text === ',' ? [SPACE, token] : [token]));
  });
  return lines;
}

const FOLDED_LIST = '/*, ... */';
const MAX_SELECT_LIST = 16;
const MAX_GIST_TOKENS = 160;

/** One line that keeps what tells statements apart. Comments go, and so does the long select list that an ORM writes. */
export function gist(sql: string): Token[] {
  const isBlank = (token: Token | undefined) =>
    token === undefined || token.kind === 'space' || (token.kind === 'comment' && token.text !== FOLDED_LIST);
  const tokens = sqlTokens(sql.trim()).flatMap((token, at, all) =>
    isBlank(token) ? (isBlank(all[at - 1]) ? [] : SPACE) : token,
  );
  if (keyword(tokens[0]) === 'select') {
    let depth = 0;
    const from = tokens.findIndex((token) => {
      depth += Number(token.text === '(') - Number(token.text === ')');
      return depth === 0 && keyword(token) === 'from';
    });
    const length = tokens.slice(1, from).reduce((sum, { text }) => sum + text.length, 0);
    if (from > 0 && length > MAX_SELECT_LIST) tokens.splice(1, from - 1, { kind: 'comment', text: ' … ' });
  }
  return tokens.slice(0, MAX_GIST_TOKENS);
}
