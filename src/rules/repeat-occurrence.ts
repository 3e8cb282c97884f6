import { typeOf } from '../executions/tables.js';
import type { FoundLoops, Repeat } from '../loops/loop.js';
import { causeName, columnsName, describeColumns, queries, stepOf, timeOf } from './describe.js';
import { counted } from './figures.js';
import { batchOf, type Judgement, repeatsAmong, savingOf, scansFor } from './loop-occurrence.js';
import type { Occurrence } from './rule.js';

/** Whether a read differs only in the bound of a range of time, as `opens <= now` does, and always finds the same rows. */
function followsClock({ executions, first, distinct }: Repeat): boolean {
  const { binding, args, rows, cells } = first;
  if (distinct === 1 || rows === 0 || !binding.origins.some((it) => it && !it.computed)) return false;
  const times = binding.keyed.filter(
    (it) => it.comparison && it.comparison !== 'match' && typeOf(it).startsWith('time'),
  );
  const fixed = [...args.keys()].filter((slot) => !times.some(({ slots }) => slots.includes(slot)));
  return executions.every(
    (it) =>
      it.rows === rows &&
      fixed.every((slot) => String(it.args[slot]) === String(args[slot])) &&
      cells.every((cell, at) => Object.is(cell, it.cells[at])),
  );
}

/** The occurrence of a loop with no parent that a rule has judged, unless the loop is too unsure for that waste. */
export function repeatOccurrence(repeat: Repeat, found: FoundLoops, judgement: Judgement): Occurrence | undefined {
  const { executions, first, distinct, origin } = repeat;
  const { form, waste, did, instead } = judgement;
  const table = first.binding.subject;
  const confidence = found.confidenceOf(repeat, waste);
  if (!table || !confidence) return undefined;
  const isRead = waste === 'reads';
  // An INSERT has no key, and which of its values differ depends on the data.
  const key = form === 'insert' ? [] : repeat.key;
  const keyTable = key[0]?.table ?? table;
  const columns = [...new Map(key.map((it) => [it.column, it])).values()];
  const link = { from: [], to: describeColumns(keyTable, columns), basis: 'order' } as const;
  const byClock = isRead && followsClock(repeat);
  const isIdentical = isRead && (distinct === 1 || byClock);
  return {
    form,
    confidence,
    cause: `${isRead ? 'read' : form} ${table.family} by ${causeName(keyTable, columns)}`,
    table,
    title: key.length > 0 ? columnsName(link.to) : table.name,
    traits: link.to.key === 'unindexed' && scansFor(key, first) ? ['unindexed'] : [],
    links: [link],
    executions,
    origin,
    measure: executions.length,
    saved: savingOf(executions, isIdentical ? executions.slice(1) : isRead ? repeatsAmong(executions, key) : []),
    describe: () => ({
      message: `${isRead ? queries(executions.length) : counted(executions.length, 'statement')} ${did}, ${timeOf(executions)}; ${instead}`,
      evidence: {
        chain: [stepOf(executions)],
        nested: [],
        joins: [],
        repeats: executions.length - distinct,
        reasons: found.reasonsFor(repeat),
      },
      byClock,
      batch: distinct === 1 || byClock ? undefined : batchOf(keyTable, key, executions),
    }),
  };
}
