// Decides which of a baseline's entries each of a run's loops is. An entry excuses one loop, so a loop that moves takes
// its entry along, and a second loop finds none left.
import { SPELLING_LENGTH } from '../../places/identity.js';
import { targetOf } from '../../places/rule-targets.js';
import { type BaselineFinding, placeKey, tableOf } from './baseline.js';
import type { LoopPlace } from './places.js';
import { isStillInCode, type Reach } from './reach.js';

/**
 * `same`: in the entry's place. `moved`: that loop, elsewhere. `split`: some of that loop's tests now run a copy, or lose its callers.
 * `unplaced`: the entry and the run do not both say where. `reparented`: the same lookup, with another parent.
 */
export interface Match {
  readonly entry: BaselineFinding;
  readonly how: 'same' | 'moved' | 'split' | 'unplaced' | 'reparented';
}

type Fits = (place: LoopPlace, entry: BaselineFinding) => boolean;

const meet = (a: readonly string[], b: readonly string[]) => a.some((name) => b.includes(name));
const sameKind: Fits = (place, entry) => !place.entry.path === !entry.path;
const sameSql: Fits = (place, entry) => place.entry.sql === entry.sql;
const sameRunners: Fits = ({ site }, { scopes, routes }) =>
  scopes.length > 0 ? meet(scopes, site.scopes) : routes.length === 0 || meet(routes, site.routes);

const startsAlike: Fits = ({ entry: { path: ours } }, { path: theirs }) =>
  ours !== undefined && theirs !== undefined && ours.every((frame, at) => frame === (theirs[at] ?? frame));

/** An `await` may cost a stack its callers in one run and not in the next. */
const isCutShort: Fits = (place, entry) =>
  startsAlike(place, entry) &&
  place.entry.path?.length !== entry.path?.length &&
  sameSql(place, entry) &&
  sameRunners(place, entry);

/** A digest of SQL ends with the lookup's part, after the parent's. An entry with no place has neither. */
const sameLookup: Fits = (place, entry) =>
  place.entry.sql?.slice(-SPELLING_LENGTH) === entry.sql?.slice(-SPELLING_LENGTH);

/** An entry from format 2 stands for every loop whose path goes on from its own, or that has lost its parent's frames. */
export const isCoveredBy: Fits = (place, entry) =>
  entry.partial === true &&
  startsAlike(place, entry) &&
  (place.entry.id === entry.id ? place.entry.path?.length !== entry.path?.length : sameLookup(place, entry));

/** An entry with neither a path nor a route of its own stands for its SQL on each route that it lists. */
const isOnListedRoute: Fits = (place, entry) =>
  !entry.path && !entry.route && sameSql(place, entry) && entry.routes.includes(place.entry.route ?? '');

function likeness(place: LoopPlace, entry: BaselineFinding): number {
  const sizes = [place.entry.largest, entry.largest ?? 1];
  return (
    4 * Number(sameRunners(place, entry)) + 2 * Number(sameSql(place, entry)) + Math.min(...sizes) / Math.max(...sizes)
  );
}

/** The table that is looked up, and whether to write. */
const lookupOf = (entry: BaselineFinding) =>
  targetOf(entry.rule) === 'statement' ? undefined : `${targetOf(entry.rule)} ${tableOf(entry)}`;

const isReparented: Fits = (place, entry) =>
  sameRunners(place, entry) &&
  (entry.largest === undefined || (sameLookup(place, entry) && !place.entry.parent !== !entry.parent));

export function matchPlaces(
  places: readonly LoopPlace[],
  entries: readonly BaselineFinding[],
  reach: Reach,
): Map<LoopPlace, Match> {
  const matches = new Map<LoopPlace, Match>();
  const taken = new Map<BaselineFinding, LoopPlace>();
  const open = () => places.filter((place) => !matches.has(place));
  const free = () => entries.filter((entry) => !taken.has(entry));

  /** Gives open places the likest entry that fits, among those with the same key. */
  function assign(
    how: Match['how'],
    from: readonly BaselineFinding[],
    keyOf: (entry: BaselineFinding) => string | undefined,
    fits: Fits,
    shared = false,
  ): void {
    const groups = new Map<string | undefined, BaselineFinding[]>();
    for (const entry of from) groups.set(keyOf(entry), [...(groups.get(keyOf(entry)) ?? []), entry]);
    groups.delete(undefined);
    const pairs = open().flatMap((place) =>
      (groups.get(keyOf(place.entry)) ?? [])
        .filter((entry) => fits(place, entry))
        .map((entry) => ({ place, entry, score: likeness(place, entry) })),
    );
    for (const { place, entry } of pairs.sort((a, b) => b.score - a.score)) {
      if (matches.has(place) || (!shared && taken.has(entry))) continue;
      matches.set(place, { entry, how });
      if (!taken.has(entry)) taken.set(entry, place);
    }
  }

  const isMove: Fits = (place, entry) => {
    if (!sameKind(place, entry)) return false;
    if (sameRunners(place, entry)) return true;
    if (!entry.path || reach.reached(entry)) return sameSql(place, entry);
    // Its tests did not run. They were renamed along with it, or else they are in another shard.
    return !isStillInCode(entry) || (sameSql(place, entry) && meet(entry.routes, place.site.routes));
  };
  const isSplit: Fits = ({ site }, entry) => {
    const kept = taken.get(entry)?.site.scopes;
    return kept !== undefined && entry.scopes.some((name) => site.scopes.includes(name) && !kept.includes(name));
  };
  const placed = (list: readonly BaselineFinding[]) => list.filter(({ largest }) => largest !== undefined);
  const idOf = ({ id }: BaselineFinding) => id;

  assign(
    'same',
    placed(entries),
    (entry) => entry.id + placeKey(entry),
    () => true,
  );
  assign('split', entries, idOf, isCoveredBy, true);
  assign('moved', placed(free()), idOf, isMove);
  assign('split', placed(entries), idOf, isSplit, true);
  assign('split', placed(entries), idOf, isCutShort, true);
  assign('split', placed(entries), idOf, isOnListedRoute, true);
  // Hooks were on in one of the two runs.
  assign('unplaced', placed(free()), idOf, (place, entry) => !sameKind(place, entry), true);

  const byId = new Map(entries.filter(({ largest }) => largest === undefined).map((entry) => [entry.id, entry]));
  for (const place of open()) {
    const entry = [...place.findings.map(({ id }) => byId.get(id)), byId.get(place.entry.id)].find(Boolean);
    if (!entry) continue;
    matches.set(place, { entry, how: 'unplaced' });
    taken.set(entry, place);
  }

  // One entry with no parent may have stood for several loops, of which some now have one.
  const mayHaveOtherParent = entries.filter((entry) => entry.partial && (!taken.has(entry) || !entry.parent));
  assign('reparented', mayHaveOtherParent, lookupOf, isCoveredBy, true);

  // An earlier release may have named the wrong parent, and on the wire a parent may show in one run and not the next.
  const seen = new Set(places.flatMap(({ entry, findings }) => [entry.id, ...findings.map(({ id }) => id)]));
  const gone = free().filter((entry) => !seen.has(entry.id) && reach.reached(entry));
  assign('reparented', gone, lookupOf, isReparented);
  // An entry with no place stands for all places of its finding.
  const whole = new Map(
    [...matches]
      .filter(([, it]) => it.how === 'reparented' && it.entry.largest === undefined)
      .map(([place, it]) => [place.entry.id, it]),
  );
  for (const place of open()) {
    const match = whole.get(place.entry.id);
    if (match) matches.set(place, match);
  }
  return matches;
}
