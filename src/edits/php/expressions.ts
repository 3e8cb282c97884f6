// Reads PHP's expressions: calls, chains of them, and literals.
import type { Change, SourceFile } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';

export const METHOD_CALLS = ['member_call_expression', 'nullsafe_member_call_expression', 'scoped_call_expression'];
export const PROPERTY_READS = ['member_access_expression', 'nullsafe_member_access_expression'];
export const CLOSURES = ['anonymous_function', 'arrow_function'];
export const FUNCTIONS = ['method_declaration', 'function_definition', ...CLOSURES];
export const STRINGS = ['string', 'encapsed_string'];

const isOneOf = (types: readonly string[]) => (node: SyntaxNode | undefined) => types.includes(node?.type ?? '');

export const isMethodCall = isOneOf(METHOD_CALLS);
export const isPropertyRead = isOneOf(PROPERTY_READS);
export const isClosure = isOneOf(CLOSURES);
export const isVariable = isOneOf(['variable_name']);

/** Of a call, a property or a declaration, without its namespace. It is empty where a variable gives the name. */
export function nameOf(node: SyntaxNode | undefined): string {
  const name = node?.field('name') ?? node?.field('function');
  return name?.type === 'name' || name?.type === 'qualified_name' ? (name.text.split('\\').at(-1) ?? '') : '';
}

export function unwrapped(node: SyntaxNode): SyntaxNode {
  const [inner] = node.type === 'parenthesized_expression' ? node.children : [];
  return inner ? unwrapped(inner) : node;
}

/** The object that a method is called on or a property is read from. A static call has none. */
export function receiverOf(node: SyntaxNode): SyntaxNode | undefined {
  const object = node.field('object');
  return object && unwrapped(object);
}

/** The expressions that a call or `new` is given. */
export const argumentsOf = (call: SyntaxNode): SyntaxNode[] =>
  (call.children.find(({ type }) => type === 'arguments')?.children ?? []).map((it) => it.children.at(-1) ?? it);

export const hasNamedArguments = (call: SyntaxNode): boolean =>
  argumentsOf(call).some((it) => it.parent?.field('name') !== undefined);

/** The call or `new` that an expression is an argument of. */
export const callTaking = ({ parent }: SyntaxNode): SyntaxNode | undefined =>
  parent?.type === 'argument' ? parent.parent?.parent : undefined;

/** A chain from its start to this node: `$a`, `$a->b` and `$a->b->c()`. */
export function chainOf(node: SyntaxNode): SyntaxNode[] {
  const receiver = receiverOf(node);
  return [...(receiver ? chainOf(receiver) : []), node];
}

/** The calls and property reads that go on from a node. */
export function linksAfter(node: SyntaxNode): SyntaxNode[] {
  const { parent, role } = node;
  if (parent?.type === 'parenthesized_expression' || parent?.type === 'clone_expression') return linksAfter(parent);
  return parent && role === 'object' ? [parent, ...linksAfter(parent)] : [];
}

/** The text of a string literal that has no escape and no variable in it. */
export function stringOf(node: SyntaxNode | undefined): string | undefined {
  const isPlain = node && STRINGS.includes(node.type) && node.children.every(({ type }) => type === 'string_content');
  return isPlain ? node.text.slice(1, -1) : undefined;
}

export interface ArrayElement {
  readonly key: SyntaxNode | undefined;
  readonly value: SyntaxNode;
}

/** Undefined unless it is an array literal. */
export const elementsOf = (node: SyntaxNode | undefined): ArrayElement[] | undefined =>
  node?.type === 'array_creation_expression'
    ? node.children.map((element) => {
        const [first = element, second] = element.children;
        return second ? { key: first, value: second } : { key: undefined, value: first };
      })
    : undefined;

/** The function whose own code a node is, or else the file. */
export const functionAround = (node: SyntaxNode): SyntaxNode => node.closest(...FUNCTIONS, 'program') ?? node;

/** The same, but for closures, which count as part of the code around them. */
export const methodAround = (node: SyntaxNode): SyntaxNode =>
  node.closest('method_declaration', 'function_definition', 'program') ?? node;

/** The expressions that a named function returns. */
export const returnsOf = (declaration: SyntaxNode): (SyntaxNode | undefined)[] =>
  declaration
    .all('return_statement')
    .filter((it) => functionAround(it) === declaration)
    .map(({ children: [value] }) => value && unwrapped(value));

/**
 * The calls and property reads that may have run on a line, with the earlier links of their chains. A call that only
 * holds the line within a closure is not among them.
 */
export function linksOnLine(root: SyntaxNode | undefined, line: number | undefined): SyntaxNode[] {
  if (!root || line === undefined) return [];
  const holder = root.onLine(line, ...FUNCTIONS).findLast((it) => it.line < line && line < it.endLine) ?? root;
  const links = holder.onLine(line, ...METHOD_CALLS, ...PROPERTY_READS).flatMap(chainOf);
  return [...new Set(links)].filter((it) => isMethodCall(it) || isPropertyRead(it));
}

/** What leads from a call that is put before this one, in the same chain, to this one's name. */
export function arrowBefore(call: SyntaxNode, file: SourceFile): string {
  const line = call.field('name')?.line ?? call.line;
  const isLaidOut = line > (receiverOf(call)?.endLine ?? line) && /^\s*\??->/.test(file.lineText(line));
  return isLaidOut ? `\n${file.indentOf(line)}->` : '->';
}

/** Puts `method(items)` into a chain, just before `call`. Other places' items for that method go in the same list. */
export const callBefore = (call: SyntaxNode, method: string, items: readonly string[], file: SourceFile): Change =>
  file.insertList(call.field('name')?.start ?? call.start, `${method}(`, items, `)${arrowBefore(call, file)}`);
