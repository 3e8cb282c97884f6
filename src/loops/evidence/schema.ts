import type { Association } from '../association.js';
import { namesRole } from '../names.js';
import type { Clue, ClueName } from '../weights.js';
import type { Witness } from './scene.js';

export function connectionOf({ tier, basis, direction, distinctive, polymorphic }: Association): ClueName {
  if (tier === 0) return basis === 'foreign-key' ? 'foreignKey' : 'name';
  if (tier === 1) return direction === 'same' ? 'sameColumn' : 'sameTarget';
  return polymorphic && direction === 'to-one' ? 'polymorphic' : distinctive ? 'rareValues' : 'plainValues';
}

/** What the catalog and the names say of the two columns. */
export const schema: Witness = ({ association, feeds, parent, ordered, pooled, children }) => {
  const { tier, direction, distinctive, polymorphic, to } = association;
  const [feed] = feeds;
  const clues: Clue[] = [[connectionOf(association), 1]];
  if (feeds.length > 1) clues.push(['secondColumn', feeds.length - 1]);
  if ((feed?.echoes && tier > 0) || parent.binding.written.length > 0) clues.push(['ownQuestion', 1]);
  if (feed && feed.table.family !== parent.binding.subject?.family) clues.push(['joinedTable', 1]);
  if (tier < 2 || distinctive || polymorphic) return clues;
  // A column such as `editor_id` would have been connected by its name if the other table held people.
  const referring = direction === 'to-one' ? (feed?.from ?? []) : to;
  if (referring.some(({ column }) => namesRole(column))) clues.push(['otherRole', 1]);
  const together = children.some((it, at) => it.start < (children[at - 1]?.end ?? 0));
  return ordered || (pooled && together) ? clues : [...clues, ['looseValues', 1]];
};
