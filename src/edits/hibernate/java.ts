// Reads and writes the few parts of Java that the editor needs: types, variables, annotations and imports.
import { posix } from 'node:path';
import { importJava } from '../imports.js';
import type { Project } from '../project.js';
import type { Change, SourceFile } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';

/** A type or a member, with its file. */
export interface Declaration {
  readonly file: SourceFile;
  readonly node: SyntaxNode;
}

export const nameOf = (node: SyntaxNode | undefined): string =>
  (node?.field('name') ?? node?.field('declarator')?.field('name'))?.text ?? '';

/** `java.util.List<Book>` gives `List`. */
export const simpleName = (type: string): string => type.replace(/<.*/s, '').split('.').at(-1)?.trim() ?? '';

export const childOf = (node: SyntaxNode | undefined, type: string): SyntaxNode | undefined =>
  node?.children.find((it) => it.type === type);

export const typeArgumentsOf = (type: SyntaxNode | undefined): SyntaxNode[] =>
  childOf(type, 'type_arguments')?.children ?? [];

export const argumentsOf = (call: SyntaxNode): SyntaxNode[] => call.field('arguments')?.children ?? [];

export const membersOf = (type: SyntaxNode): SyntaxNode[] => type.field('body')?.children ?? [];

/** The first of a declaration's annotations that has one of these simple names. */
export const annotationOf = (node: SyntaxNode, ...names: string[]): SyntaxNode | undefined =>
  childOf(node, 'modifiers')?.children.find((it) => names.includes(simpleName(nameOf(it))));

export const attributeOf = (annotation: SyntaxNode | undefined, key: string): SyntaxNode | undefined =>
  annotation &&
  argumentsOf(annotation)
    .find((it) => it.field('key')?.text === key)
    ?.field('value');

export const packageOf = ({ root }: SourceFile): string =>
  childOf(root, 'package_declaration')?.children.at(-1)?.text ?? '';

export const typesIn = (file: SourceFile): Declaration[] =>
  file.root?.all('class_declaration', 'interface_declaration').map((node) => ({ file, node })) ?? [];

/** The project's class or interface that a simple name stands for in a file. */
export function typeNamed(name: string, from: SourceFile, project: Project): Declaration | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const inFile = (file: SourceFile | undefined) => (file ? typesIn(file).filter((it) => nameOf(it.node) === name) : []);
  const [own] = inFile(from);
  if (own) return own;
  const imports = (from.root?.all('import_declaration') ?? []).map(({ text }) => text.replace(/^import|[\s;]/g, ''));
  const imported = imports.find((it) => it.endsWith(`.${name}`));
  const isVisible = ({ file }: Declaration) =>
    imported
      ? imported === `${packageOf(file)}.${name}`
      : packageOf(file) === packageOf(from) || imports.includes(`${packageOf(file)}.*`);
  const named = project.list(new RegExp(`(?:^|/)${name}\\.java$`)).flatMap((path) => inFile(project.read(path)));
  const visible = named.filter(isVisible);
  // Modules may each have a class of this name.
  const beside = (path: string) => posix.dirname(path) === posix.dirname(from.path);
  return visible.length === 1 ? visible[0] : visible.find(({ file }) => beside(file.path));
}

/** A class, and then each of the project's classes that it extends. */
export function lineageOf(type: Declaration, project: Project): Declaration[] {
  const lineage = [type];
  for (const { file, node } of lineage) {
    const parent = typeNamed(simpleName(node.field('superclass')?.children[0]?.text ?? ''), file, project);
    if (parent && lineage.every((it) => it.node !== parent.node)) lineage.push(parent);
  }
  return lineage;
}

/** The type that a variable or a field was declared with, in the scopes around its use. */
export function declaredTypeOf(use: SyntaxNode | undefined): SyntaxNode | undefined {
  const isField = use?.type === 'field_access' && use.field('object')?.type === 'this';
  const name = isField ? use.field('field')?.text : use?.type === 'identifier' ? use.text : undefined;
  if (name === undefined) return undefined;
  const declares = (node: SyntaxNode) =>
    node.type === 'field_declaration' ||
    (!isField && ['local_variable_declaration', 'formal_parameter', 'enhanced_for_statement'].includes(node.type));
  for (let scope = use?.parent; scope; scope = scope.parent) {
    const candidates = [scope, ...scope.children, ...(scope.field('parameters')?.children ?? [])];
    const declaration = candidates.find(
      (it) => declares(it) && nameOf(it) === name && (it === scope || it.type !== 'enhanced_for_statement'),
    );
    if (declaration) return declaration.field('type');
  }
  return undefined;
}

/** How a file can write a class's name, and the import that it needs for that. */
export function referenceTo(qualified: string, file: SourceFile): { name: string; imports: Change[] } {
  const imports = importJava(file, qualified);
  return imports ? { name: simpleName(qualified), imports } : { name: qualified, imports: [] };
}

/** Where a further annotation of a declaration goes, and what follows it: on a line of its own, if the layout allows. */
export function annotationSlot({ file, node }: Declaration): { index: number; after: string } {
  const modifiers = childOf(node, 'modifiers')?.parts ?? [];
  const rest = [...modifiers, ...node.parts.filter(({ type }) => type !== 'modifiers')];
  const startsLine = ({ start, line }: SyntaxNode) => file.text.slice(file.indexOf(line, 1), start).trim() === '';
  const body = rest.find(({ type }) => !/annotation$|comment$/.test(type));
  const before = [body, node].find((it) => it && startsLine(it));
  return before ? { index: before.start, after: `\n${file.indentOf(before.line)}` } : { index: node.start, after: ' ' };
}
