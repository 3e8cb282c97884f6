// Recognises Eloquent's queries in the source: the model that one is for, and the calls that have built it.
import { classAround } from '../php/codebase.js';
import {
  argumentsOf,
  chainOf,
  isMethodCall,
  isVariable,
  linksAfter,
  nameOf,
  receiverOf,
  returnsOf,
  unwrapped,
} from '../php/expressions.js';
import { agreed, classCalledBy, classOfObject, declarationCalledBy } from '../php/objects.js';
import { mentionsOf, scopeOf, valuesOf } from '../php/variables.js';
import type { SyntaxNode } from '../syntax.js';
import { type App, anyRelationNamed, isModel, relationOf, scopeNamed, withScopes } from './relations.js';

export interface Query {
  readonly model: string;
  /** All that may have built it: its own chain's, its variable's, its scopes' and its relation's. */
  readonly calls: readonly SyntaxNode[];
  /** The mentions of the variables that hold it. A hint changes the builder, and so shows at each of them. */
  readonly mentions: readonly SyntaxNode[];
}

/** The methods that run a query and give its models, by how they give them. */
const RUNNERS = {
  rows: /^(?:get|all|findMany|(?:simpleP|cursorP|p)aginate|lazy(?:ById(?:Desc)?)?|cursor)$/,
  row: /^(?:find|findOrFail|first|firstOrFail|firstWhere|sole)$/,
  'rows-to-callback': /^chunk(?:ById(?:Desc)?)?$/,
  'row-to-callback': /^each(?:ById)?$/,
};
export type Delivery = keyof typeof RUNNERS;

export function deliveryOf(call: SyntaxNode): Delivery | undefined {
  const name = isMethodCall(call) ? nameOf(call) : '';
  if (name.startsWith('find') && argumentsOf(call)[0]?.type === 'array_creation_expression') return 'rows';
  return (Object.keys(RUNNERS) as Delivery[]).find((it) => RUNNERS[it].test(name));
}

/** These run a query and give no model. */
const GIVES_FIGURES = /^(?:count|exists|doesntExist|sum|avg|average|min|max|pluck|value|to(?:Raw)?Sql|getBindings)$/;

const BUILDS =
  /^(?:query|newQuery|on|(?:or)?(?:[wW]here|[hH]as|[hH]aving|[dD]oesntHave)\w*|orderBy\w*|reorder|latest|oldest|inRandomOrder|with\w*|onlyTrashed|(?:add)?[sS]elect\w*|(?:left|right|cross)?[jJ]oin\w*|limit|take|offset|skip|forPage|distinct|groupBy\w*|union\w*|when|unless|tap|lock\w*|sharedLock|clone)$/;

const builds = (call: SyntaxNode, model: string, app: App) =>
  isMethodCall(call) && (BUILDS.test(nameOf(call)) || scopeNamed(model, nameOf(call), app) !== undefined);

const extended = (query: Query, call: SyntaxNode, app: App): Query | undefined =>
  builds(call, query.model, app)
    ? { ...query, calls: [...query.calls, ...withScopes([call], query.model, app)] }
    : undefined;

/** Alternatives as one, if they are all for the same model. */
function merged(queries: readonly (Query | undefined)[]): Query | undefined {
  const model = agreed(queries.map((it) => it?.model));
  if (!model) return undefined;
  return {
    model,
    calls: queries.flatMap((it) => it?.calls ?? []),
    mentions: queries.flatMap((it) => it?.mentions ?? []),
  };
}

function ofVariable(variable: SyntaxNode, app: App, steps: number): Query | undefined {
  const origins = valuesOf(variable) ?? [];
  const [own, fresh] = [true, false].map((isOwn) =>
    origins.filter((it) => (chainOf(it)[0]?.text === variable.text) === isOwn),
  ) as [SyntaxNode[], SyntaxNode[]];
  const query = merged(fresh.map((it) => queryOf(it, app, steps - 1)));
  if (!query) return undefined;
  const mentions = mentionsOf(variable.text, scopeOf(variable));
  // In `$posts = $posts->get()` the variable stops being a query. What follows are a collection's methods.
  const ran = own.find((it) => chainOf(it).some((link) => deliveryOf(link)));
  if (ran && variable.start > ran.end) return undefined;
  const earlier = mentions.filter((it) => !ran || it.start < ran.end);
  const added = earlier.flatMap((it) => {
    const links = linksAfter(it);
    const end = links.findIndex((link) => !builds(link, query.model, app));
    return end < 0 ? links : links.slice(0, end);
  });
  return {
    ...query,
    calls: [...query.calls, ...withScopes(added, query.model, app)],
    mentions: [...query.mentions, ...earlier],
  };
}

function ofCall(call: SyntaxNode, app: App, steps: number): Query | undefined {
  const [receiver, name] = [receiverOf(call), nameOf(call)];
  const before = receiver && queryOf(receiver, app, steps);
  if (before) return extended(before, call, app);
  const called = (receiver && instanceOf(receiver, app, steps - 1)) ?? classCalledBy(call, app.code);
  const relation = receiver && (called ? relationOf(called, name, app) : anyRelationNamed(name, app));
  if (relation) return relation.target ? { model: relation.target, calls: relation.calls, mentions: [] } : undefined;
  const helper = scopeNamed(called, name, app) ? undefined : declarationCalledBy(call, app.code);
  if (helper) return merged(returnsOf(helper).map((it) => queryOf(it, app, steps - 1)));
  return isModel(called, app) ? extended({ model: called, calls: [], mentions: [] }, call, app) : undefined;
}

/** Undefined unless the expression is a query for one and the same model on every path. */
export function queryOf(expression: SyntaxNode | undefined, app: App, steps = 4): Query | undefined {
  const node = expression && unwrapped(expression);
  if (!node || steps < 0) return undefined;
  if (node.type === 'clone_expression') return queryOf(node.children[0], app, steps);
  if (node.type === 'conditional_expression')
    return merged([node.field('body'), node.field('alternative')].map((it) => queryOf(it, app, steps - 1)));
  if (isVariable(node)) return ofVariable(node, app, steps);
  return isMethodCall(node) ? ofCall(node, app, steps) : undefined;
}

/** The query that a call such as `get()` runs. */
export function queryRunBy(call: SyntaxNode, app: App, steps = 4): Query | undefined {
  if (!deliveryOf(call) || steps < 0) return undefined;
  const receiver = receiverOf(call);
  const query = receiver && queryOf(receiver, app, steps);
  // A builder has no `all`.
  if (query) return nameOf(call) === 'all' ? undefined : query;
  const model = classCalledBy(call, app.code);
  const isOwnMethod = app.code.method(model, nameOf(call)) !== undefined;
  return isModel(model, app) && !isOwnMethod ? { model, calls: [], mentions: [] } : undefined;
}

export interface Result {
  readonly model: string;
  readonly many: boolean;
}

/** The models that a variable holds, if a query in its own function gives them. */
export function resultIn(variable: SyntaxNode, app: App, steps = 4): Result | undefined {
  const results = (isVariable(variable) ? (valuesOf(variable) ?? []) : []).map((value) => {
    const model = queryRunBy(value, app, steps - 1)?.model;
    return model && /^rows?$/.test(deliveryOf(value) ?? '') ? { model, many: deliveryOf(value) === 'rows' } : undefined;
  });
  return agreed(results.map((it) => it && `${it.model} ${it.many}`)) ? results[0] : undefined;
}

/** The model of which an expression is one instance. */
export function instanceOf(node: SyntaxNode, app: App, steps = 4): string | undefined {
  if (steps < 0) return undefined;
  const declared = classOfObject(node, app.code);
  if (declared) return isModel(declared, app) || classAround(node)?.type === 'trait_declaration' ? declared : undefined;
  if (deliveryOf(node) === 'row') return queryRunBy(node, app, steps - 1)?.model;
  const result = resultIn(node, app, steps);
  return result?.many === false ? result.model : undefined;
}

/** A mention of the query's variable at which other models may be fetched, or other code may get the builder. */
export function otherUseOf({ model, mentions }: Query, runner: SyntaxNode, app: App): SyntaxNode | undefined {
  return mentions.find((mention) => {
    if (mention.role === 'left' || mention.parent?.type === 'anonymous_function_use_clause') return false;
    const links = linksAfter(mention);
    if (links.includes(runner)) return false;
    const end = links.find((it) => !builds(it, model, app));
    if (end) return !GIVES_FIGURES.test(nameOf(end));
    const { parent } = links.at(-1) ?? mention;
    const isKept = parent?.type === 'assignment_expression' && mentions.includes(parent.field('left') as SyntaxNode);
    return !isKept && parent?.type !== 'expression_statement' && parent?.type !== 'return_statement';
  });
}
