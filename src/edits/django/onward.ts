// Finds the code that may go on with a queryset, also on paths that the run did not take. A hint must not break it.
import type { Project } from '../project.js';
import {
  argumentsOf,
  calleeOf,
  chainOf,
  definitionsOf,
  nameOf,
  scopeOf,
  subclassesOf,
  usesOf,
  wholeChain,
} from '../python.js';
import type { SyntaxNode } from '../syntax.js';
import { isReturned } from './spot.js';

/** How many functions, each returning the queryset to the next, are followed. */
const MAX_RETURNS = 3;

/** The app's functions to which a scope passes a queryset, or the variable that holds it. */
function receiversOf(node: SyntaxNode, project: Project): SyntaxNode[] {
  const variable = node.closest('assignment')?.field('left')?.text;
  const isIt = (argument: SyntaxNode) =>
    argument.contains(node) || chainOf(argument.field('value') ?? argument).root.text === variable;
  const calls = scopeOf(node)
    .all('call')
    .filter((call) => argumentsOf(call).some(isIt));
  return calls.flatMap((call) => definitionsOf(project, calleeOf(call) ?? '').map((it) => it.node));
}

function scopesAfter(node: SyntaxNode, project: Project, returns: number): SyntaxNode[] {
  const scope = scopeOf(node);
  const owner = node.closest('class_definition');
  const own = [scope, ...receiversOf(node, project)];
  if (owner && (scope === owner || /queryset/.test(nameOf(scope) ?? '')))
    return [...own, owner, ...subclassesOf(project, owner).map((it) => it.node)];
  const constant = scope.type === 'module' ? node.closest('assignment')?.field('left')?.text : undefined;
  const name = constant ?? (isReturned(node) ? nameOf(scope) : undefined);
  if (name === undefined || returns === MAX_RETURNS) return own;
  const uses = usesOf(project, name).filter((it) => scopeOf(it.node) !== scope);
  const chainAt = (use: SyntaxNode) => wholeChain(use.role === 'attribute' ? (use.parent ?? use) : use);
  return [...own, ...uses.flatMap((it) => scopesAfter(chainAt(it.node), project, returns + 1))];
}

export function codeAfter(queryset: SyntaxNode, project: Project): string {
  const scopes = [...new Set(scopesAfter(queryset, project, 0))];
  const outermost = scopes.filter((scope) => !scopes.some((it) => it !== scope && it.contains(scope)));
  return outermost.map(({ text }) => text).join('\n');
}
