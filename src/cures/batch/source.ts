import type { Node, ScanToken } from 'libpg-query';
import { descendants } from '../../catalog/ddl/nodes.js';
import { parseSync, scanSync } from '../../sql/parser.js';

/** Tokens by index, both ends included. */
export type Span = readonly [first: number, last: number];

/** No operand that we rewrite has more tokens after the last one that the tree locates. */
const MAX_TAIL = 16;

export const parametersIn = (tree: unknown) =>
  descendants(tree).flatMap((node) => ('ParamRef' in node ? [node.ParamRef] : []));

const meaning = (node: Node | undefined) =>
  JSON.stringify(node, (key, value) => (/^location$|list_(start|end)$/.test(key) ? undefined : value));

function parseExpression(text: string): Node | undefined {
  try {
    const statement = parseSync(`SELECT WHERE ${text}`).stmts?.[0]?.stmt;
    return statement && 'SelectStmt' in statement ? statement.SelectStmt.whereClause : undefined;
  } catch {
    return undefined;
  }
}

/** One statement's text, tree and tokens. Rewrites edit the text, so that the app's own spelling survives. */
export class Source {
  readonly tree: Node;
  readonly tokens: readonly ScanToken[];
  private readonly bytes: Buffer;
  private readonly edits: { start: number; end: number; text: string }[] = [];

  /** Throws unless `sql` is one valid statement. */
  constructor(sql: string) {
    const [first, second] = parseSync(sql).stmts ?? [];
    if (!first?.stmt || second) throw new Error('not one statement');
    this.tree = first.stmt;
    this.tokens = scanSync(sql).tokens.filter(({ text }) => text !== ';');
    this.bytes = Buffer.from(sql);
  }

  /** The token at a location in the tree. */
  at(location = 0): number {
    return this.tokens.findIndex(({ start }) => start === location);
  }

  word(index: number): string {
    return this.tokens[index]?.text.toLowerCase() ?? '';
  }

  text(span: Span): string {
    const { start, end } = this.range(span);
    return this.bytes.toString('utf8', start, end);
  }

  /** The first of these words from `from` on that is not inside further brackets; the token count if there is none. */
  next(words: readonly string[], from = 0): number {
    let depth = 0;
    for (let index = from; index < this.tokens.length; index++) {
      const word = this.word(index);
      if (depth === 0 && words.includes(word) && !this.isName(index)) return index;
      depth += word === '(' || word === '[' ? 1 : word === ')' || word === ']' ? -1 : 0;
    }
    return this.tokens.length;
  }

  /** The tokens of an expression. The tree has no end positions, so they are found by parsing. */
  span(node: Node): Span {
    const places = descendants(node).flatMap((part) => {
      const { location = -1 } = part as { location?: number };
      return location < 0 ? [] : [this.at(location)];
    });
    const [lowest, highest] = [Math.min(...places), Math.max(...places)];
    const wanted = meaning(node);
    for (let last = highest; last < Math.min(highest + MAX_TAIL, this.tokens.length); last++) {
      for (let first = lowest; first === lowest || this.word(first) === '('; first--) {
        if (meaning(parseExpression(this.text([first, last]))) === wanted) return [first, last];
      }
    }
    throw new Error('expression not found');
  }

  /** A name that the statement does not use. */
  freshName(wanted: string): string {
    const used = this.tokens.some(({ text }) => text.toLowerCase() === wanted || text === `"${wanted}"`);
    return used ? this.freshName(`${wanted}_`) : wanted;
  }

  replace(span: Span, text: string): void {
    this.edits.push({ ...this.range(span), text });
  }

  /** Takes the space before it along. */
  remove([first, last]: Span): void {
    this.edits.push({ start: this.range([first - 1, first - 1]).end, end: this.range([last, last]).end, text: '' });
  }

  append(index: number, text: string): void {
    const { end } = this.range([index, index]);
    this.edits.push({ start: end, end, text });
  }

  /** The statement as its edits leave it, for further ones. */
  edited(): Source {
    return this.edits.length > 0 ? new Source(this.toString()) : this;
  }

  /** The text with its edits, which must not overlap. */
  toString(): string {
    let { start: copied, end: last } = this.range([0, this.tokens.length - 1]);
    let result = '';
    for (const { start, end, text } of this.edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
      if (start < copied) throw new Error('edits overlap');
      result += this.bytes.toString('utf8', copied, start) + text;
      copied = end;
    }
    return result + this.bytes.toString('utf8', copied, last);
  }

  /** A keyword that begins no clause: `t.from`, `AS limit`, `IS DISTINCT FROM`. */
  private isName(index: number): boolean {
    const before = this.word(index - 1);
    return before === '.' || before === 'as' || (before === 'distinct' && ['is', 'not'].includes(this.word(index - 2)));
  }

  private range([first, last]: Span): { start: number; end: number } {
    const [from, to] = [this.tokens[first], this.tokens[last]];
    if (!from || !to) throw new Error('no such token');
    return { start: from.start, end: to.end };
  }
}
