// Reads Python's syntax: chains of calls, functions and what their names are bound to.
import { isTestFile } from '../executions/origin.js';
import type { BuildFrame, Frame } from '../statements/context.js';
import type { Project } from './project.js';
import type { SourceFile } from './source-file.js';
import type { SyntaxNode } from './syntax.js';

export const PYTHON = /\.py$/;

/** One `.name`, `.name(args)` or `[index]` of a chain. */
export interface Link {
  /** `[]` for a subscript. */
  readonly name: string;
  /** The chain up to and with this link, and without it. */
  readonly node: SyntaxNode;
  readonly receiver: SyntaxNode;
  /** Absent unless it is a call. */
  readonly args?: readonly SyntaxNode[];
}

export interface Chain {
  /** What it starts with, such as a name or a plain function's call. */
  readonly root: SyntaxNode;
  readonly links: readonly Link[];
}

export function unwrapped(node: SyntaxNode): SyntaxNode {
  const [inner] = node.type === 'parenthesized_expression' ? node.children : [];
  return inner ? unwrapped(inner) : node;
}

export function argumentsOf(call: SyntaxNode): SyntaxNode[] {
  const list = call.field('arguments');
  return list?.type === 'argument_list' ? list.children : list ? [list] : [];
}

function linkOf(node: SyntaxNode): Link | undefined {
  const member = node.type === 'call' ? node.field('function') : node;
  const receiver =
    node.type === 'subscript' ? node.field('value') : member?.type === 'attribute' && member.field('object');
  if (!receiver) return undefined;
  if (node.type === 'subscript') return { name: '[]', node, receiver };
  return {
    name: member?.field('attribute')?.text ?? '',
    node,
    receiver,
    args: node === member ? undefined : argumentsOf(node),
  };
}

export function chainOf(node: SyntaxNode): Chain {
  const links: Link[] = [];
  let root = unwrapped(node);
  for (let link = linkOf(root); link; link = linkOf(root)) {
    links.unshift(link);
    root = unwrapped(link.receiver);
  }
  return { root, links };
}

/** The longest chain that goes on from a node. */
export function wholeChain(node: SyntaxNode): SyntaxNode {
  const { parent, role } = node;
  const goesOn = role === 'object' || role === 'function' || (role === 'value' && parent?.type === 'subscript');
  return parent && goesOn ? wholeChain(parent) : node;
}

/** The name of what a call calls, without its receiver. */
export const calleeOf = (call: SyntaxNode): string | undefined => {
  const callee = call.field('function');
  return (callee?.type === 'attribute' ? callee.field('attribute') : callee)?.text;
};

export const nameOf = (definition: SyntaxNode | undefined) => definition?.field('name')?.text;

export const functionAround = (node: SyntaxNode) => node.closest('function_definition');

/** The function or class whose own code a node is, or else the module. */
export const scopeOf = (node: SyntaxNode) => node.closest('function_definition', 'class_definition', 'module') ?? node;

/** The nodes of these types in a function or class, without those of the ones within it. */
export const ownNodes = (scope: SyntaxNode, ...types: string[]) =>
  scope.all(...types).filter((it) => scopeOf(it) === scope);

/** Everything that a scope assigns to a name. */
export const valuesOf = (name: string, scope: SyntaxNode): SyntaxNode[] =>
  ownNodes(scope, 'assignment').flatMap((it) => (it.field('left')?.text === name ? (it.field('right') ?? []) : []));

export const isParameter = (name: string, scope: SyntaxNode): boolean =>
  scope.field('parameters')?.children.some((it) => it.all('identifier')[0]?.text === name) ?? false;

/** Without their type arguments. */
export const basesOf = (definition: SyntaxNode | undefined): string[] =>
  (definition?.field('superclasses')?.children ?? []).flatMap(({ type, text }) =>
    type === 'keyword_argument' ? [] : text.replace(/\[.*/s, ''),
  );

/** The text of a plain string literal. */
export const stringOf = ({ type, text }: SyntaxNode): string | undefined =>
  type === 'string' ? /^(["'])([\w.-]*)\1$/.exec(text)?.[2] : undefined;

export interface Found {
  readonly file: SourceFile;
  readonly node: SyntaxNode;
}

/** Parsing takes time, and under `serve` it is the relay's. */
const MAX_PARSED = 60;

/** A name stands in too many files to follow, so nothing can be said of the code that uses it. */
export class TooCommon extends Error {}

/** The nodes of a type that pass a test, in the files that have `word` after `prefix`, which is a regular expression. */
function findAll(
  project: Project,
  prefix: string,
  word: string,
  type: string,
  test: (node: SyntaxNode) => boolean,
): Found[] {
  if (!/^\w+$/.test(word)) return [];
  const files = project.search(PYTHON, new RegExp(`${prefix}\\b${word}\\b`)).filter(({ path }) => !isTestFile(path));
  if (files.length > MAX_PARSED) throw new TooCommon(word);
  return files.flatMap((file) => (file.root?.all(type) ?? []).filter(test).map((node) => ({ file, node })));
}

export const definitionsOf = (project: Project, name: string): Found[] =>
  findAll(project, 'def\\s+', name, 'function_definition', (it) => nameOf(it) === name);

/** Where a name is read, outside tests. */
export const usesOf = (project: Project, name = ''): Found[] =>
  findAll(
    project,
    '',
    name,
    'identifier',
    (it) => it.text === name && it.role !== 'name' && !it.closest('import_from_statement'),
  );

export function subclassesOf(project: Project, definition: SyntaxNode): Found[] {
  const name = nameOf(definition) ?? '';
  const inherits = (it: SyntaxNode) => basesOf(it).some((base) => base.split('.').at(-1) === name);
  return findAll(project, 'class\\s+\\w+\\([^)]*', name, 'class_definition', inherits);
}

/** The innermost node of these types around a frame's line. */
export function aroundFrame(project: Project, frame: Frame | undefined, ...types: string[]): Found | undefined {
  const file = project.read(frame?.file);
  const node = file?.root?.onLine(frame?.line, ...types).at(-1);
  return file && node && { file, node };
}

/** The call or subscript that a frame was in. Without a column, it must be the only chain on its line. */
export function expressionAt(project: Project, frame: BuildFrame | undefined): Found | undefined {
  const file = project.read(frame?.file);
  if (!file?.root || !frame?.line) return undefined;
  const { line, column, function: name = '' } = frame;
  const onLine = file.root.onLine(line, 'call', 'subscript');
  const before = Buffer.from(file.lineText(line)).subarray(0, column).toString();
  const end = file.indexOf(line, before.length + 1);
  const isMethod = (it: SyntaxNode) => wholeChain(it) === it && chainOf(it).links.length > 0;
  const [node, other] = onLine.filter((it) => (column === undefined ? isMethod(it) : it.end === end));
  // The file may have changed since the run.
  const isThere = node && !other && (name.startsWith('<') || nameOf(scopeOf(node)) === name);
  return isThere ? { file, node } : undefined;
}
