// The ways in which a loading hint could change what the app reads. An edit with a doubt is for review.
import type { LegFacts, StepFacts } from '../../cures/facts.js';
import type { Loop, Workspace } from '../editor.js';
import { aroundFrame, calleeOf, chainOf, definitionsOf, functionAround, scopeOf, valuesOf } from '../python.js';
import type { SyntaxNode } from '../syntax.js';
import { readingOf } from './reading.js';

/** A statement of the loop, and the association that it follows. */
export interface Hop {
  readonly step: StepFacts;
  readonly leg: LegFacts;
}

const IGNORE_ORDER = ['sorted', 'set', 'frozenset', 'sum', 'len', 'any', 'all', 'min', 'max'];

export const associationOf = ({ owner, name, declaredBy }: LegFacts, { models }: Workspace) =>
  models.find((it) => it.name === (declaredBy ?? owner.type))?.associations.find((it) => it.name === name);

/** Rows that were loaded ahead do not show a later write. */
export function staleness({ written }: Loop, legs: readonly LegFacts[], workspace: Workspace): string | undefined {
  const tables = legs.flatMap((leg) => [...leg.target.tables, associationOf(leg, workspace)?.through?.table]);
  const table = written.find((it) => tables.includes(it));
  return table && `The same work writes to ${table}, and rows that are loaded ahead will not show that.`;
}

function isOrderIgnored(node: SyntaxNode): boolean {
  const collection = node.parent?.type === 'for_in_clause' ? node.parent.parent : node;
  if (collection?.type === 'set_comprehension') return true;
  if (collection?.parent?.type === 'comparison_operator') return / in /.test(collection.parent.text);
  const name =
    collection?.role === 'right' && collection.parent?.type === 'assignment' && collection.parent.field('left');
  if (name) {
    const uses = scopeOf(name)
      .all('identifier')
      .filter((it) => it.text === name.text && it.start > node.end);
    return name.type === 'identifier' && functionAround(name) !== undefined && uses.every(isOrderIgnored);
  }
  const call = collection?.parent?.type === 'argument_list' ? collection.parent.parent : collection?.parent;
  // With a key, rows that tie keep the order that they came in.
  return call?.type === 'call' && IGNORE_ORDER.includes(calleeOf(call) ?? '') && !/\bkey=/.test(call.text);
}

/** Whether a template's line only asks if the rows include one, or if there are any. */
function isOnlyTested({ frames: [frame] }: StepFacts, { name }: LegFacts, { project }: Workspace): boolean {
  const line = project.read(frame?.file)?.lineText(frame?.line ?? 0) ?? '';
  const tags = line.match(/\{[%{].*?[%}]\}/g)?.filter((tag) => tag.includes(`.${name}.`)) ?? [];
  return tags.length > 0 && tags.every((tag) => /^\{%\s*(?:el)?if\s/.test(tag) && !/\.all[.|]/.test(tag));
}

/** One table's rows come in the order in which they are stored, for one key or for many. A join's follow its plan. */
export function reordering(hops: readonly Hop[], workspace: Workspace): string | undefined {
  const unordered = hops.find(({ step, leg }) => {
    if (!leg.many || step.clauses.tables.length === 1 || step.clauses.order.length > 0) return false;
    const reading = readingOf(step, leg, workspace);
    return reading ? !isOrderIgnored(reading.node) : !isOnlyTested(step, leg, workspace);
  });
  return unordered && `${unordered.leg.name} has no order, so its rows may then come in another one.`;
}

/** The objects whose attributes or items a function sets. */
const objectsAssignedIn = (scope: SyntaxNode): SyntaxNode[] =>
  scope
    .all('assignment', 'augmented_assignment')
    .flatMap((it) => chainOf(it.field('left') ?? it).links.at(-1)?.receiver ?? []);

/** A prefetch gives all parents of one row the same instance, where each had its own. */
export function sharing({ steps }: Loop, legs: readonly LegFacts[], { project }: Workspace): string | undefined {
  const names = legs.flatMap(({ many, name }) => (many ? [] : name));
  const functions = steps.at(-1)?.frames.flatMap((it) => aroundFrame(project, it, 'function_definition')?.node ?? []);
  const isReached = (node: SyntaxNode) => chainOf(node).links.some(({ name }) => names.includes(name));
  const isShared = (node: SyntaxNode, scope: SyntaxNode) =>
    isReached(node) || valuesOf(chainOf(node).root.text, scope).some(isReached);
  const changesItself = (method: string) =>
    definitionsOf(project, method).some(({ node }) => objectsAssignedIn(node).some(({ text }) => text === 'self'));
  const changes = (scope: SyntaxNode) =>
    objectsAssignedIn(scope).some((object) => isShared(object, scope)) ||
    scope.all('call').some((call) => {
      const method = chainOf(call).links.at(-1);
      return method !== undefined && isShared(method.receiver, scope) && changesItself(method.name);
    });
  return functions?.some(changes)
    ? `The code changes ${names.join(' or ')}, and parents will now share one instance of it.`
    : undefined;
}

/** Django loads what lies behind a generic key as the first object's class declares it, and fails on a class that lacks it. */
export function mixing({ step, leg }: Hop, through: string, workspace: Workspace): string | undefined {
  const associations = workspace.models.flatMap((it) => it.associations);
  const generic = through
    .split('__')
    .find((name) => associations.some((it) => it.name === name && it.kind === 'generic'));
  if (!generic) return undefined;
  const kinds = new Set(associations.filter(({ name }) => name === leg.name).map((it) => `${it.target} ${it.columns}`));
  const reading = readingOf(step, leg, workspace);
  const guard = reading?.node.closest(
    'if_statement',
    'conditional_expression',
    'boolean_operator',
    'try_statement',
    'case_clause',
  );
  const skips = reading?.node.closest('for_statement')?.all('continue_statement').length;
  const readsAll = reading?.association.receiver.text.endsWith(`.${generic}`) && !guard && !skips;
  return kinds.size === 1 && readsAll
    ? undefined
    : `Every model that ${generic} can refer to must have the same ${leg.name}.`;
}
