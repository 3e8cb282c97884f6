// Splits text for colour and layout only. Any input is accepted, and the tokens always add up to it.

export interface Token {
  readonly kind: 'space' | 'comment' | 'string' | 'parameter' | 'number' | 'keyword' | 'plain';
  readonly text: string;
}

const KEYWORDS = new Set(
  `all alter and any array as asc begin between by case cast commit conflict copy create cross default delete desc
  distinct do drop else end except exists false fetch filter for from full group having ilike in index inner insert intersect
  into is join lateral left like limit locked natural not nothing null nulls offset on only or order ordinality outer
  over partition recursive release returning right rollback savepoint select set show skip start table then transaction
  true union update using values when where window with`.split(/\s+/),
);

/** Past this, text is shown without colour or layout. */
const MAX_SCANNED = 20_000;

const anyOf = (...patterns: RegExp[]) => new RegExp(patterns.map(({ source }) => source).join('|'), 'gu');

const SQL = anyOf(
  /(?<space>\s+)/,
  /(?<comment>--[^\n]*|\/\*[\s\S]*?(?:\*\/|$))/,
  /(?<string>[eE]'(?:[^'\\]|\\[\s\S]|'')*'?|'(?:[^']|'')*'?|(?<tag>\$(?:[A-Za-z_]\w*)?\$)[\s\S]*?(?:\k<tag>|$))/,
  /(?<parameter>\$\d+)/,
  /(?<number>\d+(?:\.\d+)?)/,
  /"(?:[^"]|"")*"?|[\p{L}_][\p{L}\d_$]*|[\s\S]/u,
);

/** Enough for the few lines of a cure, in any of the ORMs' languages. */
const CODE = anyOf(
  /(?<comment>(?<!\S)(?:\/\/|# )[^\n]*)/,
  /(?<string>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`[^`]*`)/,
  /(?<keyword>@\w+|\b(?:await|class|const|def|do|end|false|for|func|import|new|private|public|return|true|var)\b)/,
  /(?<number>\d+)/,
  /\w+|[\s\S]/,
);

const KINDS = ['space', 'comment', 'string', 'parameter', 'number', 'keyword'] as const;

function scan(text: string, pattern: RegExp): Token[] {
  const tokens = Array.from(
    text.slice(0, MAX_SCANNED).matchAll(pattern),
    (match): Token => ({ kind: KINDS.find((kind) => match.groups?.[kind]) ?? 'plain', text: match[0] }),
  );
  if (text.length > MAX_SCANNED) tokens.push({ kind: 'plain', text: text.slice(MAX_SCANNED) });
  return tokens;
}

export const codeTokens = (code: string): Token[] => scan(code, CODE);

export const sqlTokens = (sql: string): Token[] =>
  scan(sql, SQL).map((token, at, all) =>
    KEYWORDS.has(token.text.toLowerCase()) && all[at - 1]?.text !== '.' ? { ...token, kind: 'keyword' } : token,
  );
