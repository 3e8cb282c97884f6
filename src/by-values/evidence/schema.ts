// Evidence from what the catalog and the names say about the two columns.
import type { Execution } from '../../executions/execution.js';
import { keyInRow } from '../../executions/keys.js';
import type { Association } from '../../parent/association.js';
import { nameOf } from '../../parent/names.js';
import { TIER } from '../../parent/relationship.js';
import type { ScoredLoop } from '../scored-loop.js';
import { type Evidence, THRESHOLDS, times, WEIGHTS } from '../weights.js';
import type { Scorer } from './scorer.js';

export function connectionOf({ tier, basis, direction, distinctive, polymorphic }: Association): Evidence {
  if (tier === TIER.reference) return basis === 'foreign-key' ? WEIGHTS.foreignKey : WEIGHTS.name;
  if (tier === TIER.sameKind) return direction === 'same' ? WEIGHTS.sameColumn : WEIGHTS.sameTarget;
  return polymorphic && direction === 'to-one'
    ? WEIGHTS.polymorphic
    : distinctive
      ? WEIGHTS.rareValues
      : WEIGHTS.plainValues;
}

/** Tables that were filled together number their rows alike, so a row's id may be the very key that it was fetched by. */
function isInLockstep({ parent: { results }, keySources }: ScoredLoop): boolean {
  const isOwnKey = (it: Execution) => it.rows === 1 && it.args.includes(keyInRow(it, 0, keySources[0]?.fields ?? []));
  return results.length > 1 && results.filter(isOwnKey).length >= THRESHOLDS.most * results.length;
}

export const schema: Scorer = (loop) => {
  const { association, keySources, parent, ordered, onBusyPool, executions } = loop;
  const { tier, direction, distinctive, polymorphic, to } = association;
  const keySource = keySources[0];
  const evidence: Evidence[] = [connectionOf(association)];
  if (keySources.length > 1) evidence.push(times(WEIGHTS.secondColumn, keySources.length - 1));
  if ((keySource?.echoesParameter && tier !== TIER.reference) || parent.binding.written.length > 0)
    evidence.push(WEIGHTS.echoedKeys);
  if (keySource && keySource.table.family !== parent.binding.subject?.family) evidence.push(WEIGHTS.joinedTable);
  if (tier !== TIER.valuesOnly || distinctive || polymorphic) return evidence;
  if (!keySource?.echoesParameter && isInLockstep(loop)) evidence.push(WEIGHTS.lockstep);
  // A column such as `editor_id` would have been connected by its name if the other table held people.
  const referring = direction === 'to-one' ? (keySource?.from ?? []) : to;
  if (referring.some(({ column }) => nameOf(column).isRole)) evidence.push(WEIGHTS.otherRole);
  const together = executions.some((it, at) => it.start < (executions[at - 1]?.end ?? 0));
  return ordered || (onBusyPool && together) ? evidence : [...evidence, WEIGHTS.looseValues];
};
