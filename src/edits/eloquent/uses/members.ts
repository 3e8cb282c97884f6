// What a property or a method does with the model or the collection that it is used on.
import { classAround, fullNameOf } from '../../php/codebase.js';
import {
  argumentsOf,
  elementsOf,
  isMethodCall,
  isPropertyRead,
  linksAfter,
  nameOf,
  stringOf,
} from '../../php/expressions.js';
import type { SyntaxNode } from '../../syntax.js';
import { relationOf } from '../relations.js';
import { intoCallback, intoMethod, isResource } from './calls.js';
import { goesTo, isShared, itemIn, modelOf, type Trail, type Use, use, type Value, wrapped } from './flow.js';
import * as methods from './methods.js';

/** Whether an expression is assigned to or unset. */
export const isWritten = ({ parent, role }: SyntaxNode): boolean =>
  role === 'left'
    ? parent?.type.endsWith('assignment_expression') === true
    : /^(?:update_expression|unset_statement)$/.test(parent?.type ?? '');

function accessorOf(name: string, value: Value, trail: Trail): SyntaxNode | undefined {
  const [model, camel] = [modelOf(value, trail), name.replaceAll('_', '')];
  const method = trail.code.method(model, camel);
  return (
    trail.code.method(model, `get${camel}Attribute`) ??
    (method?.field('return_type')?.text.endsWith('Attribute') ? method : undefined)
  );
}

/** A read of one model by a name such as `writer` or `writer.name`. `end` is what that gives, if it is on the hint's path. */
function byName(
  node: SyntaxNode,
  [name = '', ...rest]: readonly string[],
  value: Value,
  trail: Trail,
): { uses: Use[]; end?: Value } {
  const leg = trail.legs[value.depth];
  if (name !== leg?.property) return { uses: intoMethod(accessorOf(name, value, trail), node, value) };
  const read = use('read', node, value);
  if (name !== leg.relation.name) return { uses: read };
  const next = { ...value, depth: value.depth + 1, wraps: [] };
  const further = rest.filter((it) => it !== '*');
  const { uses, end } = further.length > 0 ? byName(node, further, next, trail) : { uses: [], end: next };
  return { uses: [...read, ...uses], end: end && leg.relation.many ? wrapped(end) : end };
}

/** The source need not say which attribute a relation follows, so any that is named like a key counts. */
const KEY = /(?:^|_)(?:id|key|code|type|uuid)$|Id$/;

/** `name` is undefined where a variable gives it. */
export function propertyOf(node: SyntaxNode, name: string | undefined, value: Value, trail: Trail): Use[] {
  const leg = trail.legs[value.depth];
  if (isShared(value, trail) && [node, ...linksAfter(node)].some(isWritten)) return use('changed', node, value);
  if (isWritten(node))
    return leg && (name === undefined || name === leg.property || KEY.test(name)) ? use('changed', node, value) : [];
  if (name === undefined) return use('lost', node, value);
  if (name === 'resource' && node.children[0]?.text === '$this') return goesTo(node, value);
  const { uses, end } = byName(node, [name], value, trail);
  return [...uses, ...(end ? goesTo(node, end) : [])];
}

/** For a method such as `whenLoaded('writer')`, which matters only if it names the relation. */
function byNames(call: SyntaxNode, value: Value, trail: Trail): Use[] {
  const [method, property] = [nameOf(call), trail.legs[value.depth]?.property];
  const names = argumentsOf(call)
    .slice(0, method === 'whenLoaded' ? 1 : undefined)
    .flatMap((it) => elementsOf(it)?.map(({ key, value: item }) => key ?? item) ?? it)
    .map((it) => stringOf(it)?.split(/[.:]/)[0] ?? property);
  // `load` fetches a relation anew whether or not it is there.
  const asks = method !== 'load' && names.includes(property);
  return [...(asks ? use('asked', call, value) : []), ...(/^(?:load|unset)/.test(method) ? goesTo(call, value) : [])];
}

function modelMethod(call: SyntaxNode, value: Value, trail: Trail): Use[] {
  const [name, model] = [nameOf(call), modelOf(value, trail)];
  const changed = trail.legs[value.depth] || isShared(value, trail) ? use('changed', call, value) : [];
  if (relationOf(model, name, trail))
    return linksAfter(call).some((it) => methods.WRITES.test(nameOf(it))) ? changed : [];
  const around = call.children[0]?.text === '$this' ? classAround(call) : undefined;
  const resource = around && isResource(fullNameOf(around), trail) ? fullNameOf(around) : undefined;
  const own = trail.code.method(resource, name) ?? trail.code.method(model, name);
  if (own) return intoMethod(own, call, value);
  if (methods.TAKES_NAMES.test(name)) return byNames(call, value, trail);
  if (methods.SERIALISES.test(name)) return use('shown', call, value);
  if (methods.READS_MODEL.test(name)) return [];
  if (isShared(value, trail) || methods.CHANGES_ANYTHING.test(name)) return changed;
  if (!methods.LEAVES_RELATIONS.test(name)) return use('lost', call, value);
  return name.startsWith('load') ? goesTo(call, value) : [];
}

/** What a collection's method gives, but for what its callback returns. `reached` is where its key leads. */
function resultOf(call: SyntaxNode, name: string, value: Value, reached: Value | undefined, trail: Trail): Use[] {
  const isNested = value.wraps.length > 1;
  if (name === 'pluck' && reached) return goesTo(call, wrapped(reached));
  if (name === 'pluck' && (isNested || stringOf(argumentsOf(call)[0]) === undefined)) return use('lost', call, value);
  if (name === 'implode' && (reached || isNested)) return use('shown', call, reached ?? value);
  if (methods.KEEPS.test(name)) return goesTo(call, value);
  if (methods.PICKS.test(name)) return goesTo(call, itemIn(value));
  if (methods.GROUPS.test(name)) return goesTo(call, wrapped(value));
  if (methods.FLATTENS.test(name)) return goesTo(call, { ...value, wraps: [undefined] });
  if (methods.SERIALISES.test(name)) return use('shown', call, value);
  if (isShared(value, trail) && methods.CHANGES_COLLECTION.test(name)) return use('changed', call, value);
  if ([methods.MAPS, methods.FLAT_MAPS, methods.MEASURES].some((it) => it.test(name))) return [];
  return use(isShared(value, trail) ? 'changed' : 'lost', call, value);
}

function collectionMethod(call: SyntaxNode, value: Value, trail: Trail): Use[] {
  const name = isMethodCall(call) ? nameOf(call) : '';
  const [first] = argumentsOf(call);
  if (name === 'load' || name === 'loadMissing') return byNames(call, value, trail);
  if (name === 'reduce') return intoCallback(call, first, 1, itemIn(value));
  const key = stringOf(first);
  const keyed =
    key !== undefined && value.wraps.length === 1 && !name.startsWith('load')
      ? byName(call, key.split('.'), itemIn(value), trail)
      : undefined;
  const callsBack = methods.CALLS_BACK.test(name) && first && key === undefined && first.type !== 'integer';
  return [
    ...(keyed?.uses ?? []),
    ...(callsBack ? intoCallback(call, first, name === 'sort' ? undefined : 0, itemIn(value)) : []),
    ...resultOf(call, name, value, keyed?.end, trail),
  ];
}

/** `node` is a property read or a method call whose object holds the value. */
export function memberOf(node: SyntaxNode, value: Value, trail: Trail): Use[] {
  if (value.wraps.length > 0) return collectionMethod(node, value, trail);
  return isPropertyRead(node)
    ? propertyOf(node, nameOf(node) || undefined, value, trail)
    : modelMethod(node, value, trail);
}
