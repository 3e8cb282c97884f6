// Tells from the source whether an expression is a queryset of instances, to which a hint can be added.
import type { Project } from '../project.js';
import { calleeOf, chainOf, definitionsOf, ownNodes, scopeOf, unwrapped, valuesOf } from '../python.js';
import type { SyntaxNode } from '../syntax.js';

const REFINING = new Set([
  ...['all', 'filter', 'exclude', 'order_by', 'reverse', 'distinct', 'annotate', 'alias', 'extra', 'using', 'none'],
  ...['select_related', 'prefetch_related', 'select_for_update', 'only', 'defer', 'get_queryset', 'filter_queryset'],
]);

export const COMBINING = ['union', 'intersection', 'difference'];
export const MANAGERS = ['objects', '_default_manager', '_base_manager'];

/** How many of the app's functions, one returning the next one's result, are followed. */
const MAX_DEPTH = 3;

export const isSlice = (node: SyntaxNode) => node.type === 'subscript' && node.field('subscript')?.type === 'slice';

export function isQueryset(given: SyntaxNode, project: Project, seen: readonly SyntaxNode[] = []): boolean {
  const node = unwrapped(given);
  if (seen.includes(node)) return true;
  const holds = (it: SyntaxNode | undefined) => it !== undefined && isQueryset(it, project, [...seen, node]);
  if (isSlice(node)) return holds(node.field('value'));
  if (node.type === 'conditional_expression') return holds(node.children[0]) && holds(node.children[2]);
  if (node.type === 'identifier') {
    const values = valuesOf(node.text, scopeOf(node));
    return values.length > 0 && values.every(holds);
  }
  const { links } = chainOf(node);
  if (node.type !== 'call') return node.type === 'attribute' && links.at(-1)?.name === 'queryset';
  if (links.some(({ name }) => COMBINING.includes(name) || name.startsWith('values'))) return false;
  const name = calleeOf(node) ?? '';
  if (links.length > 0 && REFINING.has(name)) return true;
  if (seen.filter(({ type }) => type === 'call').length >= MAX_DEPTH) return false;
  const definitions = definitionsOf(project, name);
  return definitions.length > 0 && definitions.every((it) => returnsQueryset(it.node, project, [...seen, node]));
}

/** Whether every call of a function gives a queryset. A decorator, such as a cache, may make anything of it. */
export function returnsQueryset(definition: SyntaxNode, project: Project, seen: readonly SyntaxNode[] = []): boolean {
  const decorators = definition.parent?.children.filter(({ type }) => type === 'decorator') ?? [];
  return (
    decorators.every(({ text }) => text === '@staticmethod' || text === '@classmethod') &&
    !definition.text.startsWith('async') &&
    ownNodes(definition, 'yield').length === 0 &&
    definition.field('body')?.children.at(-1)?.type === 'return_statement' &&
    ownNodes(definition, 'return_statement').every(({ children: [value] }) => value && isQueryset(value, project, seen))
  );
}
