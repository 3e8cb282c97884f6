import type { Execution } from '../executions/execution.js';
import { columnsOf, coversUniqueKey } from '../executions/tables.js';
import type { FoundLoops, Loop, Repeat } from '../loops/loop.js';
import type { Form } from './finding.js';
import { loadedTable, loopOccurrence, namesOf, onlyProbes } from './loop-occurrence.js';
import { repeatOccurrence } from './repeat-occurrence.js';
import type { Rule } from './rule.js';

/** A count beside a sum is a summary of the rows. */
const onlyCounts = ({ shape: { query } }: Execution) => query?.result === 'count' && query.outputs.length === 1;

function formOf(loop: Loop): Form {
  const { first, association, executions } = loop;
  if (executions.every((it) => it.rows <= 1 && onlyProbes(it))) return 'exists';
  if (onlyCounts(first)) return 'count';
  const { basis, to } = namesOf(loop).link;
  if (basis === 'join') return to.key === 'primary' || to.key === 'unique' ? 'to-one' : 'collection';
  if (association.to[0]?.comparison || (loop.keySources[0]?.holdsMany && executions.some(({ rows }) => rows > 1)))
    return 'collection';
  const unique = coversUniqueKey(association.table, columnsOf(association.to));
  if (association.direction === 'same' && unique) return 'reload';
  return association.direction === 'to-one' || unique ? 'to-one' : 'collection';
}

function inLoop(loop: Loop, found: FoundLoops) {
  if (loop.first.shape.kind !== 'select' || !found.confidenceOf(loop, 'reads')) return undefined;
  const form = formOf(loop);
  const { name } = loadedTable(loop);
  const deeds: Partial<Record<Form, string>> = {
    count: `counted their ${name}`,
    exists: `checked for their ${name}`,
    reload: 'read them again one by one',
  };
  const did = deeds[form] ?? `fetched their ${name}`;
  return loopOccurrence(loop, found, { form, waste: 'reads', did, instead: 'one query would do' });
}

function inRepeat(repeat: Repeat, found: FoundLoops) {
  const { first, distinct } = repeat;
  if (first.shape.kind !== 'select') return undefined;
  const name = first.binding.subject?.name;
  const verb = onlyProbes(first) ? 'checked for' : onlyCounts(first) ? 'counted' : 'fetched';
  return repeatOccurrence(repeat, found, {
    form: 'no-lineage',
    waste: 'reads',
    did: distinct === 1 ? `${verb} the same ${name} again and again` : `${verb} ${name} one key at a time`,
    instead: distinct === 1 ? 'one query would do' : 'one query might do',
  });
}

export const nPlusOne: Rule = {
  id: 'n-plus-one',
  precedence: 30,
  purpose: 'One query for each row of an earlier result',
  withoutCatalog: { state: 'limited', reason: 'It goes by names and values, with no foreign keys to confirm them.' },
  inLoop,
  inRepeat,
};
