// One file of the project: its text and tree, and edits that keep its encoding, line ends and indentation.
import { isUtf8 } from 'node:buffer';
import type { Edit } from '../rules/cure.js';
import { grammarOf, parse, type SyntaxNode } from './syntax.js';

/** An edit, with what it takes to combine it with those of other places. */
export interface Change extends Edit {
  /** True for an insertion that can stand beside others at the same point, in any order: an import, a chained call. */
  readonly stacks?: true;
  /** Insertions at one point that have the same `open` and `close` become one, with the items of all. */
  readonly list?: { readonly open: string; readonly items: readonly string[]; readonly close: string };
}

export interface Span {
  readonly start: number;
  readonly end: number;
}

const BOM = '\ufeff';

export class SourceFile {
  /** Without a byte order mark. Line ends are as in the file. */
  readonly text: string;
  /** Any other encoding is read byte for byte, which keeps it as long as only ASCII is added. */
  readonly encoding: 'utf8' | 'latin1';
  readonly eol: string;
  private readonly mark: string;
  private readonly lineStarts: readonly number[];
  private tree: SyntaxNode | undefined;

  /** `path` is relative to the project. A file that is yet to be made has no bytes. */
  constructor(
    readonly path: string,
    readonly bytes: Buffer | undefined,
  ) {
    this.encoding = !bytes || isUtf8(bytes) ? 'utf8' : 'latin1';
    const whole = bytes?.toString(this.encoding) ?? '';
    this.mark = whole.startsWith(BOM) ? BOM : '';
    this.text = whole.slice(this.mark.length);
    this.lineStarts = [0, ...[...this.text.matchAll(/\n/g)].map(({ index }) => index + 1)];
    this.eol = this.text.split('\r\n').length > this.lineStarts.length / 2 + 0.5 ? '\r\n' : '\n';
  }

  /** Undefined for a file with a syntax error, or in a language whose grammar no editor has asked for. */
  get root(): SyntaxNode | undefined {
    const grammar = grammarOf(this.path);
    this.tree ??= grammar && parse(this.text, grammar);
    return this.tree;
  }

  /** A line without its end. */
  lineText(line: number): string {
    return this.text.slice(this.indexOf(line, 1), this.indexOf(line + 1, 1)).replace(/\r?\n$/, '');
  }

  indentOf(line: number): string {
    return /^[ \t]*/.exec(this.lineText(line))?.[0] ?? '';
  }

  /** One level of indentation, as the file's first indented line of code has it. */
  get indentUnit(): string {
    return /^(\t| {2,8})[^\s*]/m.exec(this.text)?.[1] ?? '    ';
  }

  /** The quotation mark that the file uses more. */
  get quote(): string {
    return this.text.split(/[[(=] ?'/).length > this.text.split(/[[(=] ?"/).length ? "'" : '"';
  }

  indexOf(line: number, column: number): number {
    return (this.lineStarts[line - 1] ?? this.text.length) + column - 1;
  }

  /** Write line ends in `text` as `\n`. They become the file's own. */
  replace({ start, end }: Span, text: string): Change {
    const [[line, column], [endLine, endColumn]] = [this.positionOf(start), this.positionOf(end)];
    return { file: this.path, line, column, endLine, endColumn, text: this.withLineEnds(text) };
  }

  insert(index: number, text: string): Change {
    return this.replace({ start: index, end: index }, text);
  }

  /** Puts whole lines above `line`, indented as it is. Past the last line, they go at the end of the file. */
  insertLines(line: number, lines: readonly string[], indent = this.indentOf(line)): Change {
    const index = this.indexOf(line, 1);
    const lacksEnd = index > 0 && this.text[index - 1] !== '\n';
    return this.insert(index, (lacksEnd ? '\n' : '') + lines.map((it) => (it ? `${indent}${it}\n` : '\n')).join(''));
  }

  /** Such as `.preload(:a, :b)`. Other places' items for the same point are put in the same list. */
  insertList(index: number, open: string, items: readonly string[], close: string): Change {
    const list = {
      open: this.withLineEnds(open),
      items: items.map((it) => this.withLineEnds(it)),
      close: this.withLineEnds(close),
    };
    return { ...this.insert(index, open + items.join(', ') + close), stacks: true, list };
  }

  /** The file after these edits, which must not overlap. Undefined if its encoding may not hold their text. */
  edited(edits: readonly Edit[]): SourceFile | undefined {
    if (this.encoding !== 'utf8' && edits.some(({ text }) => /\P{ASCII}/u.test(text))) return undefined;
    let [text, done] = [this.mark, 0];
    for (const edit of edits.toSorted(inFileOrder)) {
      text += this.text.slice(done, this.indexOf(edit.line, edit.column)) + edit.text;
      done = this.indexOf(edit.endLine, edit.endColumn);
    }
    return new SourceFile(this.path, Buffer.from(text + this.text.slice(done), this.encoding));
  }

  private withLineEnds(text: string): string {
    return text.replace(/\r?\n/g, this.eol);
  }

  private positionOf(index: number): [line: number, column: number] {
    const row = this.lineStarts.findLastIndex((start) => start <= index);
    return [row + 1, index - (this.lineStarts[row] ?? 0) + 1];
  }
}

export const inFileOrder = (a: Edit, b: Edit): number =>
  a.line - b.line || a.column - b.column || a.endLine - b.endLine || a.endColumn - b.endColumn;
