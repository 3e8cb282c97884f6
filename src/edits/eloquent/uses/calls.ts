// Follows models into the functions, callbacks, API resources and views that are given them, and out of functions again.
import { classAround, wordOf } from '../../php/codebase.js';
import {
  argumentsOf,
  callTaking,
  functionAround,
  hasNamedArguments,
  isClosure,
  nameOf,
  stringOf,
} from '../../php/expressions.js';
import { callersOf, classCalledBy, declarationCalledBy } from '../../php/objects.js';
import { parametersOf } from '../../php/variables.js';
import type { SyntaxNode } from '../../syntax.js';
import type { App } from '../relations.js';
import { templateOf, viewCallOf } from '../views.js';
import { goesTo, intoVariable, itemIn, type Use, use, type Value, wrapped } from './flow.js';
import * as methods from './methods.js';

export const isResource = (name: string | undefined, { code }: App): boolean =>
  code.outsideBase(name)?.endsWith('\\JsonResource') === true;

/** Whether a route may lead to this function, so that it is given bound models and what it returns is a response. */
export function isAction(declaration: SyntaxNode, { code }: App): boolean {
  if (isClosure(declaration)) return callTaking(declaration)?.field('scope')?.text.endsWith('Route') === true;
  const visibility = declaration.children.find(({ type }) => type === 'visibility_modifier')?.text ?? 'public';
  if (declaration.type !== 'method_declaration' || visibility !== 'public') return false;
  const inRoutes = new RegExp(`["'@]${wordOf(nameOf(declaration))}["']`);
  return (
    nameOf(classAround(declaration)).endsWith('Controller') ||
    code.project.search(/(?:^|\/)routes\/.*\.php$/, inRoutes).length > 0
  );
}

/** Gives the value to a function's parameter, or with no `position` to all of them. */
function intoParameter(declaration: SyntaxNode, position: number | undefined, value: Value): Use[] {
  const parameters = parametersOf(declaration);
  if (parameters.some(({ type }) => type === 'variadic_parameter') || declaration.text.includes('func_get_arg'))
    return use('lost', declaration, value);
  return parameters
    .filter((_, at) => at === (position ?? at))
    .flatMap((it) =>
      it.type === 'property_promotion_parameter'
        ? use('lost', it, value)
        : intoVariable(it.field('name')?.text ?? '', declaration, value),
    );
}

export const intoCallback = (
  call: SyntaxNode,
  closure: SyntaxNode | undefined,
  position: number | undefined,
  value: Value,
): Use[] => (closure && isClosure(closure) ? intoParameter(closure, position, value) : use('lost', call, value));

/** Gives one model to a method as `$this`. */
export function intoMethod(method: SyntaxNode | undefined, call: SyntaxNode, value: Value): Use[] {
  if (!method) return [];
  const inherited = method.all('scoped_call_expression').filter((it) => it.field('scope')?.text === 'parent');
  return [
    ...intoVariable('$this', method, { ...value, wraps: [], calls: [call, ...value.calls] }),
    ...inherited.flatMap((it) => use(methods.SERIALISES.test(nameOf(it)) ? 'shown' : 'lost', it, value)),
  ];
}

function intoView(call: SyntaxNode, view: SyntaxNode, value: Value, { code }: App): Use[] {
  const template = templateOf(view, code);
  const [name, args] = [nameOf(call), argumentsOf(call)];
  // `@each('view', $posts, 'post')` and `->with('posts', $posts)` name the variable. Elsewhere an array's key does.
  const isNamed = name === 'with' && args.length === 2;
  const key = name === 'blade_each' ? stringOf(args[2]) : isNamed ? stringOf(args[0]) : value.wraps[0];
  if (!template || key === undefined || /^with\w/.test(name)) return use('lost', call, value);
  return intoVariable(`$${key}`, template, { ...(isNamed ? value : itemIn(value)), calls: [] });
}

/** An API resource passes every property and method on to its model, and without a `toArray` shows it whole. */
function intoResource(name: string | undefined, call: SyntaxNode, value: Value, { code }: App): Use[] {
  const toArray = code.method(name, 'toArray');
  if (!toArray) return use('shown', call, value);
  if (value.wraps.length !== (nameOf(call) === 'collection' ? 1 : 0)) return use('lost', call, value);
  // The framework calls these and shows what they return, so each stands for its own call.
  return [toArray, code.method(name, 'with')].flatMap((method) => (method ? intoMethod(method, method, value) : []));
}

export function asArgument(node: SyntaxNode, value: Value, app: App): Use[] {
  const call = callTaking(node) as SyntaxNode;
  const [name, args, view] = [nameOf(call), argumentsOf(call), viewCallOf(call)];
  const declaration = declarationCalledBy(call, app.code);
  if (declaration && hasNamedArguments(call)) return use('lost', call, value);
  if (declaration) return intoParameter(declaration, args.indexOf(node), { ...value, calls: [call, ...value.calls] });
  if (view) return intoView(call, view, value, app);
  const constructs = call.type === 'object_creation_expression' || /^(?:make|collection)$/.test(name);
  const made = constructs ? classCalledBy(call, app.code) : undefined;
  if (isResource(made, app)) return intoResource(made, call, value, app);
  if (methods.SERIALISES.test(name)) return use('shown', call, value);
  if (call.type !== 'function_call_expression')
    return methods.INSPECTING_METHODS.test(name) ? [] : use('lost', call, value);
  if (methods.PASSES_ON.test(name)) return goesTo(call, value);
  if (name === 'array_map' && args.length === 2) return intoCallback(call, args[0], 0, itemIn(value));
  return methods.INSPECTS.test(name) ? [] : use('lost', call, value);
}

function outOfClosure(closure: SyntaxNode, node: SyntaxNode, value: Value, app: App): Use[] {
  const call = callTaking(closure);
  const name = nameOf(call);
  if (call && (methods.MAPS.test(name) || name === 'array_map')) return goesTo(call, wrapped(value));
  if (call && methods.FLAT_MAPS.test(name)) return goesTo(call, wrapped(itemIn(value)));
  return methods.DROPS_RESULT.test(name) ? [] : use(isAction(closure, app) ? 'shown' : 'lost', node, value);
}

export function asResult(node: SyntaxNode, value: Value, app: App): Use[] {
  const declaration = functionAround(node);
  const [call, ...calls] = value.calls;
  if (isClosure(declaration)) return outOfClosure(declaration, node, value, app);
  if (call) return call === declaration ? use('shown', node, value) : goesTo(call, { ...value, calls });
  const callers = declaration.type === 'program' ? undefined : callersOf(declaration, app.code);
  if (!callers) return use('lost', node, value);
  const isResponse = callers.length === 0 || isAction(declaration, app);
  return [...(isResponse ? use('shown', node, value) : []), ...callers.flatMap((it) => goesTo(it, value))];
}
