import { keyAskedFor } from '../executions/keys.js';
import { columnsOf, coversUniqueKey } from '../executions/tables.js';
import type { Lineage } from '../loops/lineage.js';
import { coversRows, type Loop } from '../loops/loop.js';
import { causeName, columnsName, describeColumns, queries, stepOf, timeOf } from './describe.js';
import type { Confidence, Form } from './finding.js';
import { batchOf, loadedTable, loopOccurrence, namesOf, repeatsAmong, savingOf } from './loop-occurrence.js';
import type { Occurrence, Rule, Runs } from './rule.js';
import { confidenceOfFew } from './small-loops.js';

const HIGH_FROM = 3;
const WITHOUT_LINEAGE_FROM = 10;
/** The same question asked this often for one key, once for each row, is no poll. */
const ONE_KEY_HIGH_FROM = 10;

function formOf(loop: Loop): Form {
  const { first, association } = loop;
  const result = first.shape.query?.result;
  if (result === 'count' || result === 'exists') return result;
  const { origins } = first.binding;
  if (result === 'rows' && origins.length === 1 && origins[0]?.computed && first.rows <= 1) return 'exists';
  const { basis, to } = namesOf(loop).link;
  if (basis === 'join') return to.key === 'primary' || to.key === 'unique' ? 'to-one' : 'collection';
  const unique = coversUniqueKey(association.table, columnsOf(association.to));
  if (association.direction === 'same' && unique) return 'reload';
  return association.direction === 'to-one' || unique ? 'to-one' : 'collection';
}

function confidenceOf(loop: Loop, lineage: Lineage): Confidence | undefined {
  const { children, distinct, rows, association, first, last } = loop;
  if (rows < 2) return undefined;
  if (distinct === 1) {
    const rereads = lineage.window.writtenBetween(association.table, first, last);
    if (rereads || !coversRows(loop) || children.length < HIGH_FROM) return undefined;
    return children.length < ONE_KEY_HIGH_FROM
      ? confidenceOfFew(loop, lineage) && 'medium'
      : confidenceOfFew(loop, lineage);
  }
  if (rows >= HIGH_FROM) return confidenceOfFew(loop, lineage);
  return association.basis === 'foreign-key' && loop.proven ? confidenceOfFew(loop, lineage) && 'medium' : undefined;
}

function inLoop(loop: Loop, lineage: Lineage) {
  const confidence = loop.first.shape.kind === 'select' ? confidenceOf(loop, lineage) : undefined;
  if (!confidence) return undefined;
  const form = formOf(loop);
  const { name } = loadedTable(loop);
  const deeds: Partial<Record<Form, string>> = {
    count: `counted their ${name}`,
    exists: `checked for their ${name}`,
    reload: 'read them again one by one',
  };
  return loopOccurrence(loop, lineage, {
    form,
    confidence,
    did: deeds[form] ?? `fetched their ${name}`,
    instead: 'one query would do',
  });
}

function inRepeats(runs: Runs, { window }: Lineage): Occurrence | undefined {
  const { binding, shape } = runs[0];
  const table = binding.subject;
  if (!table || runs.length < WITHOUT_LINEAGE_FROM || shape.query?.locking !== 'none') return undefined;
  if (binding.tables.some((it) => window.writtenBetween(it, runs[0], runs.at(-1) ?? runs[0]))) return undefined;
  const key = binding.conditions.filter((it) => new Set(runs.map((run) => keyAskedFor(run, [it]))).size > 1);
  const lookups = runs.filter((run) => !Number.isNaN(keyAskedFor(run, key)));
  const distinct = new Set(lookups.map((run) => keyAskedFor(run, key))).size;
  const keyTable = key[0]?.table;
  if (!keyTable || distinct < WITHOUT_LINEAGE_FROM) return undefined;
  const link = { from: [], to: describeColumns(keyTable, key), basis: 'order' } as const;
  const unit = window.kind === 'burst' ? 'transaction' : window.kind;
  return {
    form: 'no-lineage',
    confidence: 'medium',
    cause: `read ${table.family} by ${causeName(keyTable, key)}`,
    table,
    title: columnsName(link.to),
    traits: link.to.key === 'unindexed' ? ['unindexed'] : [],
    links: [link],
    executions: lookups,
    measure: lookups.length,
    saved: savingOf(lookups, repeatsAmong(lookups, key)),
    describe: () => ({
      message: `${queries(lookups.length)} in one ${unit} fetched ${table.name} one key at a time, ${timeOf(lookups)}; one query might do`,
      evidence: {
        chain: [stepOf(lookups)],
        nested: [],
        joins: [],
        repeats: lookups.length - distinct,
        reasons: ['No earlier result holds these keys, so they may come from a request, a cache or a file.'],
      },
      batch: batchOf(keyTable, key, lookups),
    }),
  };
}

export const nPlusOne: Rule = {
  id: 'n-plus-one',
  withoutCatalog: { state: 'limited', reason: 'It goes by names and values, with no foreign keys to confirm them.' },
  inLoop,
  inRepeats,
};
