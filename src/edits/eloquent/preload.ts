// with, load or loadMissing, for the relations that a loop reads as properties.
import type { Loop, Proposal } from '../editor.js';
import type { Names } from '../hints.js';
import { callBefore, chainOf, functionAround, nameOf } from '../php/expressions.js';
import { parameterOf, valuesOf } from '../php/variables.js';
import type { Change } from '../source-file.js';
import type { SyntaxNode } from '../syntax.js';
import { exposure, type Lookup, narrowing, otherUses, ownership, reordering, staleness } from './doubts.js';
import { extend, spelt, startsWith } from './eager-loads.js';
import { type App, relationsAlong } from './relations.js';
import type { Spot } from './spot.js';
import { usesOf } from './uses/follow.js';

interface Hint {
  readonly title: string;
  readonly changes: readonly Change[];
  readonly caution?: string;
}

/** A builder has no `all`, so `Post::all()` becomes `Post::with(…)->get()`. */
export function beforeRunner(runner: SyntaxNode, method: string, items: readonly string[], { code }: App): Change[] {
  const [file, name] = [code.fileOf(runner), runner.field('name')];
  return [callBefore(runner, method, items, file), ...(name?.text === 'all' ? [file.replace(name, 'get')] : [])];
}

function onQuery({ node, loaded }: Spot, paths: readonly Names[], app: App): Change[] | undefined {
  const file = app.code.fileOf(node);
  const [narrowed, other] = new Set(
    loaded
      .filter(({ names, constrained }) => constrained && paths.some((it) => startsWith(it, names)))
      .map((it) => it.node),
  );
  if (narrowed) {
    // In the same call, or in an earlier one, a longer path leaves the closure or the columns as they are.
    const isAtHand =
      !other && narrowed.field('name')?.type === 'name' && functionAround(narrowed) === functionAround(node);
    return isAtHand ? [extend(narrowed, paths, file) ?? callBefore(narrowed, 'with', spelt(paths), file)] : undefined;
  }
  const last = chainOf(node).findLast((it) => /^with(?:Only|out)?$/.test(nameOf(it)));
  const extension = last && nameOf(last) !== 'without' ? extend(last, paths, file) : undefined;
  return extension ? [extension] : beforeRunner(node, 'with', spelt(paths), app);
}

function onCursor(spot: Spot, changes: readonly Change[], app: App): Hint | undefined {
  // `lazy` sets a limit of its own for each page.
  if (spot.query?.calls.some((it) => /^(?:limit|take|offset|skip|forPage)$/.test(nameOf(it)))) return undefined;
  return {
    title: 'with and lazy',
    changes: [...changes, app.code.fileOf(spot.node).replace(spot.node.field('name') ?? spot.node, 'lazy')],
    caution:
      'cursor() ignores with(), so this reads pages by lazy(). The order must be unique, and the loop must not change which rows match.',
  };
}

/** A statement of its own, above the one that renders the view. */
function beforeView({ node, holder, way }: Spot, paths: readonly Names[], { code }: App): Change[] | undefined {
  const statement = node.closest('return_statement', 'expression_statement', 'echo_statement');
  const file = code.fileOf(node);
  if (statement?.parent?.type !== 'compound_statement' || functionAround(statement) !== functionAround(node))
    return undefined;
  const parameter = parameterOf(holder);
  const isCertain = parameter
    ? !/\?|null/i.test(parameter.text)
    : valuesOf(holder)?.every((it) => /OrFail$|^sole$/.test(nameOf(it)));
  const startsLine = file.indexOf(statement.line, file.indentOf(statement.line).length + 1) === statement.start;
  const open = `${holder.text}${isCertain ? '' : '?'}->${way[0]}->loadMissing(`;
  const items = spelt(paths.map((it) => it.slice(1)));
  return [file.insertList(statement.start, open, items, startsLine ? `);\n${file.indentOf(statement.line)}` : '); ')];
}

/** `paths` start at the spot's model. */
function hintAt(spot: Spot, paths: readonly Names[], app: App): Hint | undefined {
  const { kind, node, way, loaded } = spot;
  const file = app.code.fileOf(node);
  const hint = (title: string, changes: readonly Change[] | undefined) => changes && { title, changes };
  const after = (method: string, names: readonly Names[]) =>
    hint(method, [file.insertList(node.end, `->${method}(`, spelt(names), ')')]);
  const isThere = paths.every((path) => loaded.some(({ names }) => startsWith(names, path)));
  if (kind === 'query' && nameOf(node) === 'cursor') {
    const changes = isThere ? [] : onQuery(spot, paths, app);
    return changes && onCursor(spot, changes, app);
  }
  // What a branch narrows by a closure must not be loaded whole in its place.
  if (paths.some((path) => loaded.some(({ names, constrained }) => constrained && `${names}` === `${path}`)))
    return undefined;
  if (kind === 'query') return hint('with', onQuery(spot, paths, app));
  if (kind === 'view') return hint('loadMissing', beforeView(spot, paths, app));
  if (kind === 'property')
    return after(
      'loadMissing',
      paths.map((it) => it.slice(way.length)),
    );
  if (kind === 'result') {
    const keepsNothing = loaded.every(({ names }) => names && paths.every(([first]) => first !== names[0]));
    return after(keepsNothing ? 'load' : 'loadMissing', paths);
  }
  const extension = extend(node, paths, file);
  return hint(nameOf(node), extension && [extension]);
}

function doubtAbout(loop: Loop, spot: Spot, lookups: readonly Lookup[], app: App): string | undefined {
  const way = relationsAlong(spot.model, spot.way, app) ?? [];
  const relations = [...way, ...lookups.map(({ relation }) => relation)];
  const uses = usesOf(spot, { ...app, legs: relations.map((relation) => ({ relation, property: relation.name })) });
  // A relation that was read lazily for one model is now loaded with it.
  const eager =
    spot.kind === 'query' && !spot.loaded.some(({ names }) => startsWith(names, spot.way))
      ? relations
      : relations.slice(way.length);
  const unsure = eager.find(({ obstacle, doubt }) => obstacle ?? doubt);
  const opaque = spot.kind === 'query' ? spot.loaded.find(({ names }) => !names) : undefined;
  return (
    staleness(loop, spot, lookups, app) ??
    (unsure && `${unsure.name} ${unsure.obstacle ?? unsure.doubt}.`) ??
    exposure(uses, relations.map(({ name }) => name).join('.'), app) ??
    ownership(spot, app) ??
    otherUses(spot, app) ??
    (opaque &&
      `Variables say what is loaded at ${app.code.placeOf(opaque.node)}, and this would replace their conditions on the same relation.`) ??
    narrowing(spot, lookups[0] as Lookup) ??
    lookups.map((it, at) => reordering(loop, it, uses.reads[way.length + at] ?? [], app)).find(Boolean)
  );
}

/** Each path is the lookups that lead from the spot's rows to those of the loop. */
export function preloadAt(
  loop: Loop,
  spot: Spot,
  paths: readonly (readonly Lookup[])[],
  app: App,
): Proposal | undefined {
  const hint = hintAt(
    spot,
    paths.map((path) => [...spot.way, ...path.map(({ relation }) => relation.name)]),
    app,
  );
  if (!hint) return undefined;
  const doubt = paths.map((path) => doubtAbout(loop, spot, path, app)).find(Boolean);
  const caution = [hint.caution, doubt].filter(Boolean).join(' ') || undefined;
  return { ...hint, safety: caution ? 'review' : 'safe', caution };
}
