// Connects the calls that render a Blade view with its template.
import { type Codebase, resolved, wordOf } from '../php/codebase.js';
import { argumentsOf, isMethodCall, METHOD_CALLS, nameOf, receiverOf, stringOf } from '../php/expressions.js';
import type { SyntaxNode } from '../syntax.js';

/** The position of the view's name among the arguments, for a call that renders one. The arguments after it are data. */
function nameAt(call: SyntaxNode): number | undefined {
  const name = nameOf(call);
  if (name === 'make') return /(?:^|\\)View$/.test(resolved(call.field('scope')) ?? '') ? 0 : undefined;
  if (/^blade_include(?:When|Unless)$/.test(name)) return 1;
  return /^(?:view|blade_(?:include|includeIf|extends|component|tag|each))$/.test(name) ? 0 : undefined;
}

/** The call that names the view, for itself or for a `->with(…)` that goes on from it. */
export function viewCallOf(call: SyntaxNode | undefined): SyntaxNode | undefined {
  if (!call || nameAt(call) !== undefined) return call;
  return isMethodCall(call) && nameOf(call).startsWith('with') ? viewCallOf(receiverOf(call)) : undefined;
}

const pathOf = (name: string) => `views/${name.replaceAll('.', '/')}.blade.php`;

/** Undefined if the project has no such template, or if a component's class stands between. */
export function templateOf(call: SyntaxNode, code: Codebase): SyntaxNode | undefined {
  const name = stringOf(argumentsOf(call)[nameAt(call) ?? 0]);
  if (!name) return undefined;
  const isTag = nameOf(call) === 'blade_tag';
  const hasClass = () =>
    code.project.list(new RegExp(`/Components/${wordOf(name.replaceAll('-', ''))}\\.php$`, 'i')).length > 0;
  if (isTag && hasClass()) return undefined;
  const ending = `/${pathOf(isTag ? `components.${name}` : name)}`;
  const [only, other] = code.project.list(/\.blade\.php$/).filter((path) => `/${path}`.endsWith(ending));
  return other ? undefined : code.tree(only);
}

/** The calls outside templates that render this one. */
export function renderersOf(template: string, code: Codebase): SyntaxNode[] {
  const name = /(?:^|\/)views\/(.+)\.blade\.php$/.exec(template)?.[1];
  const trees = (name && code.search(new RegExp(`["']${wordOf(name)}["']`))) || [];
  return trees
    .flatMap((root) => root.all(...METHOD_CALLS, 'function_call_expression'))
    .filter((call) => nameAt(call) !== undefined && !code.fileOf(call).path.endsWith('.blade.php'))
    .filter((call) => templateOf(call, code) === code.tree(template));
}
