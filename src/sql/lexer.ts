export type Token = 'end' | 'space' | 'comment' | 'word' | 'quoted' | 'number' | 'string' | 'parameter' | 'symbol';

const QUOTE = 39;
const BACKSLASH = 92;
const DOLLAR = 36;

const isSpace = (code: number) => code === 32 || (code >= 9 && code <= 13);
const isDigit = (code: number) => code >= 48 && code <= 57;
const startsWord = (code: number) => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95 || code >= 128;
const continuesWord = (code: number) => startsWord(code) || isDigit(code) || code === DOLLAR;

const NUMBER = /0[xob][\da-f_]+|[\d_]*(?:\.(?!\.)[\d_]*)?(?:e[+-]?\d+)?/iy;
const DOLLAR_TAG = /\$(?:[a-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/iy;
/** Two string constants with a line break between them are one. */
const CONTINUATION = /[ \t]*[\r\n]\s*'/y;
const ESCAPE = /\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|([\s\S]))|''/g;
const CONTROLS: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

function unescaped(body: string): string {
  return body.replace(ESCAPE, (_, octal?: string, hex?: string, unicode?: string, other?: string) => {
    if (other !== undefined) return CONTROLS[other] ?? other;
    const digits = octal ?? hex ?? unicode;
    return digits === undefined ? "'" : String.fromCharCode(Number.parseInt(digits, octal ? 8 : 16));
  });
}

/**
 * Cuts SQL into tokens by Postgres's lexical rules, far enough to find literals and comments. It accepts any text: what
 * is left open runs to the end. The current token is `text[start, end)`.
 */
export class Lexer {
  start = 0;
  end = 0;
  /** The content of the current token, if it is a string. */
  value = '';
  readonly text: string;
  private readonly standardStrings: boolean;

  constructor(text: string, standardStrings: boolean) {
    this.text = text;
    this.standardStrings = standardStrings;
  }

  next(): Token {
    const { text } = this;
    const start = this.end;
    this.start = start;
    if (start >= text.length) return 'end';
    const code = text.charCodeAt(start);
    if (startsWord(code)) return this.word();
    if (isSpace(code)) {
      do this.end++;
      while (isSpace(this.code(this.end)));
      return 'space';
    }
    const following = this.code(start + 1);
    if (isDigit(code) || (code === 46 && isDigit(following))) return this.number();
    if (code === QUOTE) return this.string(start, !this.standardStrings);
    if (code === 34) return this.quoted(start);
    if (code === 45 && following === 45) return this.lineComment();
    if (code === 47 && following === 42) return this.blockComment();
    if (code === DOLLAR) return this.dollar();
    this.end++;
    return 'symbol';
  }

  /** Whether `text[start, end)` is `keyword`, which is given in lower case. */
  is(keyword: string, start = this.start, end = this.end): boolean {
    if (end - start !== keyword.length) return false;
    for (let at = 0; at < keyword.length; at++) {
      if ((this.text.charCodeAt(start + at) | 32) !== keyword.charCodeAt(at)) return false;
    }
    return true;
  }

  /** The character code at `at`, or 0 past the end. */
  code(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : 0;
  }

  private word(): Token {
    let at = this.start + 1;
    while (continuesWord(this.code(at))) at++;
    this.end = at;
    if (at - this.start > 1) return 'word';
    if (this.code(at) === QUOTE) {
      if (this.is('e')) return this.string(at, true);
      if (this.is('n') || this.is('b') || this.is('x')) return this.string(at, !this.standardStrings);
    }
    if (this.is('u') && this.code(at) === 38 && this.code(at + 1) === QUOTE) return this.string(at + 1, false);
    return 'word';
  }

  private number(): Token {
    let at = this.start;
    while (isDigit(this.code(at))) at++;
    if (this.code(at) === 46 || startsWord(this.code(at))) {
      NUMBER.lastIndex = this.start;
      NUMBER.test(this.text);
      at = NUMBER.lastIndex;
    }
    this.end = at;
    return 'number';
  }

  private string(opening: number, escapes: boolean): Token {
    this.value = '';
    for (let from = opening + 1; ; from = CONTINUATION.lastIndex) {
      const closing = this.closingQuote(from, escapes);
      const body = this.text.slice(from, closing);
      this.value += escapes ? unescaped(body) : body.replaceAll("''", "'");
      this.end = Math.min(closing + 1, this.text.length);
      CONTINUATION.lastIndex = this.end;
      if (!isSpace(this.code(this.end)) || !CONTINUATION.test(this.text)) return 'string';
    }
  }

  private closingQuote(from: number, escapes: boolean): number {
    const { text } = this;
    for (let at = from; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE && this.code(at + 1) !== QUOTE) return at;
      if (code === QUOTE || (escapes && code === BACKSLASH)) at++;
    }
    return text.length;
  }

  private quoted(opening: number): Token {
    const closing = this.text.indexOf('"', opening + 1);
    if (closing >= 0) {
      // A doubled quote reads as two quoted names in a row, which spells the same text.
      this.end = closing + 1;
      return 'quoted';
    }
    // The rest may hold literals that can no longer be told apart, so all of it counts as one.
    this.value = this.text.slice(opening);
    this.end = this.text.length;
    return 'string';
  }

  private lineComment(): Token {
    let at = this.start + 2;
    while (at < this.text.length && this.code(at) !== 10 && this.code(at) !== 13) at++;
    this.end = at;
    return 'comment';
  }

  private blockComment(): Token {
    const { text } = this;
    let depth = 1;
    let at = this.start + 2;
    while (depth > 0) {
      const star = text.indexOf('*', at);
      if (star < 0) break;
      const opens = star > at && this.code(star - 1) === 47;
      const closes = !opens && this.code(star + 1) === 47;
      depth += opens ? 1 : closes ? -1 : 0;
      at = star + (closes ? 2 : 1);
    }
    this.end = depth > 0 ? text.length : at;
    return 'comment';
  }

  private dollar(): Token {
    const { text, start } = this;
    this.end = start + 1;
    while (isDigit(this.code(this.end))) this.end++;
    if (this.end > start + 1) return 'parameter';
    DOLLAR_TAG.lastIndex = start;
    const tag = DOLLAR_TAG.exec(text)?.[0];
    if (tag === undefined) return 'symbol';
    const closing = text.indexOf(tag, start + tag.length);
    this.value = text.slice(start + tag.length, closing < 0 ? undefined : closing);
    this.end = closing < 0 ? text.length : closing + tag.length;
    return 'string';
  }
}
