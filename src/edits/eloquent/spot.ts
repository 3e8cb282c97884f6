// Finds where the models of a statement can be given a hint. For a statement that a view sent, that is in its controller.
import type { StepFacts } from '../../cures/facts.js';
import { isTestFile } from '../../executions/origin.js';
import type { Frame } from '../../statements/context.js';
import type { Names } from '../hints.js';
import { isBlade } from '../php/blade.js';
import { shortNameOf } from '../php/codebase.js';
import {
  callTaking,
  functionAround,
  isMethodCall,
  isPropertyRead,
  isVariable,
  linksOnLine,
  METHOD_CALLS,
  methodAround,
  nameOf,
  receiverOf,
  returnsOf,
} from '../php/expressions.js';
import { callersOf, classCalledBy, declarationCalledBy } from '../php/objects.js';
import { mentionsOf } from '../php/variables.js';
import type { SyntaxNode } from '../syntax.js';
import { type EagerLoad, loadsOfCall, loadsOfQuery } from './eager-loads.js';
import { deliveryOf, instanceOf, type Query, queryRunBy, resultIn } from './queries.js';
import { type App, anyRelationNamed, isModel, relationOf, relationsAlong, tableOf } from './relations.js';
import { usesOf } from './uses/follow.js';
import { renderersOf } from './views.js';

/**
 * `query`: the call that runs a query. `load`: a call of `load` on models that are there. `result`: the call of a
 * function that gives a fresh collection. `property`: a relation's collection. `view`: the call that gives a model to a view.
 */
export type SpotKind = 'query' | 'load' | 'result' | 'property' | 'view';

export interface Spot {
  readonly kind: SpotKind;
  readonly node: SyntaxNode;
  /** The expression or variable through which the app gets at the models, and their class. */
  readonly holder: SyntaxNode;
  readonly model: string;
  readonly many: boolean;
  /** The relations that lead from those to the statement's rows. */
  readonly way: Names;
  readonly loaded: readonly EagerLoad[];
  readonly query?: Query;
}

const isStreamed = (call: SyntaxNode) => /^(?:lazy|cursor$)/.test(nameOf(call));

/** A statement loads the model's own rows, or those at the end of one of its eager loads. */
function wayTo(step: StepFacts, model: string | undefined, loaded: readonly EagerLoad[], app: App): Names | undefined {
  const starts = loaded.flatMap(({ names = [] }) => names.map((_, at) => names.slice(0, at + 1).join('.')));
  const ways = [...new Set(starts)]
    .map((it) => it.split('.'))
    .filter((names) => model && tableOf(relationsAlong(model, names, app)?.at(-1)?.target, app) === step.table);
  if (tableOf(model, app) === step.table && !(step.clauses.listed && ways.length > 0)) return [];
  return ways.length === 1 ? ways[0] : undefined;
}

function atQuery(node: SyntaxNode, app: App): Omit<Spot, 'way'> | undefined {
  const query = queryRunBy(node, app);
  if (!query) return undefined;
  const { model, calls } = query;
  const many = deliveryOf(node)?.startsWith('rows') === true;
  return { kind: 'query', node, holder: node, model, many, loaded: loadsOfQuery(model, calls, app), query };
}

function atLoad(node: SyntaxNode, app: App): Omit<Spot, 'way'> | undefined {
  const holder = receiverOf(node);
  if (!holder || !/^load(?:Missing)?$/.test(nameOf(node))) return undefined;
  const fetched = atQuery(holder, app) ?? resultIn(holder, app);
  const model = fetched?.model ?? instanceOf(holder, app);
  return model
    ? { kind: 'load', node, holder, model, many: fetched?.many ?? false, loaded: loadsOfCall(node) }
    : undefined;
}

function atCall(node: SyntaxNode, step: StepFacts, app: App): Spot | undefined {
  const spot = isMethodCall(node) ? (atQuery(node, app) ?? atLoad(node, app)) : undefined;
  const way = spot && wayTo(step, spot.model, spot.loaded, app);
  return spot && way && (way.length > 0 || spot.kind === 'query') ? { ...spot, way } : undefined;
}

function atProperty(node: SyntaxNode, step: StepFacts, app: App): Spot | undefined {
  const owner = isPropertyRead(node) ? receiverOf(node) : undefined;
  // In `isset($user->posts)` or before `??`, the owner may be null, and a call would then raise.
  const isGuarded = /^(?:isset|empty)$/.test(nameOf(callTaking(node))) || node.role === 'left';
  if (!owner || isGuarded) return undefined;
  const model = instanceOf(owner, app);
  const relation = model ? relationOf(model, nameOf(node), app) : anyRelationNamed(nameOf(node), app);
  if (!relation?.many || !relation.target || tableOf(relation.target, app) !== step.table) return undefined;
  const spot = { kind: 'property', node, loaded: [] } as const;
  return model && isVariable(owner)
    ? { ...spot, holder: owner, model, many: false, way: [relation.name] }
    : { ...spot, holder: node, model: relation.target, many: true, way: [] };
}

/** The call of a function that runs the query and returns its collection, if this caller always gets that one model's. */
function atResult(node: SyntaxNode, step: StepFacts, app: App): Spot | undefined {
  const declaration = isMethodCall(node) ? declarationCalledBy(node, app.code) : undefined;
  const returned = declaration ? returnsOf(declaration) : [];
  const line = step.frames[0]?.line ?? 0;
  const isRunner = (it: SyntaxNode | undefined): it is SyntaxNode =>
    isMethodCall(it) && /^(?:get|all)$/.test(nameOf(it));
  const [runner] = returned;
  if (!isRunner(runner) || returned.length > 1 || line < runner.line || line > runner.endLine) return undefined;
  // A generic repository's query names no model, but the subclass that is called does.
  const named = app.code.classNamed(classCalledBy(node, app.code))?.text.split(/\W+/) ?? [];
  const query = queryRunBy(runner, app);
  const model = query?.model ?? step.entity?.type;
  if (!isModel(model, app) || tableOf(model, app) !== step.table || !(query || named.includes(shortNameOf(model))))
    return undefined;
  const loaded = loadsOfQuery(model, query?.calls ?? [], app);
  return { kind: 'result', node, holder: node, model, many: true, way: [], loaded };
}

/** For a collection that a template reads on a model which its controller gave it. */
function atView(call: SyntaxNode, frame: Frame, step: StepFacts, app: App): Spot[] {
  const reads = linksOnLine(app.code.tree(frame.file), frame.line).filter(isPropertyRead);
  const scope = functionAround(call);
  const variables = [...new Set(scope.all('variable_name').map(({ text }) => text))].flatMap((name) =>
    mentionsOf(name, scope).slice(0, 1),
  );
  const queries = call.all(...METHOD_CALLS).filter((it) => deliveryOf(it) === 'row');
  return [...variables, ...queries].flatMap((holder) => {
    const model = instanceOf(holder, app);
    return reads.flatMap((read): Spot | [] => {
      const relation = relationOf(model, nameOf(read), app);
      if (!model || !relation?.many || tableOf(relation.target, app) !== step.table) return [];
      const uses = usesOf({ holder, many: false }, { ...app, legs: [{ relation, property: relation.name }] });
      if (!uses.reads[0]?.includes(read)) return [];
      const spot = atQuery(holder, app) ?? { kind: 'view', node: call, holder, model, many: false, loaded: [] };
      return { ...spot, way: [relation.name] };
    });
  });
}

function spotsAt(frame: Frame, step: StepFacts, app: App): Spot[] {
  const root = app.code.tree(frame.file);
  const renderers = isBlade(frame.file) ? step.frames.flatMap(({ file }) => renderersOf(file, app.code)) : [];
  const links = isBlade(frame.file) ? [] : linksOnLine(root, frame.line);
  const direct = links.flatMap((it) => atCall(it, step, app) ?? atProperty(it, step, app) ?? []);
  if (direct.length > 0) return direct;
  // A lazy collection sends its statements where it is read.
  const [inner] = isBlade(frame.file)
    ? []
    : (root?.onLine(frame.line, 'method_declaration', 'function_definition', 'program').slice(-1) ?? []);
  const scopes = inner ? [inner] : [...new Set(renderers.map(methodAround))];
  const streamed = scopes.flatMap((it) => it.all(...METHOD_CALLS).filter(isStreamed));
  const found = [
    ...streamed.flatMap((it) => atCall(it, step, app) ?? []),
    ...[...new Set(renderers)].flatMap((it) => atView(it, frame, step, app)),
  ];
  return found.filter(
    (it, at) => found.findIndex(({ holder, way }) => holder === it.holder && `${way}` === `${it.way}`) === at,
  );
}

/** Where other code calls the query's function too, this caller alone should pay for the hint. */
function isShared({ node }: Spot, { code }: App): boolean {
  const declaration = methodAround(node);
  return declaration.type !== 'program' && (callersOf(declaration, code)?.length ?? 2) > 1;
}

/** The best first. There are none unless exactly one spot on its line can have sent the statement. */
export function spotsOf(step: StepFacts, app: App): Spot[] {
  const [first, caller] = step.frames;
  if (!first || isTestFile(first.file)) return [];
  const [own, rival] = spotsAt(first, step, app);
  const isEditable = caller && !isBlade(caller.file) && !isTestFile(caller.file);
  const calls = isEditable && (!own || isShared(own, app)) ? linksOnLine(app.code.tree(caller.file), caller.line) : [];
  const [outer, other] = calls.flatMap((it) => atResult(it, step, app) ?? []);
  return rival ? [] : [...(outer && !other ? [outer] : []), ...(own ? [own] : [])];
}
