// Tells whether an expression is a relation of one model, on every path through the code.
import type { Model } from '../../executions/models.js';
import type { Workspace } from '../editor.js';
import { isMany, modelNamed, type Names } from '../hints.js';
import type { SyntaxNode } from '../syntax.js';
import {
  argumentsOf,
  assignmentsOf,
  chainOf,
  findAll,
  isParameter,
  macrosFor,
  methodOf,
  nameOf,
  scopeOf,
} from './ruby.js';

export interface Relation {
  readonly model: Model;
  /** Every call that may have refined it. */
  readonly calls: readonly SyntaxNode[];
  /** True for an association itself. It may hold loaded or unsaved records, which a relation made from it does not. */
  readonly isAssociation?: boolean;
}

/** These give a relation of the same model. The last are Kaminari's and will_paginate's. */
export const REFINING = new Set(
  `all where not rewhere order reorder reverse_order in_order_of limit offset joins left_joins left_outer_joins includes
  preload eager_load references distinct select reselect group having lock readonly unscoped unscope merge or and from
  excluding missing associated page per paginate`.split(/\s+/),
);

const MAX_DEPTH = 6;

function merged(all: readonly (Relation | undefined)[], calls: readonly SyntaxNode[] = []): Relation | undefined {
  const model = all[0]?.model;
  if (!model || all.some((it) => it?.model !== model)) return undefined;
  const isAssociation = calls.length === 0 && all.some((it) => it?.isAssociation);
  return { model, calls: [...all.flatMap((it) => it?.calls ?? []), ...calls], isAssociation };
}

function ofClass(name: string | undefined, { models }: Workspace): Relation | undefined {
  const [nested, other] = models.filter((it) => it.name.endsWith(`::${name}`));
  const exact = modelNamed(name?.replace(/^::/, ''), models);
  const model = exact && nested ? undefined : (exact ?? (other ? undefined : nested));
  return model && { model, calls: [] };
}

/** The model that `self` is, in its class methods and scopes. */
function ofSelf(node: SyntaxNode, workspace: Workspace): Relation | undefined {
  const isOfClass = scopeOf(node).type === 'singleton_method' || node.closest('singleton_class');
  return isOfClass ? ofClass(nameOf(node.closest('class')), workspace) : undefined;
}

const lastStatement = (definition: SyntaxNode) => {
  const body = definition.field('body');
  return /^(?:body_statement|block_body)$/.test(body?.type ?? '') ? body?.children.at(-1) : body;
};

/** The calls of a named scope. Undefined if there is none, or if it may give anything but a relation. */
function scopeCalls(name: string, workspace: Workspace, depth: number): SyntaxNode[] | undefined {
  const bodies = macrosFor(name, /^scope$/, workspace.project).map(({ node }) => {
    const last = lastStatement(node.all('block', 'do_block')[0] ?? node);
    return last && /^(?:if|unless)_modifier$/.test(last.type) ? last.field('body') : last;
  });
  const calls = bodies.map((it) => it && refinements(chainOf(it), workspace, depth + 1));
  return calls.length === 0 || calls.includes(undefined) ? undefined : (calls.flat() as SyntaxNode[]);
}

/** These calls with those of the scopes among them, if each gives a relation. */
function refinements(calls: readonly SyntaxNode[], workspace: Workspace, depth: number): SyntaxNode[] | undefined {
  if (depth > MAX_DEPTH) return undefined;
  const all: SyntaxNode[] = [];
  for (const call of calls) {
    // With a block, `select` is Array's.
    if (call.field('block') || argumentsOf(call).some(({ type }) => type === 'block_argument')) return undefined;
    const inner = REFINING.has(methodOf(call)) ? [] : scopeCalls(methodOf(call), workspace, depth);
    if (!inner) return undefined;
    all.push(...inner, call);
  }
  return all;
}

/** What an assignment gives a variable. Pagy's `pagy` pages the relation that it is given. */
export function assignedBy(assignment: SyntaxNode): SyntaxNode | undefined {
  const right = assignment.field('right');
  if (assignment.field('left')?.type !== 'left_assignment_list') return right;
  return right && /^pagy/.test(methodOf(right)) ? argumentsOf(right)[0] : undefined;
}

export function ofVariable(name: string, scope: SyntaxNode, workspace: Workspace, depth = 0): Relation | undefined {
  if (isParameter(name, scope)) return undefined;
  const origins: (Relation | undefined)[] = [];
  const calls: SyntaxNode[] = [];
  for (const value of assignmentsOf(name, scope).map(assignedBy)) {
    const [root, ...rest] = value ? chainOf(value) : [];
    const refined = root?.text === name ? refinements(rest, workspace, depth) : undefined;
    if (refined) calls.push(...refined);
    else origins.push(value && root?.text !== name ? relationOf(value, workspace, depth + 1) : undefined);
  }
  const relation = merged(origins);
  return relation && { ...relation, calls: [...relation.calls, ...calls] };
}

function ofMethod(name: string, workspace: Workspace, depth: number): Relation | undefined {
  if (!/^\w+$/.test(name)) return undefined;
  const text = new RegExp(`\\bdef (?:self\\.)?${name}\\b`);
  const definitions = findAll(workspace.project, text, ['method', 'singleton_method'], (it) => nameOf(it) === name);
  // A relation that is kept in a variable may be loaded already, and a hint would run it again.
  if (
    definitions.some(({ node }) =>
      node.all('return', 'instance_variable').some((it) => it.type === 'return' || it.role === 'left'),
    )
  )
    return undefined;
  return merged(
    definitions.map(({ node }) => lastStatement(node)).map((it) => it && relationOf(it, workspace, depth + 1)),
  );
}

function ofAssociation(name: string, { models }: Workspace): Relation | undefined {
  const associations = models.flatMap((it) => it.associations).filter((it) => it.name === name);
  const targets = associations.map((it) => (isMany(it) ? modelNamed(it.target, models) : undefined));
  return merged(targets.map((model) => model && { model, calls: [], isAssociation: true }));
}

function startOf(node: SyntaxNode, workspace: Workspace, depth: number): Relation | undefined {
  const { type, text } = node;
  if (type === 'constant' || type === 'scope_resolution') return ofClass(text, workspace);
  if (type === 'self') return ofSelf(node, workspace);
  const scope = scopeOf(node);
  const isVariable = type === 'identifier' && (isParameter(text, scope) || assignmentsOf(text, scope).length > 0);
  if (isVariable || type === 'instance_variable') return ofVariable(text, scope, workspace, depth);
  if (type !== 'identifier' && type !== 'call') return undefined;
  const name = methodOf(node);
  const own = !node.field('receiver') && ofSelf(node, workspace);
  const calls = own && refinements([node], workspace, depth);
  if (own && calls) return { ...own, calls };
  return ofAssociation(name, workspace) ?? ofMethod(name, workspace, depth);
}

export function relationOf(node: SyntaxNode, workspace: Workspace, depth = 0): Relation | undefined {
  if (depth > MAX_DEPTH) return undefined;
  const receiver = node.type === 'call' ? node.field('receiver') : undefined;
  const calls = receiver && refinements([node], workspace, depth);
  const refined = calls && merged([relationOf(receiver, workspace, depth)], calls);
  return refined ?? startOf(node, workspace, depth);
}

function pathsIn(node: SyntaxNode | undefined): Names[] {
  const nameIn = (it: SyntaxNode | undefined) => it?.text.replace(/\W/g, '') ?? '';
  if (node?.type === 'pair') {
    const name = nameIn(node.field('key'));
    return [[name], ...pathsIn(node.field('value')).map((path) => [name, ...path])];
  }
  if (/^(?:array|hash|symbol_array)$/.test(node?.type ?? '')) return node?.children.flatMap(pathsIn) ?? [];
  return /^(?:simple_symbol|bare_symbol|string)$/.test(node?.type ?? '') ? [[nameIn(node)]] : [];
}

/** The paths that a relation loads ahead. */
export const loadedBy = ({ calls }: Relation): Names[] =>
  calls.flatMap((it) =>
    /^(?:includes|preload|eager_load)$/.test(methodOf(it)) ? argumentsOf(it).flatMap(pathsIn) : [],
  );
