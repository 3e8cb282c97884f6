// Reads how a model declares a relation, which decides whether eager loading gives the rows that a lazy load gives.

import { plural, snake, wordsOf } from '../../cures/words.js';
import type { Model } from '../../executions/models.js';
import { isMany, modelNamed } from '../hints.js';
import { type Codebase, classAround, classNamedBy, fullNameOf, shortNameOf } from '../php/codebase.js';
import { argumentsOf, chainOf, isMethodCall, METHOD_CALLS, nameOf, returnsOf, stringOf } from '../php/expressions.js';
import { agreed } from '../php/objects.js';
import { parametersOf } from '../php/variables.js';
import type { SyntaxNode } from '../syntax.js';

/** What the editor reads: the project's PHP, and the models that the hook saw. */
export interface App {
  readonly code: Codebase;
  readonly models: readonly Model[];
}

export interface Relation {
  readonly name: string;
  /** The model that it is read on, and the one that it leads to. A `morphTo` leads to several. */
  readonly owner: string;
  readonly target: string | undefined;
  readonly many: boolean;
  /** True if the owner holds the key. Eager loading then gives all owners of one row the same instance. */
  readonly belongs: boolean;
  /** The methods that its declaration calls on it, and those that their scopes call. */
  readonly calls: readonly SyntaxNode[];
  /** Why eager loading gives other rows, as the end of a sentence that starts with the relation's name. */
  readonly obstacle?: string;
  /** The same, for what the source does not show. */
  readonly doubt?: string;
}

const DECLARES = /^(?:has(?:One|Many)(?:Through)?|belongsTo(?:Many)?|morph(?:To|One|Many|ToMany|edByMany))$/;

/** These narrow or order each parent's rows in the same way as those of all parents. */
const HARMLESS =
  /^(?:where\w*|(?:has|doesntHave)\w*|orderBy\w*|latest|oldest|reorder|with\w*|onlyTrashed|using|as|(?:of|latestOf|oldestOf)Many|one|(?:add)?[sS]elect\w*|(?:left)?[jJ]oin|morphWith\w*)$/;

const OBSTACLES: readonly (readonly [RegExp, string])[] = [
  [/^(?:limit|take|offset|skip|forPage)$/, 'has a limit, which before Laravel 11 holds for all parents together'],
  [/^(?:groupBy\w*|having\w*|distinct|union\w*)$/, 'groups its rows, which eager loading would do across parents'],
  [/^or[A-Z]/, 'has an OR beside its key, so that eager loading would drop some of its rows'],
  [/^(?:lock\w*|sharedLock|inRandomOrder)$/, 'locks or shuffles its rows each time that it is read'],
];

const DEPENDS_ON_INSTANCE = 'depends on its model instance, and eager loading builds it on an empty one';

export function tableOf(model: string | undefined, { code, models }: App): string | undefined {
  if (model === undefined) return undefined;
  const declared = stringOf(code.property(model, 'table')?.field('default_value'));
  return modelNamed(model, models)?.table ?? declared?.split('.').at(-1) ?? snake(plural(wordsOf(shortNameOf(model))));
}

export const isModel = (name: string | undefined, { code, models }: App): name is string =>
  modelNamed(name, models) !== undefined ||
  /^Illuminate\\(?:Database\\Eloquent\\|Foundation\\Auth\\User$)/.test(code.outsideBase(name) ?? '');

export const scopeNamed = (model: string | undefined, name: string, { code }: App): SyntaxNode | undefined =>
  code.method(model, `scope${name}`) ??
  code.methodsOf(model).find((it) => nameOf(it) === name && /\bScope\b/.test(it.field('attributes')?.text ?? ''));

/** The calls that a local scope makes on the query that it is given, with those of the scopes among them. */
export function withScopes(calls: readonly SyntaxNode[], model: string | undefined, app: App, depth = 3): SyntaxNode[] {
  return calls.flatMap((call) => {
    const scope = depth > 0 ? scopeNamed(model, nameOf(call), app) : undefined;
    if (!scope) return call;
    const query = parametersOf(scope)[0]?.field('name')?.text;
    const own = scope.all(...METHOD_CALLS).filter((it) => chainOf(it)[0]?.text === query);
    return withScopes(own, model, app, depth - 1);
  });
}

function fromMapping(owner: string, name: string, { code, models }: App): Relation | undefined {
  const lineage = [owner, ...code.lineage(owner).map(fullNameOf)];
  const known = lineage.flatMap((it) => modelNamed(it, models)?.associations ?? []).find((it) => it.name === name);
  if (!known) return undefined;
  return {
    ...{ name, owner, target: known.target, many: isMany(known), belongs: !isMany(known), calls: [] },
    doubt: 'is not declared in a way that pgsleuth can read, so check that it has no limit and does not use $this',
  };
}

/** `$this->getTable()` and the like are the same for every instance. */
function readsInstance(method: SyntaxNode, start: SyntaxNode | undefined): boolean {
  const isConstant = ({ parent }: SyntaxNode) =>
    isMethodCall(parent) && /^(?:get(?:Table|KeyName|ForeignKey|MorphClass)|qualifyColumn)$/.test(nameOf(parent));
  return method.all('variable_name').some((it) => it.text === '$this' && it !== start && !isConstant(it));
}

/** What the first call of a declaration makes: a new relation, or one of the model's others. */
function startOf(owner: string, call: SyntaxNode, app: App, depth: number): Omit<Relation, 'name'> | undefined {
  const kind = nameOf(call);
  if (!DECLARES.test(kind)) return depth > 0 ? relationOf(owner, kind, app, depth - 1) : undefined;
  const target = kind === 'morphTo' ? undefined : classNamedBy(argumentsOf(call)[0]);
  if (!target && kind !== 'morphTo') return undefined;
  return { owner, target, many: kind.includes('Many'), belongs: kind === 'belongsTo' || kind === 'morphTo', calls: [] };
}

export function relationOf(owner: string | undefined, name: string, app: App, depth = 2): Relation | undefined {
  if (owner === undefined || !/^\w+$/.test(name)) return undefined;
  const method = app.code.method(owner, name);
  const [returned, ...others] = method ? returnsOf(method) : [];
  const [start, first, ...rest] = returned ? chainOf(returned) : [];
  const base = start?.text === '$this' && first && isMethodCall(first) ? startOf(owner, first, app, depth) : undefined;
  const relation = base ? { ...base, name } : fromMapping(owner, name, app);
  if (!relation || !method) return relation;
  if (!base) {
    const usesAttribute = /\$this\s*->\s*\w+\b(?!\s*\()/.test(method.text);
    return { ...relation, obstacle: usesAttribute ? DEPENDS_ON_INSTANCE : undefined };
  }
  const added = withScopes(rest, base.target, app);
  const unknown = added.find((it) => !HARMLESS.test(nameOf(it)));
  // A property or a figure at the end, as in `$this->replies()->count()`, makes the method a plain one.
  if (rest.some((it) => !isMethodCall(it) || /^(?:get|first|count|exists|sum|pluck)$/.test(nameOf(it))))
    return undefined;
  const isPlain = others.length === 0 && method.field('body')?.children.length === 1;
  return {
    ...relation,
    many: base.many && !rest.some((it) => nameOf(it) === 'one'),
    calls: [...base.calls, ...added],
    obstacle:
      base.obstacle ??
      (readsInstance(method, start) ? DEPENDS_ON_INSTANCE : undefined) ??
      OBSTACLES.find(([pattern]) => added.some((it) => pattern.test(nameOf(it))))?.[1],
    doubt:
      base.doubt ??
      (unknown && `calls ${nameOf(unknown)}(), which must hold for the rows of all parents as it does for one's`) ??
      (isPlain ? undefined : 'is declared by more than one statement, which eager loading runs only once'),
  };
}

/** The relations that lead from a model along these names. */
export function relationsAlong(model: string, names: readonly string[], app: App): Relation[] | undefined {
  const path: Relation[] = [];
  for (const name of names) {
    const next = relationOf(path.length === 0 ? model : path.at(-1)?.target, name, app);
    if (!next) return undefined;
    path.push(next);
  }
  return path;
}

/** For an object whose class is unknown: a relation that leads to one model, in every class that has such a method. */
export function anyRelationNamed(name: string, app: App): Relation | undefined {
  const relations = app.code.declarationsOf(name, 'method_declaration').flatMap((method) => {
    const around = classAround(method);
    const owner = around && fullNameOf(around);
    // A controller's action often has the name of the relation that it shows.
    return owner?.endsWith('Controller') ? [] : [relationOf(owner, name, app)];
  });
  return agreed(relations.map((it) => it && `${it.target} ${it.many}`)) ? relations[0] : undefined;
}
