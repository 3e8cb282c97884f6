// select_related and prefetch_related.
import type { LegFacts, LoadFacts, PathFacts, StepFacts } from '../../cures/facts.js';
import type { Loop, Proposal, Workspace } from '../editor.js';
import { argumentsOf, aroundFrame, calleeOf, chainOf, wholeChain } from '../python.js';
import type { Change } from '../source-file.js';
import { inClass } from './classes.js';
import { type Hop, mixing, reordering, sharing, staleness } from './doubts.js';
import { codeAfter } from './onward.js';
import { isAnsweredByPreload } from './reading.js';
import { addCall, type Spot, spotOf } from './spot.js';

/** What iterator() reads at a time by default. */
const CHUNK_SIZE = 2000;

/** Each of these fails, or does something else, once a join is added. */
const AGAINST_JOINS =
  /\.(?:only|defer|select_for_update|union|intersection|difference|distinct)\(|select_related\(\s*(?:None\s*)?\)/;

export type Method = 'select_related' | 'prefetch_related';

/** A join may change the plan, and with it the order of any rows that tie. */
function hasTotalOrder({ clauses, entity }: StepFacts, { models }: Workspace): boolean {
  const model = models.find(({ name }) => name === entity?.type);
  const keys = [
    'id',
    ...(model?.associations.flatMap(({ kind, columns }) => (kind === 'many-to-many' ? columns : [])) ?? []),
  ];
  return clauses.order.some(
    ({ column = '', qualifier = '' }) => keys.includes(column) && entity?.tables.includes(qualifier),
  );
}

function canJoin(root: StepFacts, legs: readonly LegFacts[], workspace: Workspace): boolean {
  const { flags = [], preloads = [], through } = root.built ?? {};
  return (
    legs.every(({ joinable, many }) => joinable && !many) &&
    !(root.clauses.locks || root.clauses.reshaped || through) &&
    flags.every((flag) => flag === 'streamed') &&
    // A join would take the place of a Prefetch, and of its queryset.
    !preloads.some((it) => legs.some(({ name }) => it.split('__')[0] === name)) &&
    hasTotalOrder(root, workspace)
  );
}

/** A form's field streams its choices only as long as their queryset has no prefetch. */
function isForChoices({ node }: Spot): boolean {
  const call = wholeChain(node).closest('call');
  const target = node.closest('assignment')?.field('left')?.text ?? '';
  return /ChoiceField$/.test((call && calleeOf(call)) ?? '') || /\bfields\[.*\]\.queryset$/.test(target);
}

/** iterator() refuses a prefetch unless it has a chunk_size. Undefined if its call is not found. */
function chunking(spot: Spot, { built, frames }: StepFacts, { project }: Workspace): Change[] | undefined {
  if (!built?.flags.includes('streamed') || isForChoices(spot)) return [];
  const chained = chainOf(wholeChain(spot.node)).links.find(({ name }) => name === 'iterator');
  const running = aroundFrame(project, frames[0], 'function_definition', 'module');
  const calls = running?.node.all('call').filter((it) => calleeOf(it) === 'iterator') ?? [];
  const [file, call] = chained ? [spot.file, chained.node] : [running?.file, calls.length === 1 ? calls[0] : undefined];
  if (!file || !call) return undefined;
  return argumentsOf(call).length > 0 ? [] : [file.insert(call.end - 1, `chunk_size=${CHUNK_SIZE}`)];
}

function atSpot(spot: Spot, method: Method, lookups: readonly string[], root: StepFacts, workspace: Workspace) {
  const { quote } = spot.file;
  const hint = addCall(
    spot,
    method,
    lookups.map((it) => quote + it + quote),
  );
  const code = codeAfter(spot.node, workspace.project);
  if (method === 'select_related') return AGAINST_JOINS.test(code) ? undefined : [hint];
  const chunked = chunking(spot, root, workspace);
  if (!chunked || code.split(/\.iterator\(\s*\)/).length - 1 > chunked.length) return undefined;
  // A Prefetch with a queryset must come before every other lookup that passes through its association.
  const starts = lookups.map((it) => it.split('__')[0] ?? '');
  const isLoaded = starts.some((start) => root.built?.preloads.some((it) => it.split('__')[0] === start));
  const isNamed = starts.some((start) => new RegExp(`Prefetch\\(\\s*["']${start}\\b`).test(code));
  return (isLoaded ? spot.isLast : !isNamed) ? [hint, ...chunked] : undefined;
}

function proposalsFor(loop: Loop, { step, paths }: LoadFacts, workspace: Workspace): Proposal[] {
  const root = loop.steps[step] as StepFacts;
  const legs = paths.flat();
  const hops = loop.steps
    .slice(step + 1)
    .flatMap((it) => it.paths.map((path): Hop => ({ step: it, leg: path.at(-1) as LegFacts })));
  // One row's association is loaded only once, so the loop reads it through other instances.
  if (loop.place.evidence.chain.some(({ sql, rows }) => sql === root.sql && rows < 2)) return [];
  if (legs.some(({ guessed, downcast }) => guessed || downcast)) return [];
  if (!hops.every((it) => isAnsweredByPreload(it.step, it.leg, workspace))) return [];
  const { through, preloads = [] } = root.built ?? {};
  const spot = spotOf(root, workspace);
  const stale = staleness(loop, legs, workspace);
  const spelt = (method: Method, path: PathFacts) =>
    [
      ...(through ? [through] : []),
      ...path.map((leg) => (method === 'select_related' ? leg.queryName : leg.name)),
    ].join('__');

  const propose = (method: Method, caution: string | undefined): Proposal[] => {
    const lookups = paths.map((path) => spelt(method, path));
    if (lookups.every((it) => preloads.includes(it))) return [];
    const changes = spot
      ? atSpot(spot, method, lookups, root, workspace)
      : inClass(loop, root, method, lookups, workspace);
    return changes ? [{ title: method, safety: caution ? 'review' : 'safe', changes, caution }] : [];
  };
  const joins = canJoin(root, legs, workspace) ? propose('select_related', stale) : [];
  // A parent that is itself fetched a row at a time would send a prefetch each time.
  if (step > 0 && root.clauses.limited) return joins;
  const doubt =
    stale ??
    reordering(hops, workspace) ??
    sharing(loop, legs, workspace) ??
    (through && hops[0] ? mixing(hops[0], through, workspace) : undefined);
  return [...joins, ...propose('prefetch_related', doubt)];
}

/** The safe ones first, and among them those for the outermost query. */
export function preloads(loop: Loop, workspace: Workspace): Proposal[] {
  const all = loop.loads.flatMap((load) => proposalsFor(loop, load, workspace));
  return [...all.filter(({ safety }) => safety === 'safe'), ...all.filter(({ safety }) => safety === 'review')];
}
