// Tells the class of an object from the declared types around it, and so which method a call runs.
import type { SyntaxNode } from '../syntax.js';
import { type Codebase, classAround, classNamedBy, fullNameOf, resolved } from './codebase.js';
import { argumentsOf, isPropertyRead, isVariable, nameOf, receiverOf, unwrapped } from './expressions.js';
import { assignedTo, parameterOf, parametersOf, valuesOf } from './variables.js';

/** The one value that all of these have. */
export const agreed = <Value>(values: readonly Value[]): Value | undefined =>
  values.every((it) => it === values[0]) ? values[0] : undefined;

function declaredClass(declaration: SyntaxNode | undefined): string | undefined {
  const [only, other] = declaration?.field('type')?.all('named_type') ?? [];
  return other ? undefined : resolved(only?.children[0]);
}

function classOfProperty(owner: string | undefined, name: string, code: Codebase): string | undefined {
  const constructorOfOwner = code.method(owner, '__construct');
  const promoted = parametersOf(constructorOfOwner).find(
    (it) => it.type === 'property_promotion_parameter' && it.field('name')?.text === `$${name}`,
  );
  const assigned = (constructorOfOwner?.all('assignment_expression') ?? [])
    .filter((it) => it.field('left')?.text === `$this->${name}`)
    .map((it) => it.field('right'))
    .map((value) => (value && !isPropertyRead(value) ? classOfObject(value, code, 1) : undefined));
  return declaredClass(promoted) ?? agreed(assigned) ?? declaredClass(code.property(owner, name)?.parent);
}

export function classOfObject(expression: SyntaxNode | undefined, code: Codebase, steps = 3): string | undefined {
  const node = expression && unwrapped(expression);
  if (!node || steps < 0) return undefined;
  if (node.type === 'object_creation_expression') return resolved(node.children[0]);
  if (node.type === 'function_call_expression')
    return /^(?:app|resolve)$/.test(nameOf(node)) ? classNamedBy(argumentsOf(node)[0]) : undefined;
  if (isPropertyRead(node)) {
    const owner = classOfObject(receiverOf(node), code, steps - 1);
    return owner && classOfProperty(owner, nameOf(node), code);
  }
  if (!isVariable(node)) return undefined;
  if (node.text === '$this') {
    const around = classAround(node);
    return around && fullNameOf(around);
  }
  const parameter = parameterOf(node);
  if (parameter) return assignedTo(node).length === 0 ? declaredClass(parameter) : undefined;
  return agreed((valuesOf(node) ?? []).map((it) => classOfObject(it, code, steps - 1)));
}

/** The class that a method call or `new` goes to. */
export const classCalledBy = (call: SyntaxNode, code: Codebase): string | undefined =>
  call.type === 'scoped_call_expression'
    ? resolved(call.field('scope'))
    : classOfObject(call.type === 'object_creation_expression' ? call : receiverOf(call), code);

/** The project's own function or method that a call runs, if that is known and has a body. */
export function declarationCalledBy(call: SyntaxNode, code: Codebase): SyntaxNode | undefined {
  const name = call.type === 'object_creation_expression' ? '__construct' : nameOf(call);
  if (!name) return undefined;
  const declaration =
    call.type === 'function_call_expression'
      ? agreed(code.declarationsOf(name, 'function_definition'))
      : code.method(classCalledBy(call, code), name);
  return declaration?.field('body') && declaration;
}

/** The calls that may run a named function: all by its name, but for those that are known to run another. */
export function callersOf(declaration: SyntaxNode, code: Codebase): SyntaxNode[] | undefined {
  const isMethod = declaration.type === 'method_declaration';
  return code.callsOf(nameOf(declaration))?.filter((call) => {
    if (isMethod === (call.type === 'function_call_expression')) return false;
    const called = isMethod ? classCalledBy(call, code) : undefined;
    if (!called) return true;
    // Through an interface or a parent class, a call may reach a method that its declared class does not have.
    const heirs = code.lineage(fullNameOf(classAround(declaration) ?? declaration));
    const isAncestor = heirs.some((it) => fullNameOf(it) === called);
    return !code.classNamed(called) || isAncestor || code.method(called, nameOf(call)) === declaration;
  });
}
