// preload, or more for an includes that is there.
import type { LoadFacts, StepFacts } from '../../cures/facts.js';
import type { Loop, Proposal, Workspace } from '../editor.js';
import { follow, type Names, namesOf, type Reached, reordering, staleness, wayTo } from '../hints.js';
import type { Change } from '../source-file.js';
import { cannotPreload, otherUses, picking, scopedThrough, sharing } from './doubts.js';
import { ignoresOrder, isOwnQuery } from './reading.js';
import { loadedBy } from './relations.js';
import { argumentsOf, chainOf, codeAt, type Found, methodOf, scopeOf } from './ruby.js';
import { type Spot, spotOf } from './spot.js';

/** A load as the source has it: where its relation is built, and the paths from that relation's model. */
export interface Preload {
  readonly spot: Spot;
  readonly root: StepFacts;
  /** The statements that it would replace. */
  readonly below: readonly StepFacts[];
  readonly paths: readonly (readonly Reached[])[];
  /** True if the relation loads them already. */
  readonly isThere: boolean;
}

export function preloadOf(loop: Loop, load: LoadFacts, workspace: Workspace): Preload | undefined {
  const { models, project } = workspace;
  const [root, below] = [loop.steps[load.step] as StepFacts, loop.steps.slice(load.step + 1)];
  const wanted = namesOf(load, codeAt(project, below.at(-1)?.frames[0]), models);
  if (!wanted || isOwnQuery(below.at(-1) as StepFacts, wanted.flat(), workspace)) return undefined;
  const pathsFrom = ({ relation }: Spot) => {
    const way = wayTo(root, relation.model, loadedBy(relation), models);
    const paths = wanted.map((names) => way && follow(relation.model, [...way, ...names], models));
    return paths.includes(undefined) ? undefined : (paths as Reached[][]);
  };
  const spot = spotOf(root, (it) => pathsFrom(it) !== undefined, workspace);
  const paths = spot && pathsFrom(spot);
  if (!spot || !paths) return undefined;
  const isLoaded = (path: readonly Reached[]) =>
    loadedBy(spot.relation).some((names) => path.every(({ name }, at) => names[at] === name));
  return { spot, root, below, paths, isThere: paths.every(isLoaded) };
}

/** A hash has its braces, so that the paths of several places can stand in one list in any order. */
const spelt = ([name, ...rest]: Names): string => (rest.length === 0 ? `:${name}` : `{ ${name}: ${spelt(rest)} }`);

/** `includes` turns into a join where the query names another table, and then loads only the rows that match. */
function mayJoin({ spot, root }: Preload): boolean {
  const code = [...spot.relation.calls, ...spot.ends.map(({ node }) => scopeOf(node))].map(({ text }) => text).join();
  return (
    root.clauses.tables.length > 1 ||
    /references|joins|eager_load|(?:where|order|not)\b.*(?:: \{|=> \{|["'].*\w\.\w)/.test(code)
  );
}

function addPreload({ file, node }: Found, items: readonly string[], extensible: RegExp): Change {
  const chain = chainOf(node);
  const call = chain.findLast((it) => extensible.test(methodOf(it)) && it.field('arguments')?.text.startsWith('('));
  const args = call ? argumentsOf(call) : [];
  const last = args.findLast(({ type }) => type !== 'pair' && type !== 'hash_splat_argument');
  if (last) return file.insertList(last.end, ', ', items, '');
  if (args[0]) return file.insertList(args[0].start, '', items, ', ');
  const line = node.field('method')?.line ?? node.line;
  const isLaidOut = line > node.line && /^\s*\./.test(file.lineText(line));
  return file.insertList(node.end, `${isLaidOut ? `\n${file.indentOf(line)}` : ''}.preload(`, items, ')');
}

/** A call that is added after arguments with no parentheses would go to the last of them, and one after `&.` to nil. */
const takesCall = ({ node }: Found) =>
  (node.field('arguments')?.text.startsWith('(') ?? true) &&
  chainOf(node).every((it) => it.field('operator')?.text !== '&.') &&
  (node.parent?.type !== 'pair' || node.role === 'value');

export function proposalFor(loop: Loop, preload: Preload, workspace: Workspace): Proposal | undefined {
  const { spot, below, paths, isThere } = preload;
  const legs = paths.flat();
  if (isThere || !spot.ends.every(takesCall) || legs.some((it) => cannotPreload(it, workspace))) return undefined;
  const caution =
    staleness(loop, legs, workspace.models) ??
    reordering(below, (step, name) => ignoresOrder(step, name, workspace)) ??
    otherUses(spot) ??
    scopedThrough(legs, workspace) ??
    picking(legs, workspace) ??
    sharing(loop, legs, workspace);
  const items = paths.map((path) => spelt(path.map(({ name }) => name)));
  const staysApart = !mayJoin(preload) && legs.every(({ kind }) => kind !== 'generic');
  const changes = spot.ends.map((end) => addPreload(end, items, staysApart ? /^(?:preload|includes)$/ : /^preload$/));
  return { title: 'preload', safety: caution ? 'review' : 'safe', changes, caution };
}
