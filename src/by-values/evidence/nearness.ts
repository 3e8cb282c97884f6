import type { Execution } from '../../executions/execution.js';
import { keyInRow, listAskedFor } from '../../executions/keys.js';
import { sameItems } from '../../executions/lists.js';
import { associationsBetween, type Feed } from '../../parent/association.js';
import { indexAt, type Window } from '../../units/window.js';
import { coverage, isRepeated, isSingleRow, type ScoredLoop } from '../scored-loop.js';
import { THRESHOLDS, times, WEIGHTS } from '../weights.js';
import { between } from './interruptions.js';
import { once, type Scene, SILENT, type Witness } from './scene.js';
import { connectionOf } from './schema.js';

/** How much else happened between the result and the first lookup. A loop's rounds count as next to nothing. */
export const distance: Witness = ({ parent, first, children, pooled }) => {
  const from = parent.first;
  if (pooled || from.lane !== first.lane)
    return [times(WEIGHTS.distance, Math.log2(1 + (first.position - from.position) / THRESHOLDS.poolReach))];
  const statements = first.rank - from.rank - 1;
  if (statements <= 0) return SILENT;
  if (children.length === 1 && statements > THRESHOLDS.linkReach) return [times(WEIGHTS.distance, statements)];
  const steps = Math.max(0, first.step - from.step - 1);
  return [times(WEIGHTS.distance, Math.log2(1 + steps / 4) + Math.log2(1 + statements) / 20)];
};

const strength = ({ association }: ScoredLoop) => connectionOf(association).points;

/** Of two lists that explain the same lookups the later counts, unless it is a prefetch that was asked for those keys. */
export const nearerList: Witness = (loop, { rivals }) => {
  if (loop.pooled) return SILENT;
  const isPrefetch = loop.feeds[0]?.echoes && loop.association.direction !== 'to-many';
  const isNearer = (rival: ScoredLoop) =>
    (rival.parent.first.position > loop.parent.first.position || isPrefetch) &&
    rival.first === loop.first &&
    rival.oneLane === loop.oneLane &&
    rival.children.length >= loop.children.length &&
    coverage(rival) >= (isPrefetch ? THRESHOLDS.half : coverage(loop)) &&
    strength(rival) >= strength(loop) &&
    !rival.feeds[0]?.echoes;
  return rivals.get(loop.first)?.some(isNearer) ? [WEIGHTS.nearerList] : SILENT;
};

/** In a calm, a row that was asked for by a key is more likely the loop's own reading of it. */
const isReread = (row: Execution, feed: Feed | undefined, window: Window) =>
  feed?.echoes && row.binding.written.length === 0 && !window.isBusyAt(row);

/** The lookups that loops have taken from single rows, which hold the key as well and were left with none. */
export const takenFromRows = (scene: Scene) => once(scene, 'taken', () => findTaken(scene));

function findTaken(scene: Scene): ReadonlySet<Execution> {
  const { window, offers, spent, owners } = scene;
  const taken = new Set<Execution>();
  for (const { parent, hits, association, feeds } of offers) {
    const row = parent.first;
    if (!isSingleRow(parent) || spent.has(row) || isReread(row, feeds[0], window)) continue;
    const lookups = hits[0]?.demand.lookups ?? [];
    const from = indexAt(lookups, row.end);
    const lost = lookups.slice(from, from + THRESHOLDS.linkReach).find((lookup) => {
      const owner = owners.of(lookup);
      if (!owner || !isRepeated(owner) || taken.has(lookup) || owner.association.tier < association.tier) return false;
      if (owner === owners.of(row)) return false;
      const isLater = owner.parent.first.position < row.position;
      if (owner.pooled) return isLater || window.overlaps(row);
      return isLater && row.lane === lookup.lane && lookup.rank - row.rank <= THRESHOLDS.justBefore;
    });
    if (lost) taken.add(lost);
  }
  return taken;
}

/** Whether a single row just before a lookup holds its key. No such row is on offer if only values connect the two. */
function followsRow(lookup: Execution, loop: ScoredLoop, { window, owners, spent }: Scene): boolean {
  const holdsKey = (row: Execution) =>
    associationsBetween(row.binding, lookup.binding).some(
      ({ to, feeds }) =>
        sameItems(to, loop.association.to) &&
        feeds.some((it) => keyInRow(row, 0, it.fields) === listAskedFor(lookup, to) && !isReread(row, it, window)),
    );
  return between(loop.parent.first, lookup, THRESHOLDS.justBefore, window).some(
    (it) =>
      it.rows === 1 && owners.of(it) !== loop && !spent.has(it) && it.binding !== loop.parent.binding && holdsKey(it),
  );
}

/** A page for each item, or a key from RETURNING, explains a lookup better than a list further back does. */
export const nearerRows: Witness = (loop, scene) => {
  if (loop.pooled) return SILENT;
  const taken = takenFromRows(scene);
  const byValues = loop.association.tier === 2;
  const count = loop.children.filter((it) => taken.has(it) || (byValues && followsRow(it, loop, scene))).length;
  return count > 1 ? [times(WEIGHTS.nearerRow, count / loop.children.length)] : SILENT;
};
