// Parses source with tree-sitter, which is loaded only once an edit is wanted.
import { createRequire } from 'node:module';
import { extname } from 'node:path';
import type * as TreeSitter from '@vscode/tree-sitter-wasm';

const EXTENSIONS = {
  python: ['.py'],
  java: ['.java'],
  ruby: ['.rb', '.rake'],
  javascript: ['.js', '.cjs', '.mjs', '.jsx'],
  typescript: ['.ts', '.cts', '.mts'],
  tsx: ['.tsx'],
  php: ['.php'],
};
export type Grammar = keyof typeof EXTENSIONS;

export const grammarOf = (path: string): Grammar | undefined =>
  (Object.keys(EXTENSIONS) as Grammar[]).find((grammar) => EXTENSIONS[grammar].includes(extname(path)));

/** A node with its grammar's names. The tree is copied out of WebAssembly, so nodes compare with `===` and need no freeing. */
export class SyntaxNode {
  /** All that it is made of, with keywords, punctuation and comments. */
  readonly parts: SyntaxNode[] = [];
  readonly type: string;
  /** The field of its parent that it fills. */
  readonly role: string | undefined;
  /** Indexes into the file's text. */
  readonly start: number;
  readonly end: number;
  readonly line: number;
  readonly endLine: number;
  private readonly isNamed: boolean;

  constructor(
    cursor: TreeSitter.TreeCursor,
    private readonly source: string,
    readonly parent: SyntaxNode | undefined,
  ) {
    this.type = cursor.nodeType;
    this.role = cursor.currentFieldName ?? undefined;
    this.start = cursor.startIndex;
    this.end = cursor.endIndex;
    this.line = cursor.startPosition.row + 1;
    this.endLine = cursor.endPosition.row + 1;
    this.isNamed = cursor.nodeIsNamed && !this.type.endsWith('comment');
    parent?.parts.push(this);
  }

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  /** Its parts, without keywords, punctuation and comments. */
  get children(): SyntaxNode[] {
    return this.parts.filter(({ isNamed }) => isNamed);
  }

  field(name: string): SyntaxNode | undefined {
    return this.parts.find(({ role }) => role === name);
  }

  /** The nearest node around it that has one of these types. */
  closest(...types: string[]): SyntaxNode | undefined {
    let node = this.parent;
    while (node && !types.includes(node.type)) node = node.parent;
    return node;
  }

  /** The nodes of these types within it, itself included, in the order in which they start. */
  all(...types: string[]): SyntaxNode[] {
    const found: SyntaxNode[] = [];
    const waiting: SyntaxNode[] = [this];
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      if (node.isNamed && types.includes(node.type)) found.push(node);
      for (const part of node.parts.toReversed()) waiting.push(part);
    }
    return found;
  }

  /** Those of them that span a line, the outermost first. */
  onLine(line: number | undefined, ...types: string[]): SyntaxNode[] {
    return line === undefined ? [] : this.all(...types).filter((node) => node.line <= line && line <= node.endLine);
  }

  contains(other: SyntaxNode): boolean {
    return this.source === other.source && this.start <= other.start && other.end <= this.end;
  }
}

const parsers = new Map<Grammar, TreeSitter.Parser>();
let loading = Promise.resolve();

async function load(grammars: readonly Grammar[]): Promise<void> {
  const require = createRequire(import.meta.url);
  for (const grammar of grammars.filter((it) => !parsers.has(it))) {
    const { Parser, Language } = require('@vscode/tree-sitter-wasm') as typeof TreeSitter;
    await Parser.init();
    const language = await Language.load(require.resolve(`@vscode/tree-sitter-wasm/wasm/tree-sitter-${grammar}.wasm`));
    parsers.set(grammar, new Parser().setLanguage(language));
  }
}

/** Calls take turns, as tree-sitter cannot link two grammars at once. */
export function loadGrammars(grammars: readonly Grammar[]): Promise<void> {
  loading = loading.then(() => load(grammars));
  return loading;
}

function copied(cursor: TreeSitter.TreeCursor, text: string): SyntaxNode {
  const root = new SyntaxNode(cursor, text, undefined);
  for (let node = root; ; ) {
    if (cursor.gotoFirstChild()) {
      node = new SyntaxNode(cursor, text, node);
      continue;
    }
    while (!cursor.gotoNextSibling()) {
      if (!cursor.gotoParent()) return root;
      node = node.parent ?? root;
    }
    node = new SyntaxNode(cursor, text, node.parent);
  }
}

/** Undefined if the grammar has not been loaded, or finds an error: nothing is edited in a file that is not understood. */
export function parse(text: string, grammar: Grammar): SyntaxNode | undefined {
  const tree = parsers.get(grammar)?.parse(text);
  if (!tree) return undefined;
  const cursor = tree.walk();
  try {
    return tree.rootNode.hasError ? undefined : copied(cursor, text);
  } finally {
    cursor.delete();
    tree.delete();
  }
}
