// Evidence from how many of the parent's keys were looked up.
import { parameterHash } from '../../executions/keys.js';
import { TIER } from '../../parent/relationship.js';
import { coverage, coversRows, type ScoredLoop } from '../scored-loop.js';
import { type Evidence, THRESHOLDS, times, WEIGHTS } from '../weights.js';
import { NO_EVIDENCE, type Scorer } from './scorer.js';

/** Each doubling of the keys adds the same points. The last term only breaks ties. */
export const manyKeys = (count: number): Evidence =>
  times(WEIGHTS.keys, Math.log2(Math.min(count, THRESHOLDS.mostKeys)) + Math.log2(count) / 100);

function shareOf(loop: ScoredLoop): Evidence {
  const share = coverage(loop);
  if (share >= THRESHOLDS.all) return WEIGHTS.allKeys;
  if (share >= THRESHOLDS.most) return WEIGHTS.mostKeys;
  return share >= THRESHOLDS.half ? WEIGHTS.halfOfKeys : share >= THRESHOLDS.some ? WEIGHTS.someKeys : WEIGHTS.fewKeys;
}

/**
 * Whether the lookups only share a value with the parent, such as a tenant's id. If both columns refer to a third
 * table, one key counts only with one lookup for each row.
 */
function onlyShareKey({ executions, distinct, parentKeys, association, parent }: ScoredLoop): boolean {
  const isOnePerRow = parent.results.length === 1 && executions.length === parentKeys;
  if (distinct === 1 && association.direction === 'sibling' && !isOnePerRow) return true;
  return new Set(executions.map(parameterHash)).size > distinct;
}

/** How many keys match, and what share of the parent's they are. A repeat counts half, if the rows repeat alike. */
export const keys: Scorer = (loop, { window }) => {
  const { executions, distinct, parentKeys, association, ordered } = loop;
  const repeats = executions.length >= parentKeys ? Math.max(0, parentKeys - distinct) : 0;
  const evidence: Evidence[] = [manyKeys(distinct + repeats / 2), shareOf(loop)];
  if (distinct < 3 && executions.length > distinct && onlyShareKey(loop)) evidence.push(WEIGHTS.sharedKey);
  const mayBeKinds = distinct <= THRESHOLDS.keysForValues || (association.tier !== TIER.reference && !ordered);
  const common = mayBeKinds && parentKeys >= THRESHOLDS.rowsPerCommonKey * executions.length;
  return common && !window.traced ? [...evidence, WEIGHTS.commonKeys] : evidence;
};

const isPlain = (it: ScoredLoop) =>
  it.keySources.length === 1 &&
  it.association.tier !== TIER.valuesOnly &&
  it.ordered &&
  !it.onBusyPool &&
  coverage(it) >= THRESHOLDS.all;

/** A list's `parent_id` holds nearly the same keys as its `id`, but only one of them holds all. */
export const explainsLess: Scorer = ({ first, last, distinct, onBusyPool }, { rivals }) =>
  !onBusyPool && [first, last].some((end) => rivals.get(end)?.some((it) => it.distinct > distinct && isPlain(it)))
    ? [WEIGHTS.explainsLess]
    : NO_EVIDENCE;

/**
 * Counts against a second column that adds little. `created_by` may hold some of the keys in `author_id`, and the next
 * request's user, without being followed by the loop.
 */
export const spareColumn: Scorer = (loop, { rivals }) => {
  const { keySources, first, parent, executions, rowByRow, oneLane } = loop;
  if (keySources.length === 1 || !oneLane) return NO_EVIDENCE;
  const doesAsWell = (it: ScoredLoop) =>
    it.parent === parent && it.keySources.length === 1 && it.executions.length >= executions.length;
  return (rowByRow || coversRows(loop)) && !rivals.get(first)?.some(doesAsWell) ? NO_EVIDENCE : [WEIGHTS.spareColumn];
};
