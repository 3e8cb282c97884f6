import { parameterHash } from '../../executions/keys.js';
import { coverage, coversRows, type ScoredLoop } from '../scored-loop.js';
import { type Clue, THRESHOLDS, times, WEIGHTS } from '../weights.js';
import { SILENT, type Witness } from './scene.js';

/** Each doubling of the keys makes chance less likely by as much. The last term only breaks a draw. */
export const manyKeys = (count: number): Clue =>
  times(WEIGHTS.keys, Math.log2(Math.min(count, THRESHOLDS.mostKeys)) + Math.log2(count) / 100);

function shareOf(loop: ScoredLoop): Clue {
  const share = coverage(loop);
  if (share >= THRESHOLDS.all) return WEIGHTS.allKeys;
  if (share >= THRESHOLDS.most) return WEIGHTS.mostKeys;
  return share >= THRESHOLDS.half ? WEIGHTS.halfOfKeys : share >= THRESHOLDS.some ? WEIGHTS.someKeys : WEIGHTS.fewKeys;
}

/** Every row has the tenant's id, so that one value in two tables' references takes one lookup for each row of a list. */
function onlyShareKey({ children, distinct, offered, association, parent }: ScoredLoop): boolean {
  const isOnePerRow = parent.results.length === 1 && children.length === offered;
  if (distinct === 1 && association.direction === 'sibling' && !isOnePerRow) return true;
  return new Set(children.map(parameterHash)).size > distinct;
}

/** How many keys match, and what share of the parent's they are. A repeat counts half, if the rows repeat alike. */
export const keys: Witness = (loop, { window }) => {
  const { children, distinct, offered, association, ordered } = loop;
  const repeats = children.length >= offered ? Math.max(0, offered - distinct) : 0;
  const clues: Clue[] = [manyKeys(distinct + repeats / 2), shareOf(loop)];
  if (distinct < 3 && children.length > distinct && onlyShareKey(loop)) clues.push(WEIGHTS.sharedKey);
  const mayBeKinds = distinct <= THRESHOLDS.keysForValues || (association.tier > 0 && !ordered);
  const common = mayBeKinds && offered >= THRESHOLDS.rowsPerCommonKey * children.length;
  return common && !window.traced ? [...clues, WEIGHTS.commonKeys] : clues;
};

const isPlain = (it: ScoredLoop) =>
  it.feeds.length === 1 && it.association.tier < 2 && it.ordered && !it.pooled && coverage(it) >= THRESHOLDS.all;

/** A list's `parent_id` holds nearly the same keys as its `id`, but only one of them holds all. */
export const explainsLess: Witness = ({ first, last, distinct, pooled }, { rivals }) =>
  !pooled && [first, last].some((end) => rivals.get(end)?.some((it) => it.distinct > distinct && isPlain(it)))
    ? [WEIGHTS.explainsLess]
    : SILENT;

/** `created_by` holds some of the keys in `author_id`, and perhaps the next request's user. That is not yet a second loop. */
export const spareColumn: Witness = (loop, { rivals }) => {
  const { feeds, first, parent, children, rowByRow, oneLane } = loop;
  if (feeds.length === 1 || !oneLane) return SILENT;
  const doesAsWell = (it: ScoredLoop) =>
    it.parent === parent && it.feeds.length === 1 && it.children.length >= children.length;
  return (rowByRow || coversRows(loop)) && !rivals.get(first)?.some(doesAsWell) ? SILENT : [WEIGHTS.spareColumn];
};
