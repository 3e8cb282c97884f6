// For a loop that calls a relation's method, as in `$post->replies()->count()`, which no eager load answers.

import type { StepFacts } from '../../cures/facts.js';
import { TALLY_METHODS, tallyAttribute } from '../../cures/orms/eloquent.js';
import type { Answer, Loop, Proposal } from '../editor.js';
import { modelNamed } from '../hints.js';
import { isBlade } from '../php/blade.js';
import {
  argumentsOf,
  callTaking,
  isClosure,
  isMethodCall,
  isVariable,
  linksAfter,
  nameOf,
  receiverOf,
  stringOf,
  unwrapped,
} from '../php/expressions.js';
import { assignedTo, itemOf, mentionsOf, parametersOf, scopeOf, valuesOf } from '../php/variables.js';
import type { SyntaxNode } from '../syntax.js';
import { exposure, obstacleTo, otherUses, staleness } from './doubts.js';
import { startsWith } from './eager-loads.js';
import { beforeRunner } from './preload.js';
import { deliveryOf } from './queries.js';
import type { Reading } from './reading.js';
import { type App, tableOf } from './relations.js';
import type { Spot } from './spot.js';
import { usesOf } from './uses/follow.js';
import { CALLS_BACK, KEEPS } from './uses/methods.js';

/** The call whose callback has this variable as its first parameter, which nothing assigns to. */
function callGiving(variable: SyntaxNode): SyntaxNode | undefined {
  const closure = scopeOf(variable);
  const isFirst = isClosure(closure) && parametersOf(closure)[0]?.field('name')?.text === variable.text;
  return isFirst && assignedTo(variable).length === 0 ? callTaking(closure) : undefined;
}

/** Whether an expression holds nothing but models that this call fetched. */
function areFrom(expression: SyntaxNode | undefined, runner: SyntaxNode): boolean {
  const node = expression && unwrapped(expression);
  if (!node || node === runner) return node === runner && deliveryOf(runner) === 'rows';
  if (isMethodCall(node)) return KEEPS.test(nameOf(node)) && areFrom(receiverOf(node), runner);
  if (!isVariable(node)) return false;
  const isAddedTo = mentionsOf(node.text, scopeOf(node)).some(({ parent }) => parent?.role === 'left');
  if (callGiving(node) === runner) return !isAddedTo && deliveryOf(runner) === 'rows-to-callback';
  const [only, other] = valuesOf(node) ?? [];
  return !isAddedTo && !other && only !== undefined && only.end <= node.start && areFrom(only, runner);
}

/** The same for a variable with one model. Any other model would lack the attribute, and give null for its count. */
function isFrom(variable: SyntaxNode | undefined, runner: SyntaxNode): boolean {
  if (!variable || !isVariable(variable) || assignedTo(variable).length > 0) return false;
  let loop = variable.closest('foreach_statement');
  while (loop && itemOf(loop)?.text !== variable.text) loop = loop.closest('foreach_statement');
  if (loop && scopeOf(itemOf(loop) ?? loop) === scopeOf(variable)) return areFrom(loop.children[0], runner);
  const call = callGiving(variable);
  if (call === runner) return deliveryOf(runner) === 'row-to-callback';
  return call !== undefined && CALLS_BACK.test(nameOf(call)) && areFrom(receiverOf(call), runner);
}

/** `withCount` makes a query select its model's columns alone, and puts a subquery beside them. */
function takesSubquery({ node, query }: Spot, { sql, clauses }: StepFacts): boolean {
  const hasColumns = argumentsOf(node).some(({ type }) => type === 'array_creation_expression' || type === 'string');
  const reshapes = query?.calls.some((it) => /join|^(?:groupBy|distinct|union|lock|sharedLock)/i.test(nameOf(it)));
  return (
    !hasColumns &&
    !reshapes &&
    !clauses.reshaped &&
    !clauses.locks &&
    !/^select [^(]* join /i.test(sql) &&
    !(/^(?:get|all)$/.test(nameOf(node)) && argumentsOf(node).length > 0)
  );
}

const tallyOf = ({ node }: Reading) => {
  const [call] = linksAfter(node);
  const kind = (['count', 'exists'] as const).find((it) => isMethodCall(call) && nameOf(call) === it);
  return call && kind && argumentsOf(call).length === 0 && argumentsOf(node).length === 0 ? { call, kind } : undefined;
};

/** `withCount` on the query, and a read of its attribute in place of each call in the loop. */
function withTally(loop: Loop, reading: Reading, spot: Spot, app: App): Proposal | undefined {
  const { code, models } = app;
  const [parent, step] = loop.steps.slice(-2) as [StepFacts, StepFacts];
  const [{ relation, node }, tally] = [reading, tallyOf(reading)];
  const name = node.field('name');
  if (!tally || !name || !relation.target || spot.kind !== 'query' || spot.way.length > 0) return undefined;
  if (obstacleTo({ relation, step }) || !takesSubquery(spot, parent) || !isFrom(receiverOf(node), spot.node))
    return undefined;
  const [method, attribute] = [TALLY_METHODS[tally.kind], tallyAttribute(relation.name, tally.kind)];
  const isThere = spot.query?.calls.some((it) => nameOf(it) === method && it.text.includes(relation.name));
  const uses = usesOf(spot, { ...app, legs: [{ relation, property: attribute }] });
  const isTaken =
    isThere ||
    uses.reads.flat().length > 0 ||
    Object.hasOwn(modelNamed(spot.model, models)?.fields ?? {}, attribute) ||
    code
      .lineage(spot.model)
      .some(({ text }) => text.replaceAll('_', '').toLowerCase().includes(attribute.replaceAll('_', '')));
  const connectionOf = (model: string | undefined) =>
    stringOf(code.property(model, 'connection')?.field('default_value'));
  if (connectionOf(spot.model) !== connectionOf(relation.target)) return undefined;
  const isOnItself = tableOf(relation.target, app) === parent.table && relation.calls.length > 0;
  const caution =
    staleness(loop, spot, [{ relation, step }], app) ??
    (relation.doubt && `${relation.name} ${relation.doubt}.`) ??
    (isTaken ? `The code has ${attribute} already. Check that it means the same.` : undefined) ??
    (isOnItself
      ? `In the subquery, the conditions of ${relation.name} must not name the table, which gets an alias.`
      : undefined) ??
    exposure(uses, attribute, app) ??
    otherUses(spot, app);
  const read = code.fileOf(node).replace({ start: name.start, end: tally.call.end }, attribute);
  const hint = isThere ? [] : beforeRunner(spot.node, method, [`'${relation.name}'`], app);
  return { title: method, safety: caution ? 'review' : 'safe', changes: [...hint, read], caution };
}

/** A collection's methods that give what the query's would. */
const FROM_LOADED = new Map([
  ['count', '->count()'],
  ['exists', '->isNotEmpty()'],
  ['doesntExist', '->isEmpty()'],
  ['get', ''],
]);

function fromLoaded({ node, relation }: Reading, { code }: App): Proposal | undefined {
  const [[call], name, file] = [linksAfter(node), node.field('name'), code.fileOf(node)];
  const same = FROM_LOADED.get(nameOf(call));
  if (!call || !name || same === undefined || !relation.many || argumentsOf(call).length > 0 || isBlade(file.path))
    return undefined;
  return {
    title: `${relation.name}${same}`,
    safety: 'review',
    changes: [file.replace({ start: name.end, end: call.end }, same)],
    caution: 'The loaded models are those that matched the eager load when it ran.',
  };
}

export function bypassed(loop: Loop, reading: Reading, spots: readonly Spot[], app: App): Answer {
  const { cure } = loop.place;
  const { relation, node, kind } = reading;
  const { name } = relation;
  if (kind === 'load') {
    const summary = `${nameOf(node)}() on one model sends a query for that model. Call it once on the whole collection, before the loop.`;
    return { summary };
  }
  // A fragment that only loads the relation would change nothing.
  const options = cure.options.filter(({ code }) => !/->(?:with|load)\('/.test(code));
  const [next] = linksAfter(node);
  const call = `->${name}()${next ? `->${nameOf(next)}()` : ''}`;
  const load = spots.flatMap(({ loaded, way }) => loaded.filter(({ names }) => startsWith(names, [...way, name])))[0];
  const tally = tallyOf(reading);
  const attribute = tally && tallyAttribute(name, tally.kind);
  const cause = load
    ? `${name} is loaded eagerly already, and ${call} bypasses that.`
    : `${call} sends its own query, whatever is loaded.`;
  const same = FROM_LOADED.get(nameOf(next));
  if (load && !load.constrained && same !== undefined) {
    const summary = `${cause} Read ->${name}${same}, without the first parentheses.`;
    return { summary, options, proposals: [fromLoaded(reading, app) ?? []].flat() };
  }
  if (tally) {
    const proposals = spots.flatMap((spot) => withTally(loop, reading, spot, app) ?? []);
    const summary = `${cause} Add ${TALLY_METHODS[tally.kind]}('${name}') to the parents' query, and read ->${attribute}.`;
    return { summary, proposals, options: proposals.length > 0 ? [] : options };
  }
  const cures =
    loop.form === 'count' || loop.form === 'exists'
      ? "Ask for all parents in their own query, by withCount, withExists or withSum, which take the loop's conditions in a closure."
      : `${load ? 'Work' : `Load ${name} with the parents and work`} on the collection ->${name}, or declare a relation with the loop's conditions and load that. For one row of each parent, there is ofMany().`;
  return { summary: `${cause} ${cures}`, options };
}
