import type { Place } from '../../executions/tables.js';
import type { Association } from '../association.js';
import { namesKindOf, namesRole } from '../names.js';
import type { Clue, ClueName } from '../weights.js';
import type { Witness } from './scene.js';

export function connectionOf({ tier, basis, direction, distinctive }: Association): ClueName {
  if (tier === 0) return basis === 'foreign-key' ? 'foreignKey' : 'name';
  if (tier === 1) return direction === 'same' ? 'sameColumn' : 'sameTarget';
  return distinctive ? 'rareValues' : 'plainValues';
}

const isPerson = ({ table, column }: Place) =>
  namesRole(column) && !table.info?.columns.some(({ name }) => namesKindOf(name, column));

/** What the catalog and the names say of the two columns. */
export const schema: Witness = ({ association, feeds, parent }) => {
  const { tier, direction, distinctive, to } = association;
  const [feed] = feeds;
  const clues: Clue[] = [[connectionOf(association), 1]];
  if (feeds.length > 1) clues.push(['secondColumn', feeds.length - 1]);
  if ((feed?.echoes && tier > 0) || parent.binding.written.length > 0) clues.push(['ownQuestion', 1]);
  if (feed && feed.table.family !== parent.binding.subject?.family) clues.push(['joinedTable', 1]);
  // A column such as `editor_id` would have been connected by its name if the other table held people.
  const referring = direction === 'to-one' ? (feed?.from ?? []) : to;
  if (tier === 2 && !distinctive && referring.some(isPerson)) clues.push(['otherRole', 1]);
  return clues;
};
