// Reads calls and object literals, in JavaScript and TypeScript.
import type { SyntaxNode } from '../syntax.js';

export const FUNCTIONS = ['arrow_function', 'function_expression', 'function_declaration', 'method_definition'];

/** A call such as `receiver.method(args)`. */
export interface MethodCall {
  readonly node: SyntaxNode;
  readonly receiver: SyntaxNode;
  readonly method: string;
  readonly args: readonly SyntaxNode[];
}

export function methodCall(node: SyntaxNode | undefined): MethodCall | undefined {
  const callee = node?.type === 'call_expression' ? node.field('function') : undefined;
  const [receiver, method, list] = [callee?.field('object'), callee?.field('property'), node?.field('arguments')];
  if (!node || !receiver || !method || list?.type !== 'arguments') return undefined;
  const args = list.children;
  return args.some(({ type }) => type === 'spread_element') ? undefined : { node, receiver, method: method.text, args };
}

/** The values of an object literal, by key. Undefined for any other node, and if a spread or a computed key may hide some. */
export function propertiesOf(node: SyntaxNode | undefined): Map<string, SyntaxNode> | undefined {
  if (node?.type !== 'object') return undefined;
  const properties = new Map<string, SyntaxNode>();
  for (const child of node.children) {
    const [key, value] = [child.field('key'), child.field('value')];
    if (child.type === 'shorthand_property_identifier') properties.set(child.text, child);
    else if (child.type === 'pair' && key?.type === 'property_identifier' && value) properties.set(key.text, value);
    else return undefined;
  }
  return properties;
}

/** The value of an object literal that has this key and no other. */
export function onlyProperty(node: SyntaxNode | undefined, key: string | undefined): SyntaxNode | undefined {
  const properties = propertiesOf(node);
  return properties?.size === 1 && key ? properties.get(key) : undefined;
}

/** Every mention of a variable's name, which includes any declaration that shadows it. */
export const mentionsOf = (name: string, scope: SyntaxNode): SyntaxNode[] =>
  scope
    .all('identifier', 'shorthand_property_identifier', 'shorthand_property_identifier_pattern')
    .filter(({ text }) => text === name);

/** The name after the dot, where the node stands before it. */
export const propertyRead = (node: SyntaxNode): string | undefined =>
  node.role === 'object' && node.parent?.type === 'member_expression' ? node.parent.field('property')?.text : undefined;

export const awaitOf = (node: SyntaxNode): SyntaxNode | undefined =>
  node.parent?.type === 'await_expression' ? node.parent : undefined;
