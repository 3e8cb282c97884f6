// Finds where a PHP variable is used, and what gives it its values.
import type { SyntaxNode } from '../syntax.js';
import { functionAround, unwrapped } from './expressions.js';

export const parametersOf = (declaration: SyntaxNode | undefined): SyntaxNode[] =>
  declaration?.field('parameters')?.children ?? [];

const parameterNamed = (name: string, declaration: SyntaxNode) =>
  parametersOf(declaration).find((it) => it.field('name')?.text === name);

/** An arrow function sees all the variables around it. A closure sees `$this`, and those that its `use` names. */
function inherits(declaration: SyntaxNode, name: string): boolean {
  if (declaration.type === 'arrow_function') return !parameterNamed(name, declaration);
  if (declaration.type !== 'anonymous_function') return false;
  const clause = declaration.children.find(({ type }) => type === 'anonymous_function_use_clause');
  return name === '$this' || (clause?.all('variable_name').some(({ text }) => text === name) ?? false);
}

/** The function or file that owns the variable which `name` means at this node. */
export function scopeOf(node: SyntaxNode, name = node.text): SyntaxNode {
  const around = functionAround(node);
  return inherits(around, name) ? scopeOf(around, name) : around;
}

/** Every mention of a scope's variable, in its closures too. `name` has its `$`. */
export const mentionsOf = (name: string, scope: SyntaxNode): SyntaxNode[] =>
  scope.all('variable_name').filter((it) => it.text === name && scopeOf(it) === scope);

export const parameterOf = (variable: SyntaxNode): SyntaxNode | undefined =>
  parameterNamed(variable.text, scopeOf(variable));

/** The variable or the list that a `foreach` gives each item to. */
export function itemOf(loop: SyntaxNode): SyntaxNode | undefined {
  const bound = loop.children[1];
  const item = bound?.type === 'pair' ? bound.children[1] : bound;
  return item?.type === 'by_ref' ? item.children[0] : item;
}

/** Whether this mention gives the variable a value by other means than a plain `=`. */
function isBoundOtherwise(mention: SyntaxNode): boolean {
  const { parent, role } = mention;
  if (parent?.type === 'assignment_expression') return false;
  const loop = mention.closest('foreach_statement');
  return (
    (role === 'left' && parent?.type !== 'binary_expression') ||
    /parameter$|^(?:list_literal|global_declaration|static_variable_declaration|catch_clause)$/.test(
      parent?.type ?? '',
    ) ||
    (loop?.children[1]?.contains(mention) ?? false)
  );
}

export const assignedTo = (variable: SyntaxNode): SyntaxNode[] =>
  mentionsOf(variable.text, scopeOf(variable)).flatMap(({ parent, role }) => {
    const value = role === 'left' && parent?.type === 'assignment_expression' && parent.field('right');
    return value ? unwrapped(value) : [];
  });

/** All the values that a variable can have. Undefined if some come from elsewhere, as a parameter's or a `foreach`'s do. */
export function valuesOf(variable: SyntaxNode): SyntaxNode[] | undefined {
  const values = assignedTo(variable);
  const isOpen = mentionsOf(variable.text, scopeOf(variable)).some(isBoundOtherwise);
  return isOpen || values.length === 0 ? undefined : values;
}
