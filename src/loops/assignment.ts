import type { Execution } from '../executions/execution.js';
import { keyAskedFor, keyInRow, rememberedRows, requestOf } from '../executions/keys.js';
import { pushTo, total } from '../executions/lists.js';
import type { Association, Feed } from './association.js';
import { type Kind, type Lookups, newStamp, type Offer } from './lookups.js';
import { ALL_KEYS, coverage, coversKeys, coversRows, isRegular, type Match, type Parent } from './loop.js';
import { type Lane, type Trial, tryOffer } from './trial.js';

/** A parent, and one way in which it may have fed the lookups. */
export interface Candidate {
  readonly parent: Parent;
  readonly association: Association;
  readonly rows: number;
  /** True if it could supply one key at the most. */
  readonly single: boolean;
  /** One for each feed with enough of its keys asked for to make a match. */
  readonly offers: readonly Offer[];
  /** Those of them that may be matched across connections. */
  pooledOffers: readonly Offer[];
  /** True if it got the associated rows by a join or a batch, so that it needs no loop. */
  served: boolean;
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
  accepts(trial: Trial): boolean;
}

/** The fewest keys that make a match of a part of the parent's. */
const PARTIAL_FROM = 3;

const isExact = (match: Trial) => coversKeys(match) && match.ordered && isRegular(match) && match.unbroken;
const isPartial = (match: Match) => match.distinct >= PARTIAL_FROM && (match.ordered || coverage(match) >= 0.5);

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

const ALL_ROWS = [undefined];
const MAX_KINDS = 16;

/** A polymorphic reference leads to another table for each type, so each type's rows make an offer of their own. */
function kindsIn({ results }: Parent, { kindField }: Feed): readonly (Kind | undefined)[] {
  if (kindField === undefined) return ALL_ROWS;
  const fields = [kindField];
  const keys = new Set(
    results.flatMap((result) =>
      Array.from({ length: rememberedRows(result) }, (_, row) => keyInRow(result, row, fields)),
    ),
  );
  return keys.size > MAX_KINDS ? ALL_ROWS : [...keys].map((key) => ({ fields, key }));
}

export function candidate(parent: Parent, association: Association, lookups: Lookups): Candidate {
  const rows = total(parent.results, rememberedRows);
  const { feeds } = association;
  const offers: Offer[] = [];
  for (const feed of feeds) {
    for (const kind of kindsIn(parent, feed)) {
      const offer = lookups.offer(parent, association, feeds.length === 1 ? feeds : [feed], kind);
      if (offer && offer.hitsDistinct >= Math.min(PARTIAL_FROM, ALL_KEYS * offer.offeredDistinct)) offers.push(offer);
    }
  }
  return { parent, association, rows, single: rows * feeds.length === 1, offers, pooledOffers: offers, served: false };
}

/** A key that all rows share, such as a tenant's, explains nothing about lookups that differ in other ways. */
function explainsVariation({ children, distinct }: Match): boolean {
  return distinct >= 3 || children.length === distinct || new Set(children.map(requestOf)).size <= distinct;
}

/** Across a pool the order is a matter of timing. */
const inOrder = (match: Match) => Number(match.ordered && match.oneConnection);

/** Tries each feed alone, and together those that hold up: the app may follow one of a row's keys, or several. */
function bestMatch(it: Candidate, lookups: Lookups, lane: Lane, assignment: number) {
  const { parent, association } = it;
  const offers = lane === 'any' ? it.pooledOffers : it.offers;
  const attempt = (offer: Offer | undefined) => offer && tryOffer(offer, lookups.window, lane, assignment);
  if (offers.length === 1) return attempt(offers[0]);
  const matches = offers.flatMap((offer) => attempt(offer) ?? []);
  const whole = matches.filter(coversKeys);
  // A key that one feed shares with another, or with a row in the ORM's cache, is not looked up for it.
  const feeds = [...new Set(matches.filter((match) => coverage(match) >= 0.7).flatMap((match) => match.feeds))];
  const joint = feeds.length > 1 ? attempt(lookups.offer(parent, association, feeds)) : undefined;
  const [best] = (whole.length > 0 ? whole : matches).sort(
    (a, b) => b.children.length - a.children.length || inOrder(b) - inOrder(a),
  );
  if (!joint || !best || (whole.length > 0 && !coversKeys(joint))) return best;
  return (joint.children.length - best.children.length || inOrder(joint) - inOrder(best)) > 0 ? joint : best;
}

const byRecency = (a: Candidate, b: Candidate) =>
  a.association.tier - b.association.tier || b.parent.first.position - a.parent.first.position;

function assignAs(pinned: boolean, candidates: readonly Candidate[], lookups: Lookups): Assignment {
  const assignment = newStamp();
  const matches: Match[] = [];
  const exact = new Set<Match>();
  const spent = new Set<Parent>();
  let free = lookups.members.length;
  let waiting = candidates.filter(({ offers }) => offers.length > 0).sort(byRecency);
  for (const pass of PASSES) {
    if (free === 0 || waiting.length === 0) break;
    if (pass.pinned && !pinned) continue;
    if (pass.served && matches.some(({ children }) => children.length > 1)) continue;
    const anyServed = pass.lane === 'transaction' || pass.accepts === isExact;
    const eligible = waiting.filter(
      ({ single, served, parent }) =>
        single === (pass.single ?? false) &&
        (anyServed || served === (pass.served ?? false)) &&
        (pass.lane !== 'transaction' || parent.first.transaction !== 0),
    );
    // On one connection the nearest parent is the likeliest. Across a pool, a small result must not break up a large loop.
    if (pass.lane === 'any') eligible.sort((a, b) => b.rows - a.rows);
    for (const it of eligible) {
      const match = free > 0 && !spent.has(it.parent) && bestMatch(it, lookups, pass.lane, assignment);
      if (!match || !pass.accepts(match) || !explainsVariation(match)) continue;
      // A pool may move a loop to another connection for a key or two.
      if (pass.pinned && !match.takesAll && !lookups.window.isBusyAt(it.parent.first) && pass.accepts !== isPartial)
        continue;
      matches.push(match);
      spent.add(it.parent);
      free -= match.lookups.length;
      for (const lookup of match.lookups) lookup.takenIn = assignment;
      if (pass.accepts === isExact) exact.add(match);
    }
    if (eligible.length > 0) waiting = waiting.filter(({ parent }) => !spent.has(parent));
  }
  return { matches, exact };
}

/** Joins the levels of a recursive walk, in which a shape's results feed the same shape, into one match. */
function flattened({ matches, exact }: Assignment): Assignment {
  if (!matches.some(({ parent, first }) => parent.binding.key === first.binding.key)) return { matches, exact };
  const trees = new Map<Match, Match[]>();
  const roots = new Map<Execution, Match>();
  for (const match of matches.toSorted((a, b) => a.parent.first.position - b.parent.first.position)) {
    const root = roots.get(match.parent.first) ?? match;
    pushTo(trees, root, match);
    for (const child of match.children) roots.set(child, root);
  }
  const merged = [...trees].map(([root, levels]): Match => {
    if (levels.length === 1) return root;
    const children = levels.flatMap((level) => level.children).sort((a, b) => a.position - b.position);
    const distinct = new Set(children.map((child) => keyAskedFor(child, root.association.to))).size;
    return {
      ...root,
      children,
      last: children.at(-1) ?? root.last,
      distinct,
      offered: total(levels, (level) => level.offered),
      offeredDistinct: distinct + total(levels, (level) => level.offeredDistinct - level.distinct),
      rows: total(levels, (level) => level.rows),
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
  const { members } = lookups;
  const pinned = assignAs(true, candidates, lookups);
  const standsAgainst = (count: number) =>
    explained(pinned.exact) >= 0.6 * count && explained(pinned.matches) >= 0.7 * count;
  const oneConnection = members.every(({ caller }) => caller.connection === members[0]?.caller.connection);
  if (oneConnection || standsAgainst(members.length)) return flattened(pinned);
  const pooled = assignAs(false, candidates, lookups);
  return flattened(standsAgainst(explained(pooled.matches)) ? pinned : pooled);
}
