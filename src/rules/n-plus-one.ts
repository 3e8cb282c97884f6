import type { Execution } from '../executions/execution.js';
import { columnsOf, coversUniqueKey } from '../executions/tables.js';
import type { Lineage } from '../loops/lineage.js';
import { coversRows, type Loop, type Repeat } from '../loops/loop.js';
import { reasonsFor } from '../loops/reasons.js';
import { causeName, columnsName, describeColumns, queries, stepOf, timeOf } from './describe.js';
import type { Form } from './finding.js';
import {
  batchOf,
  loadedTable,
  loopOccurrence,
  namesOf,
  onlyProbes,
  repeatsAmong,
  savingOf,
  scansFor,
} from './loop-occurrence.js';
import type { Occurrence, Rule } from './rule.js';

const LOOP_FROM = 3;
/** The same question asked this often for one key, once for each row, is no poll. */
const ONE_KEY_HIGH_FROM = 10;

/** A count beside a sum is a summary of the rows. */
const onlyCounts = ({ shape: { query } }: Execution) => query?.result === 'count' && query.outputs.length === 1;

function formOf(loop: Loop): Form {
  const { first, association, children } = loop;
  if (children.every((it) => it.rows <= 1 && onlyProbes(it))) return 'exists';
  if (onlyCounts(first)) return 'count';
  const { basis, to } = namesOf(loop).link;
  if (basis === 'join') return to.key === 'primary' || to.key === 'unique' ? 'to-one' : 'collection';
  if (association.to[0]?.comparison || (loop.feeds[0]?.holdsMany && children.some(({ rows }) => rows > 1)))
    return 'collection';
  const unique = coversUniqueKey(association.table, columnsOf(association.to));
  if (association.direction === 'same' && unique) return 'reload';
  return association.direction === 'to-one' || unique ? 'to-one' : 'collection';
}

/** Whether there are rounds enough to speak of a loop. Two take a call site, or a foreign key and no doubt. */
function isLoop(loop: Loop, { window }: Lineage): boolean {
  const { children, distinct, rows, association, first, last, oneSite, confidence, feeds } = loop;
  if (distinct === 1 && window.writtenBetween(association.table, first, last)) return false;
  if (oneSite) return children.length > 1;
  if (distinct === 1) return rows > 1 && coversRows(loop) && children.length >= LOOP_FROM;
  if (rows >= LOOP_FROM || (feeds[0]?.holdsMany && distinct >= LOOP_FROM)) return true;
  return rows === 2 && association.basis === 'foreign-key' && confidence === 'high';
}

function inLoop(loop: Loop, lineage: Lineage) {
  const { first, children, distinct, rows, oneSite } = loop;
  if (first.shape.kind !== 'select' || !isLoop(loop, lineage)) return undefined;
  const form = formOf(loop);
  const { name } = loadedTable(loop);
  const deeds: Partial<Record<Form, string>> = {
    count: `counted their ${name}`,
    exists: `checked for their ${name}`,
    reload: 'read them again one by one',
  };
  return loopOccurrence(loop, {
    form,
    atMostMedium: !oneSite && (rows === 2 || (distinct === 1 && children.length < ONE_KEY_HIGH_FROM)),
    did: deeds[form] ?? `fetched their ${name}`,
    instead: 'one query would do',
  });
}

function inRepeat(repeat: Repeat): Occurrence | undefined {
  const { children, first, distinct, key, confidence } = repeat;
  const table = first.binding.subject;
  if (!table || !confidence) return undefined;
  const keyTable = key[0]?.table ?? table;
  const columns = [...new Map(key.map((it) => [it.column, it])).values()];
  const link = { from: [], to: describeColumns(keyTable, columns), basis: 'order' } as const;
  const verb = onlyProbes(first) ? 'checked for' : onlyCounts(first) ? 'counted' : 'fetched';
  const did =
    distinct === 1
      ? `${verb} the same ${table.name} again and again, ${timeOf(children)}; one query would do`
      : `${verb} ${table.name} one key at a time, ${timeOf(children)}; one query might do`;
  return {
    form: 'no-lineage',
    confidence,
    cause: `read ${table.family} by ${causeName(keyTable, columns)}`,
    table,
    title: key.length > 0 ? columnsName(link.to) : table.name,
    traits: link.to.key === 'unindexed' && scansFor(key, first) ? ['unindexed'] : [],
    links: [link],
    executions: children,
    measure: children.length,
    saved: savingOf(children, distinct === 1 ? children.slice(1) : repeatsAmong(children, key)),
    describe: () => ({
      message: `${queries(children.length)} ${did}`,
      evidence: {
        chain: [stepOf(children)],
        nested: [],
        joins: [],
        repeats: children.length - distinct,
        reasons: reasonsFor(repeat),
      },
      batch: distinct === 1 ? undefined : batchOf(keyTable, key, children),
    }),
  };
}

export const nPlusOne: Rule = {
  id: 'n-plus-one',
  precedence: 30,
  purpose: 'One query for each row of an earlier result',
  withoutCatalog: { state: 'limited', reason: 'It goes by names and values, with no foreign keys to confirm them.' },
  inLoop,
  inRepeat,
};
