import type { Execution } from '../../executions/execution.js';
import { keyInRow } from '../../executions/keys.js';
import type { Association } from '../../parent/association.js';
import { nameOf } from '../../parent/names.js';
import type { ScoredLoop } from '../scored-loop.js';
import { type Clue, THRESHOLDS, times, WEIGHTS } from '../weights.js';
import type { Witness } from './scene.js';

export function connectionOf({ tier, basis, direction, distinctive, polymorphic }: Association): Clue {
  if (tier === 0) return basis === 'foreign-key' ? WEIGHTS.foreignKey : WEIGHTS.name;
  if (tier === 1) return direction === 'same' ? WEIGHTS.sameColumn : WEIGHTS.sameTarget;
  return polymorphic && direction === 'to-one'
    ? WEIGHTS.polymorphic
    : distinctive
      ? WEIGHTS.rareValues
      : WEIGHTS.plainValues;
}

/** Tables that were filled together number their rows alike, so a row's id may be the very key that it was fetched by. */
function isInLockstep({ parent: { results }, feeds }: ScoredLoop): boolean {
  const isOwnKey = (it: Execution) => it.rows === 1 && it.args.includes(keyInRow(it, 0, feeds[0]?.fields ?? []));
  return results.length > 1 && results.filter(isOwnKey).length >= THRESHOLDS.most * results.length;
}

/** What the catalog and the names say of the two columns. */
export const schema: Witness = (loop) => {
  const { association, feeds, parent, ordered, pooled, children } = loop;
  const { tier, direction, distinctive, polymorphic, to } = association;
  const feed = feeds[0];
  const clues: Clue[] = [connectionOf(association)];
  if (feeds.length > 1) clues.push(times(WEIGHTS.secondColumn, feeds.length - 1));
  if ((feed?.echoes && tier > 0) || parent.binding.written.length > 0) clues.push(WEIGHTS.ownQuestion);
  if (feed && feed.table.family !== parent.binding.subject?.family) clues.push(WEIGHTS.joinedTable);
  if (tier < 2 || distinctive || polymorphic) return clues;
  if (!feed?.echoes && isInLockstep(loop)) clues.push(WEIGHTS.lockstep);
  // A column such as `editor_id` would have been connected by its name if the other table held people.
  const referring = direction === 'to-one' ? (feed?.from ?? []) : to;
  if (referring.some(({ column }) => nameOf(column).isRole)) clues.push(WEIGHTS.otherRole);
  const together = children.some((it, at) => it.start < (children[at - 1]?.end ?? 0));
  return ordered || (pooled && together) ? clues : [...clues, WEIGHTS.looseValues];
};
