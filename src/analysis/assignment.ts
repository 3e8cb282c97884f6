import type { Association } from './association.js';
import type { Execution } from './execution.js';
import { keyAskedFor, rememberedRows, requestOf } from './keys.js';
import type { Lane, Lookups } from './lookups.js';
import { coverage, coversKeys, coversRows, type Match, type Parent } from './loop.js';

/** A parent, and one way in which it may have fed the lookups. */
export interface Candidate {
  readonly parent: Parent;
  readonly association: Association;
  /** The most keys that it could supply. */
  readonly size: number;
  /** True if it got the associated rows by a join or a batch, so that it needs no loop. */
  readonly served: boolean;
}

/** Which parent each lookup of a shape is put down to. */
export interface Assignment {
  readonly matches: readonly Match[];
  /** Matches that ran on their parent's connection, key after key, with no other lookup in between. */
  readonly exact: ReadonlySet<Match>;
}

interface Pass {
  readonly lane: Lane;
  /** Whether it is for the parents that could supply just one key, or for the others. */
  readonly single?: true;
  /** Whether it is for the parents that need no loop, which get only what no other can explain. */
  readonly served?: true;
  /** Whether it assumes that a request keeps its connection. */
  readonly pinned?: true;
  accepts(match: Match, lookups: Lookups): boolean;
}

const isExact = (match: Match, lookups: Lookups) =>
  coversKeys(match) &&
  match.ordered &&
  (match.children.length === match.distinct || coversRows(match)) &&
  lookups.unbroken(match);
const isPartial = (match: Match) => match.distinct >= 3 && (match.ordered || coverage(match) >= 0.5);

/** From the strongest evidence down, so that a good explanation is never robbed by a poor one. */
const PASSES: readonly Pass[] = [
  { lane: 'transaction', accepts: isExact },
  { lane: 'connection', pinned: true, accepts: isExact },
  { lane: 'transaction', accepts: coversKeys },
  { lane: 'transaction', single: true, accepts: coversKeys },
  { lane: 'transaction', accepts: isPartial },
  { lane: 'any', accepts: coversRows },
  { lane: 'connection', pinned: true, accepts: coversKeys },
  { lane: 'any', accepts: coversKeys },
  { lane: 'connection', single: true, pinned: true, accepts: coversKeys },
  { lane: 'any', single: true, accepts: coversKeys },
  { lane: 'any', served: true, accepts: coversRows },
  { lane: 'connection', pinned: true, accepts: isPartial },
  { lane: 'any', accepts: isPartial },
];

export function candidate(parent: Parent, association: Association): Candidate {
  const rows = parent.results.reduce((sum, result) => sum + rememberedRows(result), 0);
  return { parent, association, size: rows * association.feeds.length, served: false };
}

/** A key that all rows share, such as a tenant's, explains nothing about lookups that differ in other ways. */
function explainsVariation({ children, distinct }: Match): boolean {
  return distinct >= 3 || children.length === distinct || new Set(children.map(requestOf)).size <= distinct;
}

/** Tries each feed alone, and together those that hold up: the app may follow one of a row's keys, or several. */
function bestMatch({ parent, association }: Candidate, lookups: Lookups, lane: Lane, taken: Set<Execution>) {
  const matches = association.feeds.flatMap((feed) => lookups.match(parent, association, [feed], lane, taken) ?? []);
  const whole = matches.filter(coversKeys);
  const feeds = whole.flatMap((match) => match.feeds);
  const joint = feeds.length > 1 ? lookups.match(parent, association, feeds, lane, taken) : undefined;
  const [best] = (whole.length > 0 ? whole : matches).sort(
    (a, b) => b.children.length - a.children.length || Number(b.ordered) - Number(a.ordered),
  );
  if (!joint || !best) return best;
  return (joint.children.length - best.children.length || Number(joint.ordered) - Number(best.ordered)) > 0
    ? joint
    : best;
}

const byRecency = (a: Candidate, b: Candidate) =>
  a.association.tier - b.association.tier || b.parent.first.position - a.parent.first.position;

function attempt(candidates: readonly Candidate[], lookups: Lookups, pinned: boolean): Assignment {
  const matches: Match[] = [];
  const exact = new Set<Match>();
  const taken = new Set<Execution>();
  const spent = new Set<Parent>();
  // On one connection the nearest parent is the likeliest. Across a pool, a small result must not break up a large loop.
  const nearestFirst = candidates.toSorted(byRecency);
  const largestFirst = candidates.toSorted(
    (a, b) => b.size / b.association.feeds.length - a.size / a.association.feeds.length || byRecency(a, b),
  );
  for (const pass of PASSES) {
    if (pass.pinned && !pinned) continue;
    if (pass.served && matches.some(({ children }) => children.length > 1)) continue;
    for (const it of pass.lane === 'any' ? largestFirst : nearestFirst) {
      if (taken.size === lookups.members.length) break;
      if (spent.has(it.parent) || (it.size === 1) !== (pass.single ?? false)) continue;
      if (it.served !== (pass.served ?? false) && pass.lane !== 'transaction' && pass.accepts !== isExact) continue;
      if (pass.lane === 'transaction' && it.parent.first.transaction === 0) continue;
      const match = bestMatch(it, lookups, pass.lane, taken);
      if (!match || !pass.accepts(match, lookups) || !explainsVariation(match)) continue;
      matches.push(match);
      spent.add(it.parent);
      for (const child of match.children) taken.add(child);
      if (pass.accepts === isExact) exact.add(match);
    }
  }
  return { matches, exact };
}

/** Joins the levels of a recursive walk, in which a shape's results feed the same shape, into one match. */
function flattened({ matches, exact }: Assignment): Assignment {
  const trees = new Map<Match, Match[]>();
  const roots = new Map<Execution, Match>();
  for (const match of matches.toSorted((a, b) => a.parent.first.position - b.parent.first.position)) {
    const root = roots.get(match.parent.first) ?? match;
    const levels = trees.get(root) ?? [];
    trees.set(root, levels);
    levels.push(match);
    for (const child of match.children) roots.set(child, root);
  }
  const merged = [...trees].map(([root, levels]): Match => {
    if (levels.length === 1) return root;
    const children = levels.flatMap((level) => level.children).sort((a, b) => a.position - b.position);
    const total = (figure: (level: Match) => number) => levels.reduce((sum, level) => sum + figure(level), 0);
    const distinct = new Set(children.map((child) => keyAskedFor(child, root.association.to))).size;
    return {
      ...root,
      children,
      last: children.at(-1) ?? root.last,
      distinct,
      offered: total((level) => level.offered),
      offeredDistinct: distinct + total((level) => level.offeredDistinct - level.distinct),
      rows: total((level) => level.rows),
      oneConnection: levels.every((level) => level.oneConnection),
      oneTransaction: levels.every((level) => level.oneTransaction),
      chain: levels.every((level) => level.children.length === 1),
    };
  });
  return { matches: merged, exact };
}

const explained = (matches: Iterable<Match>) =>
  [...matches].reduce((sum, { children }) => sum + (children.length > 1 ? children.length : 0), 0);

/**
 * Some apps keep a connection for a request, and others take one from the pool for each statement. Both readings are
 * tried, and the first stands unless the second explains clearly more.
 */
export function assign(candidates: readonly Candidate[], lookups: Lookups): Assignment {
  const pinned = attempt(candidates, lookups, true);
  const settled = explained(pinned.exact) === lookups.members.length;
  const connection = lookups.members[0]?.caller.connection;
  if (settled || lookups.members.every(({ caller }) => caller.connection === connection)) return flattened(pinned);
  const pooled = attempt(candidates, lookups, false);
  const keepsConnections = explained(pinned.exact) >= 0.6 * explained(pooled.matches);
  return flattened(keepsConnections && explained(pinned.matches) >= 0.7 * explained(pooled.matches) ? pinned : pooled);
}
