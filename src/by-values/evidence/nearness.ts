// Evidence from how near the parent is to its lookups, and whether a nearer result holds the same keys.
import type { Execution } from '../../executions/execution.js';
import { keyInRow, listAskedFor } from '../../executions/keys.js';
import { sameItems } from '../../executions/lists.js';
import { associationsBetween, type KeySource } from '../../parent/association.js';
import { TIER } from '../../parent/relationship.js';
import { indexAt, type Window } from '../../units/window.js';
import { coverage, isRepeated, isSingleRow, type ScoredLoop } from '../scored-loop.js';
import { THRESHOLDS, times, WEIGHTS } from '../weights.js';
import { between } from './interruptions.js';
import { connectionOf } from './schema.js';
import { NO_EVIDENCE, once, type Scorer, type Search } from './scorer.js';

/** How much else happened between the result and the first lookup. A loop's rounds count as next to nothing. */
export const distance: Scorer = ({ parent, first, executions, onBusyPool }) => {
  const from = parent.first;
  if (onBusyPool || from.lane !== first.lane)
    return [times(WEIGHTS.distance, Math.log2(1 + (first.position - from.position) / THRESHOLDS.poolReach))];
  const statements = first.laneIndex - from.laneIndex - 1;
  if (statements <= 0) return NO_EVIDENCE;
  if (executions.length === 1 && statements > THRESHOLDS.linkReach) return [times(WEIGHTS.distance, statements)];
  const steps = Math.max(0, first.laneStep - from.laneStep - 1);
  return [times(WEIGHTS.distance, Math.log2(1 + steps / 4) + Math.log2(1 + statements) / 20)];
};

const strength = ({ association }: ScoredLoop) => connectionOf(association).points;

/** Of two lists that explain the same lookups the later counts, unless it is a prefetch that was asked for those keys. */
export const nearerList: Scorer = (loop, { rivals }) => {
  if (loop.onBusyPool) return NO_EVIDENCE;
  const isPrefetch = loop.keySources[0]?.echoesParameter && loop.association.direction !== 'to-many';
  const isNearer = (rival: ScoredLoop) =>
    (rival.parent.first.position > loop.parent.first.position || isPrefetch) &&
    rival.first === loop.first &&
    rival.oneLane === loop.oneLane &&
    rival.executions.length >= loop.executions.length &&
    coverage(rival) >= (isPrefetch ? THRESHOLDS.half : coverage(loop)) &&
    strength(rival) >= strength(loop) &&
    !rival.keySources[0]?.echoesParameter;
  return rivals.get(loop.first)?.some(isNearer) ? [WEIGHTS.nearerList] : NO_EVIDENCE;
};

/**
 * Whether a row that was fetched by a key is more likely one of the loop's own reads. That holds unless traffic is
 * concurrent.
 */
const isReread = (row: Execution, keySource: KeySource | undefined, window: Window) =>
  keySource?.echoesParameter && row.binding.written.length === 0 && !window.isConcurrentAt(row);

/** The lookups that were assigned to a loop, although a single row with no lookup of its own holds their key too. */
export const takenFromRows = (search: Search) => once(search, 'taken', () => findTaken(search));

function findTaken(search: Search): ReadonlySet<Execution> {
  const { window, keyMatches, usedParents, assignments } = search;
  const taken = new Set<Execution>();
  for (const { parent, matchedKeys, association, keySources } of keyMatches) {
    const row = parent.first;
    if (!isSingleRow(parent) || usedParents.has(row) || isReread(row, keySources[0], window)) continue;
    const lookups = matchedKeys[0]?.entry.lookups ?? [];
    const from = indexAt(lookups, row.end);
    const lost = lookups.slice(from, from + THRESHOLDS.linkReach).find((lookup) => {
      const owner = assignments.of(lookup);
      if (!owner || !isRepeated(owner) || taken.has(lookup) || owner.association.tier < association.tier) return false;
      if (owner === assignments.of(row)) return false;
      const isLater = owner.parent.first.position < row.position;
      if (owner.onBusyPool) return isLater || window.overlaps(row);
      return isLater && row.lane === lookup.lane && lookup.laneIndex - row.laneIndex <= THRESHOLDS.justBefore;
    });
    if (lost) taken.add(lost);
  }
  return taken;
}

/**
 * Whether a single row just before a lookup holds its key. Such a row has no key match if only values connect the
 * columns.
 */
function followsRow(lookup: Execution, loop: ScoredLoop, { window, assignments, usedParents }: Search): boolean {
  const holdsKey = (row: Execution) =>
    associationsBetween(row.binding, lookup.binding).some(
      ({ to, keySources }) =>
        sameItems(to, loop.association.to) &&
        keySources.some((it) => keyInRow(row, 0, it.fields) === listAskedFor(lookup, to) && !isReread(row, it, window)),
    );
  return between(loop.parent.first, lookup, THRESHOLDS.justBefore, window).some(
    (it) =>
      it.rows === 1 &&
      assignments.of(it) !== loop &&
      !usedParents.has(it) &&
      it.binding !== loop.parent.binding &&
      holdsKey(it),
  );
}

/** A single row, such as an item's own page or a RETURNING, explains a lookup better than a list further back does. */
export const nearerRows: Scorer = (loop, search) => {
  if (loop.onBusyPool) return NO_EVIDENCE;
  const taken = takenFromRows(search);
  const byValues = loop.association.tier === TIER.valuesOnly;
  const count = loop.executions.filter((it) => taken.has(it) || (byValues && followsRow(it, loop, search))).length;
  return count > 1 ? [times(WEIGHTS.nearerRow, count / loop.executions.length)] : NO_EVIDENCE;
};
