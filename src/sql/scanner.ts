import { Lexer, type Token } from './lexer.js';

/** Where a value comes from: the index of a bound parameter, or a literal's text. */
export type SlotSource = number | string;

/** What stood in a placeholder: one value, or a folded list. */
export type Slot = SlotSource | readonly SlotSource[];

export interface Scanned {
  /** The statement with single spaces, no comments, and `$n` for each parameter, literal and list of them. */
  readonly template: string;
  /** `slots[n - 1]` belongs to `$n`. */
  readonly slots: readonly Slot[];
  readonly comments: readonly string[];
}

/** Stands in a template for the rest of a list, or for the further rows of an INSERT. */
export const FOLDED = ' /*, ... */';

/** Words after which a number in brackets is part of the grammar, and no value. */
const TAKES_MODIFIER = new Set(
  `bit char character current_time current_timestamp dec decimal float interval localtime localtimestamp numeric
   second time timestamp timestamptz timetz varbit varchar varying vector bpchar`.split(/\s+/),
);
const ENDS_BY_LIST = ['select', 'returning', 'values', 'set', 'limit'];
const CAST = /::(?:"[^"]*"|[\w.])+(?: (?:with(?:out)? time zone|varying|precision))?(?:\(\d+(?:, ?\d+)?\))?/iy;

/** Splits SQL into its statements, empty ones left out, and lifts the values out of each. It accepts any text. */
export function scan(sql: string, standardStrings = true): Scanned[] {
  const lexer = new Lexer(sql, standardStrings);
  const statements: Scanned[] = [];
  while (lexer.end < sql.length) {
    const statement = new StatementScan(lexer).run();
    if (statement.template !== '') statements.push(statement);
    else if (statement.comments.length > 0) {
      // A comment after the last semicolon tags the statement before it.
      const last = statements.pop();
      if (last) statements.push({ ...last, comments: last.comments.concat(statement.comments) });
    }
  }
  return statements;
}

class StatementScan {
  private readonly lexer: Lexer;
  private readonly slots: Slot[] = [];
  private readonly comments: string[] = [];
  private numbers: Map<number, number> | undefined;
  private template = '';
  /** The text before this is in `template`, or was dropped. */
  private copied: number;
  private depth = 0;
  /** The previous token that was no space or comment. */
  private previous: Token = 'end';
  private previousStart = 0;
  private previousEnd = 0;
  /** The depths of the current ORDER BY or GROUP BY list, type modifier and INSERT row; -1 for none. */
  private byDepth = -1;
  private modifierDepth = -1;
  private rowDepth = -1;
  /** Open BEGIN ATOMIC and CASE blocks, in which a semicolon ends nothing. */
  private blocks = 0;
  private inserts = false;

  constructor(lexer: Lexer) {
    this.lexer = lexer;
    this.copied = lexer.end;
  }

  run(): Scanned {
    const { lexer } = this;
    for (let token = lexer.next(); token !== 'end'; token = lexer.next()) {
      const { start } = lexer;
      if (token === 'space' || token === 'comment') {
        this.blank(token);
        continue;
      }
      if (token === 'word') this.word();
      else if (token === 'symbol') {
        if (lexer.code(start) === 59 && this.depth <= 0 && this.blocks === 0) break;
        token = this.symbol();
      } else if (token !== 'quoted' && !(token === 'number' && this.isStructural())) {
        this.replace(start, lexer.end, this.placeholder(this.origin(token)));
      }
      this.previous = token;
      this.previousStart = lexer.start;
      this.previousEnd = lexer.end;
    }
    const template = (this.template + lexer.text.slice(this.copied, lexer.start)).trim();
    return { template, slots: this.slots, comments: this.comments };
  }

  private replace(start: number, end: number, text: string): void {
    // `LIMIT'1'` must not become the name `LIMIT$1`.
    const joins = start === this.previousEnd && this.previous === 'word' && text.startsWith('$');
    this.template += this.lexer.text.slice(this.copied, start) + (joins ? ` ${text}` : text);
    this.copied = end;
  }

  /** Makes one space of a run of spaces and comments. */
  private blank(token: Token): void {
    const { text, start, end } = this.lexer;
    if (token === 'comment') this.comments.push(text.slice(start, end));
    const first = start === this.previousEnd;
    if (!first || end - start > 1 || text.charCodeAt(start) !== 32) this.replace(start, end, first ? ' ' : '');
  }

  private word(): void {
    const { lexer } = this;
    if (this.previous === 'end') this.inserts = lexer.is('insert');
    if (lexer.is('by')) this.byDepth = this.depth;
    else if (this.byDepth === this.depth && ENDS_BY_LIST.some((word) => lexer.is(word))) this.byDepth = -1;
    else if (lexer.is('atomic') && this.follows('begin')) this.blocks++;
    else if (this.blocks > 0) this.blocks += lexer.is('case') ? 1 : lexer.is('end') ? -1 : 0;
  }

  /** Returns the kind of the last token that it consumed. */
  private symbol(): Token {
    const { lexer } = this;
    const { start } = lexer;
    const symbol = lexer.text[start];
    if (symbol === '(' || symbol === '[') {
      if (this.follows(symbol === '(' ? 'in' : 'array') && this.foldList(symbol === '(' ? ')' : ']')) return 'symbol';
      if (this.inserts && this.depth === 0 && this.follows('values')) this.rowDepth = 0;
      this.depth++;
      if (symbol === '(' && this.opensModifier()) this.modifierDepth = this.depth;
    } else if (symbol === ')' || symbol === ']') {
      if (this.byDepth === this.depth) this.byDepth = -1;
      this.modifierDepth = -1;
      if (--this.depth === this.rowDepth) this.foldRows();
    } else if (symbol === '-' && this.previous === 'symbol' && !this.followsOneOf(')]')) {
      const negative = this.negativeNumber();
      if (negative !== undefined) {
        this.replace(start, lexer.end, this.placeholder(negative));
        return 'number';
      }
    }
    return 'symbol';
  }

  private follows(keyword: string): boolean {
    return this.previous === 'word' && this.lexer.is(keyword, this.previousStart, this.previousEnd);
  }

  private followsOneOf(symbols: string): boolean {
    return this.previous === 'symbol' && symbols.includes(this.lexer.text.charAt(this.previousStart));
  }

  private opensModifier(): boolean {
    const { text, end } = this.lexer;
    const digit = this.lexer.code(end) - 48;
    if (this.previous !== 'word' || digit < 0 || digit > 9) return false;
    const word = text.slice(this.previousStart, this.previousEnd).toLowerCase();
    return TAKES_MODIFIER.has(word) || (word === 'count' && text.startsWith('1)', end));
  }

  /** Whether the current number means something else as a placeholder, as in `ORDER BY 2` or `varchar(80)`. */
  private isStructural(): boolean {
    if (this.modifierDepth === this.depth) return true;
    const { start, end } = this.lexer;
    return this.byDepth === this.depth && end - start <= 2 && (this.follows('by') || this.followsOneOf(','));
  }

  private origin(token: Token): SlotSource {
    const { text, start, end, value } = this.lexer;
    if (token === 'parameter') return Number(text.slice(start + 1, end)) - 1;
    return token === 'string' ? value : text.slice(start, end);
  }

  private placeholder(slot: Slot): string {
    if (typeof slot !== 'number') return `$${this.slots.push(slot)}`;
    this.numbers ??= new Map();
    const number = this.numbers.get(slot) ?? this.slots.push(slot);
    this.numbers.set(slot, number);
    return `$${number}`;
  }

  /** Consumes the number right after the current minus sign, if there is one. */
  private negativeNumber(): string | undefined {
    const { lexer } = this;
    const digit = lexer.code(lexer.end) - 48;
    if (digit < 0 || digit > 9) return undefined;
    lexer.next();
    return `-${lexer.text.slice(lexer.start, lexer.end)}`;
  }

  /** The next token's text if it is a symbol, else its kind; spaces are passed over. */
  private lookAhead(): Token | string {
    const { lexer } = this;
    let token = lexer.next();
    if (token === 'space') token = lexer.next();
    return token === 'symbol' ? lexer.text.charAt(lexer.start) : token;
  }

  /** Folds a bracketed list of plain values into one placeholder, or leaves the lexer where it was. */
  private foldList(closing: string): boolean {
    const { lexer } = this;
    const { start, end } = lexer;
    const items: SlotSource[] = [];
    let cast = '';
    let next: string;
    do {
      next = this.lookAhead();
      const plain = next === 'number' || next === 'string' || next === 'parameter';
      const item = plain ? this.origin(next as Token) : next === '-' ? this.negativeNumber() : undefined;
      if (item === undefined) {
        next = '';
        break;
      }
      items.push(item);
      CAST.lastIndex = lexer.end;
      cast = (lexer.code(lexer.end) === 58 && CAST.exec(lexer.text)?.[0]) || '';
      lexer.end += cast.length;
      next = this.lookAhead();
    } while (next === ',');
    if (next === closing) this.replace(end, lexer.start, this.placeholder(items) + cast + FOLDED);
    else Object.assign(lexer, { start, end });
    return next === closing;
  }

  /** Drops the rows after an INSERT's first, so that a bulk insert has one short shape whatever its size. */
  private foldRows(): void {
    const { lexer } = this;
    const first = lexer.end;
    let last = first;
    while (this.lookAhead() === ',' && this.lookAhead() === '(') {
      let open = 1;
      for (let next = ''; open > 0 && next !== 'end'; ) {
        next = this.lookAhead();
        open += next === '(' ? 1 : next === ')' ? -1 : 0;
      }
      last = lexer.end;
    }
    if (last > first) this.replace(first, last, FOLDED);
    Object.assign(lexer, { start: first - 1, end: last });
    this.rowDepth = -1;
  }
}
