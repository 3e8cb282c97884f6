// Reads Ruby's syntax: chains of calls, methods and what their variables are set to.
import type { Frame } from '../../statements/context.js';
import type { Project } from '../project.js';
import type { SourceFile } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';

export const RUBY = /\.(?:rb|rake)$/;

export interface Found {
  readonly file: SourceFile;
  readonly node: SyntaxNode;
}

export const methodOf = (call: SyntaxNode) => (call.type === 'call' ? call.field('method') : call)?.text ?? '';

export const argumentsOf = (call: SyntaxNode): SyntaxNode[] => call.field('arguments')?.children ?? [];

/** An expression and each receiver within it, from the left: `Book`, `Book.all`, `Book.all.each`. */
export function chainOf(node: SyntaxNode): SyntaxNode[] {
  const receiver = node.type === 'call' ? node.field('receiver') : undefined;
  return [...(receiver ? chainOf(receiver) : []), node];
}

/** The calls that go on from a node. */
export const callsAfter = (node: SyntaxNode): SyntaxNode[] =>
  node.role === 'receiver' && node.parent ? [node.parent, ...callsAfter(node.parent)] : [];

/** The method or class whose own code a node is, or else the file. */
export const scopeOf = (node: SyntaxNode) =>
  node.closest('method', 'singleton_method', 'class', 'module', 'program') ?? node;

export const nameOf = (definition: SyntaxNode | undefined) => definition?.field('name')?.text;

/** A variable's assignments in a method. */
export const assignmentsOf = (name: string, scope: SyntaxNode): SyntaxNode[] =>
  scope.all('assignment', 'operator_assignment').filter((it) => {
    const left = it.field('left');
    const targets = left?.type === 'left_assignment_list' ? left.children : [left];
    return scopeOf(it) === scope && targets.some((target) => target?.text === name);
  });

export const isParameter = (name: string, scope: SyntaxNode): boolean =>
  scope
    .all('method_parameters', 'block_parameters', 'lambda_parameters')
    .some((it) => scopeOf(it) === scope && it.all('identifier').some(({ text }) => text === name));

/** The nodes of these types that pass a test, in the project's files that match. */
export function findAll(project: Project, text: RegExp, types: string[], test: (node: SyntaxNode) => boolean): Found[] {
  return project
    .search(RUBY, text)
    .flatMap((file) => (file.root?.all(...types) ?? []).filter(test).map((node) => ({ file, node })));
}

/** Calls such as `has_many :name` and `scope :name`. */
export function macrosFor(name: string, macro: RegExp, project: Project): Found[] {
  if (!/^\w+$/.test(name)) return [];
  const declares = (it: SyntaxNode) =>
    !it.field('receiver') && macro.test(methodOf(it)) && argumentsOf(it)[0]?.text === `:${name}`;
  return findAll(project, new RegExp(`${macro.source.replace(/[$^]/g, '')}[ (]\\s*:${name}\\b`), ['call'], declares);
}

/** The whole chains on a frame's line, and the variables that stand alone. A block's later lines do not count. */
export function expressionsAt(project: Project, frame: Frame | undefined): Found[] {
  const file = frame && RUBY.test(frame.file) ? project.read(frame.file) : undefined;
  const line = frame?.line ?? 0;
  const isWhole = ({ role, parent }: SyntaxNode) =>
    !['receiver', 'method', 'left', 'name'].includes(role ?? '') && !/parameter|left_/.test(parent?.type ?? '');
  const isOnLine = (node: SyntaxNode) => chainOf(node).every((it) => !isInBlock(it.field('block'), line));
  const nodes = file?.root?.onLine(line, 'call', 'identifier', 'instance_variable') ?? [];
  return file ? nodes.filter((it) => isWhole(it) && isOnLine(it)).map((node) => ({ file, node })) : [];
}

const isInBlock = (block: SyntaxNode | undefined, line: number) => block && block.line < line && line < block.endLine;

/** The code that a frame ran: its line, and the lines that go on with a leading dot. It serves templates too. */
export function codeAt(project: Project, frame: Frame | undefined): string {
  const file = project.read(frame?.file);
  if (!file || !frame?.line) return '';
  const goesOn = (line: number) => /^\s*&?\./.test(file.lineText(line));
  let [first, last] = [frame.line, frame.line];
  while (first > 1 && goesOn(first)) first--;
  while (goesOn(last + 1)) last++;
  return file.text.slice(file.indexOf(first, 1), file.indexOf(last + 1, 1)).replace(/\s#\s.*/g, '');
}
