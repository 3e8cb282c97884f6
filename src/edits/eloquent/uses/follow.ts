// Follows a query's models through the app: into variables, callbacks, functions, API resources and Blade views.
// A loaded relation shows in toArray() and JSON, so a hint is safe only if every use of the models is known to ignore it.
import {
  argumentsOf,
  CLOSURES,
  elementsOf,
  functionAround,
  isClosure,
  isVariable,
  nameOf,
  stringOf,
} from '../../php/expressions.js';
import { itemOf, mentionsOf, scopeOf, valuesOf } from '../../php/variables.js';
import type { SyntaxNode } from '../../syntax.js';
import { deliveryOf } from '../queries.js';
import { asArgument, asResult, intoCallback } from './calls.js';
import {
  type DoubtKind,
  goesTo,
  intoVariable,
  isShared,
  itemIn,
  type Trail,
  type Use,
  use,
  type Value,
  wrapped,
} from './flow.js';
import { isWritten, memberOf, propertyOf } from './members.js';

export interface Uses {
  /** The first use that a hint could change, or that could not be followed. */
  readonly doubt: { readonly kind: DoubtKind; readonly node: SyntaxNode } | undefined;
  /** For each leg, the expressions that read it. */
  readonly reads: readonly (readonly SyntaxNode[])[];
}

const MAX_CALLS = 6;
const MAX_WRAPS = 5;

/** Places where only a value's truth counts, or nothing of it, and those that merely name a variable. */
const HARMLESS =
  /^(?:expression_statement|unary_op_expression|unset_statement|(?:if|while|do|for)_statement|else_if_clause|\w+_parameter|anonymous_function_use_clause|by_ref|pair|list_literal)$/;

/** An included file sees every variable, and `$$name` may be any of them. */
const SEES_ALL = [
  'include_expression',
  'include_once_expression',
  'require_expression',
  'require_once_expression',
  'dynamic_variable_name',
];

function ofVariable(name: string, scope: SyntaxNode, value: Value, since: number): Use[] {
  const key = name.slice(1);
  // A closure that is written earlier may run later.
  const mentions = mentionsOf(name, scope).filter((it) => it.start >= since || functionAround(it) !== scope);
  const collects = (call: SyntaxNode) =>
    nameOf(call) === 'get_defined_vars' ||
    (nameOf(call) === 'compact' && argumentsOf(call).some((it) => (stringOf(it) ?? key) === key));
  const arrays = scope.all('function_call_expression').filter((it) => collects(it) && scopeOf(it, name) === scope);
  const open = scope
    .all(...SEES_ALL)
    .filter((it) => functionAround(it) === scope && it.start > (since || (mentions[0]?.start ?? 0)));
  return [
    ...mentions.flatMap((it) => goesTo(it, value)),
    ...arrays.flatMap((it) => goesTo(it, wrapped(value, key))),
    ...open.flatMap((it) => use('lost', it, value)),
  ];
}

/** Code above an assignment sees its value only in a later round of a loop, or a later call of a closure or of a function that keeps it. */
function seenFrom(variable: SyntaxNode): number {
  const { parent } = variable;
  const repeats = parent?.closest('foreach_statement', 'for_statement', 'while_statement', 'do_statement', ...CLOSURES);
  return parent?.type === 'assignment_expression' && !repeats && valuesOf(variable) ? parent.end : 0;
}

function assigned(target: SyntaxNode, value: Value): Use[] {
  const [array, key] = target.children;
  if (isVariable(target)) return intoVariable(target.text, scopeOf(target), value, seenFrom(target));
  if (target.type === 'subscript_expression' && array) return assigned(array, wrapped(value, stringOf(key)));
  if (target.type !== 'list_literal') return use('lost', target, value);
  return target.children.filter((it) => stringOf(it) === undefined).flatMap((it) => assigned(it, itemIn(value)));
}

function subscripted(node: SyntaxNode, value: Value, trail: Trail): Use[] {
  const key = stringOf(node.children[1]);
  if (value.wraps.length === 0) return propertyOf(node, key, value, trail);
  if (isWritten(node)) return isShared(value, trail) ? use('changed', node, value) : [];
  return key === undefined || (value.wraps[0] ?? key) === key ? goesTo(node, itemIn(value)) : [];
}

function ofExpression(node: SyntaxNode, value: Value, trail: Trail): Use[] {
  const { parent } = node;
  if (!parent || HARMLESS.test(parent.type)) return [];
  if (value.wraps.length > MAX_WRAPS || value.calls.length > MAX_CALLS) return use('lost', node, value);
  if (node.role === 'object') return memberOf(parent, value, trail);
  const [first = node] = parent.children;
  switch (parent.type) {
    case 'parenthesized_expression':
    case 'clone_expression':
      return goesTo(parent, value);
    case 'conditional_expression':
      return node === first && parent.field('body') ? [] : goesTo(parent, value);
    case 'binary_expression': {
      const operator = parent.field('operator')?.text;
      if (operator === '??' || operator === '+') return goesTo(parent, value);
      return operator === '.' ? use('shown', node, value) : [];
    }
    case 'assignment_expression':
      return node === first ? [] : [...assigned(first, value), ...goesTo(parent, value)];
    case 'foreach_statement':
      return node === first ? assigned(itemOf(parent) ?? parent, itemIn(value)) : [];
    case 'subscript_expression':
      return node === first ? subscripted(parent, value, trail) : use('lost', node, value);
    case 'array_element_initializer':
      return parent.parent?.type === 'array_creation_expression'
        ? goesTo(parent.parent, wrapped(value, node === first ? undefined : stringOf(first)))
        : use('lost', node, value);
    case 'argument':
      return asArgument(node, value, trail);
    case 'return_statement':
    case 'arrow_function':
      return asResult(node, value, trail);
    default:
      return use(/^(?:echo|print|encapsed|sequence)/.test(parent.type) ? 'shown' : 'lost', node, value);
  }
}

/** The last models of the path are as they were, but for being shared. A relation in `$hidden` is not written out. */
function matters({ kind, value }: Use, { legs, code }: Trail): boolean {
  const leg = legs[value.depth];
  if (kind !== 'shown' || !leg) return kind === 'changed' || leg !== undefined;
  const hidden = elementsOf(code.property(leg.relation.owner, 'hidden')?.field('default_value')) ?? [];
  return !hidden.some((it) => stringOf(it.value) === leg.property);
}

function startAt(holder: SyntaxNode, many: boolean): Use[] {
  const value: Value = { depth: 0, wraps: many ? [undefined] : [], calls: [] };
  if (deliveryOf(holder)?.endsWith('callback'))
    return intoCallback(holder, argumentsOf(holder).find(isClosure), 0, value);
  return isVariable(holder) ? intoVariable(holder.text, scopeOf(holder), value) : goesTo(holder, value);
}

/** `holder` is an expression that gives the models, a variable that holds them, or a call that passes them to a callback. */
export function usesOf({ holder, many }: { holder: SyntaxNode; many: boolean }, trail: Trail): Uses {
  const reads = trail.legs.map((): SyntaxNode[] => []);
  const seen = new Map<SyntaxNode, Set<string>>();
  let doubt: Uses['doubt'];
  const waiting = startAt(holder, many);
  for (const next of waiting) {
    const { node, value } = next;
    const key = JSON.stringify([
      next.kind,
      'name' in next && [next.name, next.since],
      value.depth,
      value.wraps,
      value.calls[0]?.start,
    ]);
    const keys = seen.get(node) ?? new Set();
    if (keys.has(key)) continue;
    seen.set(node, keys.add(key));
    if (next.kind === 'variable') waiting.push(...ofVariable(next.name, node, value, next.since));
    else if (next.kind === 'expression') waiting.push(...ofExpression(node, value, trail));
    else if (next.kind === 'read') reads[value.depth]?.push(node);
    else if (matters(next, trail)) doubt ??= { kind: next.kind, node };
  }
  return { doubt, reads };
}
