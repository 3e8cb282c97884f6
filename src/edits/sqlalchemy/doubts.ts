// The ways in which a loader option could change what the app reads. An edit with a doubt is for review.
import type { StepFacts } from '../../cures/facts.js';
import { isTestFile } from '../../executions/origin.js';
import type { Loop, Workspace } from '../editor.js';
import { isMany, type Reached } from '../hints.js';
import { aroundFrame, calleeOf, nameOf, PYTHON, scopeOf, usesOf, wholeChain } from '../python.js';
import type { SyntaxNode } from '../syntax.js';
import { optionsOf } from './queries.js';
import { declarationOf } from './relationships.js';
import { type Spot, statementAt } from './spot.js';

const IGNORE_ORDER = ['sorted', 'set', 'frozenset', 'sum', 'len', 'any', 'all', 'min', 'max'];

export function ignoresOrder({ frames }: StepFacts, name: string, { project }: Workspace): boolean {
  const readings = statementAt(project, frames[0])
    .flatMap(({ node }) => node.all('attribute'))
    .filter((it) => it.field('attribute')?.text === name);
  const isIgnored = (node: SyntaxNode) => {
    const rows = node.parent?.type === 'for_in_clause' ? node.parent.parent : node;
    const call = rows?.parent?.type === 'argument_list' ? rows.parent.parent : rows?.parent;
    if (rows?.type === 'set_comprehension') return true;
    // With a key, rows that tie keep the order that they came in.
    return call?.type === 'call' && IGNORE_ORDER.includes(calleeOf(call) ?? '') && !/\bkey=/.test(call.text);
  };
  return readings.length > 0 && readings.every(isIgnored);
}

/** Two options that give one attribute different loaders raise, so one that cannot be read is a risk. */
export function unknownOptions({ query }: Spot): string | undefined {
  const unknown = optionsOf(query).find(
    ({ text }) => !/^[\w.]*(?:load|defer|eager|with_|load_only|polymorphic)\w*\(/.test(text),
  );
  return unknown && `The query has other options, in ${unknown.text}, which must not name the same attribute.`;
}

/** A lazy load follows the key that an instance has when it is read, and one that was loaded ahead does not. */
export function keyChange({ steps }: Loop, spot: Spot, path: readonly Reached[], { project }: Workspace) {
  const keys = path.flatMap((it) =>
    isMany(it) ? it.targetColumns : it.columns.map((key) => it.declaredBy.fields[key] ?? key),
  );
  const frames = steps.at(-1)?.frames ?? [];
  const scopes = [
    scopeOf(spot.node),
    ...frames.flatMap((it) => aroundFrame(project, it, 'function_definition')?.node ?? []),
  ];
  const key = scopes
    .flatMap((it) => it.all('assignment'))
    .map((it) => it.field('left')?.field('attribute')?.text)
    .find((it) => it !== undefined && keys.includes(it));
  return key && `The code assigns to ${key}, and what was loaded ahead will not follow that.`;
}

export function backref(spot: Spot, path: readonly Reached[], workspace: Workspace): string | undefined {
  const late = path.find(
    (it) => declarationOf(it, workspace) === 'backref' && !spot.node.text.includes(`${it.owner.name}.${it.name}`),
  );
  if (!late || workspace.project.search(PYTHON, /^[\w.]*configure_mappers\(\)/m).some(({ path }) => !isTestFile(path)))
    return undefined;
  return `${late.owner.name}.${late.name} is a backref, which does not exist before the first query: call configure_mappers() at start-up, or declare it with back_populates.`;
}

const DUMPS = /\.__dict__\b|\bvars\(|\bjsonable_encoder\(|\.unloaded\b/;

/** FastAPI answers with whatever an instance has loaded, unless the route has a response model. */
function returnsInstances(use: SyntaxNode): boolean {
  const scope = scopeOf(use);
  const decorators =
    scope.parent?.type === 'decorated_definition' ? scope.parent.text.slice(0, scope.start - scope.parent.start) : '';
  const hasModel =
    /response_model=(?!None)/.test(decorators) ||
    /[A-Z]/.test(scope.field('return_type')?.text.replace(/\b(?:Any|Dict|List)\b/g, '') ?? '');
  if (!/\.(?:get|post|put|patch|delete|api_route)\(/.test(decorators) || hasModel) return false;
  const variable = use.closest('assignment')?.field('left')?.text;
  const isWhole = (node: SyntaxNode): boolean =>
    node.parent?.type === 'return_statement' ||
    (/^(?:await|pair|dictionary|list|tuple)$/.test(node.parent?.type ?? '') && isWhole(node.parent as SyntaxNode));
  const readings = scope.all('identifier').filter(({ text }) => text === variable);
  return [use, ...readings].some((it) => isWhole(wholeChain(it)) && (it === use || wholeChain(it) === it));
}

/** Code that writes out an instance's loaded attributes would show the new ones too, perhaps on a page that did not run. */
export function exposure({ node, query }: Spot, { project }: Workspace): string | undefined {
  const callers = usesOf(project, nameOf(scopeOf(node))).flatMap((it) => it.node.closest('call') ?? []);
  const own = node.parent?.type === 'argument_list' ? (node.parent.parent ?? node) : node;
  const uses = [own, ...callers];
  const isShown =
    DUMPS.test(project.read(query.model.file)?.text ?? '') ||
    uses.some((it) => DUMPS.test(scopeOf(it).text) || returnsInstances(it));
  return isShown
    ? 'Some code writes out every attribute that these instances have loaded, and may now show more.'
    : undefined;
}
