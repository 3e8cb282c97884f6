// Runs a loop and its batched SQL, and compares what each key got. Rows are kept only as digests.
import { createHash } from 'node:crypto';
import { roundMs } from '../../executions/execution.js';
import { total } from '../../executions/lists.js';
import type { Columns } from '../../rules/finding.js';
import { quote } from '../../sql/quote.js';
import type { Batching } from '../batched-sql.js';
import type { Proof } from './answers.js';
import { analysed, runnableText, vetted } from './explain.js';
import { hiddenRows, securityNotes } from './row-security.js';
import { type Bound, exactValues, type Sample } from './sample.js';
import { type ReadOnlySession, Refusal, rowsIn, type TextRow } from './session.js';
import { binder, type Runnable } from './statement.js';

const MAX_ROWS = 500_000;

/** A loop and its batched SQL, ready to run. */
export interface Trial {
  readonly loop: readonly Runnable[];
  readonly batched: Runnable;
  readonly keyOutputs: NonNullable<Batching['keyOutputs']>;
  /** Asks whether any of the rows that gave the loop its keys is still there. */
  readonly parents: Runnable | undefined;
  readonly sample: Sample;
}

/** A key's list, or array, held one value in each execution. */
const single = (value: Bound | undefined) => (typeof value === 'object' && value ? value[0] : value) ?? null;
const unwrapped = (value: string | null, isArray: boolean) =>
  isArray && value ? value.replace(/^\{"?|"?\}$/g, '') : value;

export function trialOf(
  sql: string,
  { batched, keyOutputs }: Batching,
  sample: Sample,
  from: readonly Columns[],
): Trial {
  const keys = batched.arrayParameters;
  const runs = sample.runs.map((run) => {
    const values = exactValues(sql, run);
    if (!values)
      throw new Refusal('A value of this loop is too long or was not kept exactly, so the loop cannot be run again.');
    return values.map((value, slot) =>
      keys.includes(slot + 1)
        ? unwrapped(single(value), typeof value === 'string' && typeof run.args[slot] === 'object')
        : value,
    );
  });
  const [first] = runs;
  if (!first || !keyOutputs) throw new Refusal('No batched SQL is known for this finding.');
  const others = (values: readonly Bound[]) => JSON.stringify(values.filter((_, slot) => !keys.includes(slot + 1)));
  if (runs.some((values) => others(values) !== others(first)))
    throw new Refusal(
      'A value besides the keys changes in this loop, so the batched SQL does not stand for all of it.',
    );
  const distinct = [...new Map(runs.map((values) => [JSON.stringify(values), values])).values()];
  const arrays = first.map((value, slot) =>
    keys.includes(slot + 1) ? distinct.map((values) => values[slot] ?? null) : value,
  );
  const [{ schema = '', table = '', columns: [column, second] = [] } = {}, other] = from;
  const parents = `SELECT EXISTS (SELECT FROM ${quote(schema)}.${quote(table)} WHERE ${quote(column ?? '')} = ANY($1))`;
  const simple = column !== undefined && !second && !other && keys.length === 1;
  return {
    loop: runs.map(binder(runnableText(sql, keys), first, keys)),
    batched: binder(batched.sql, arrays, keys)(arrays),
    keyOutputs,
    parents: simple ? { text: parents, values: [arrays[(keys[0] ?? 0) - 1] ?? null] } : undefined,
    sample,
  };
}

/** The rows of each key. */
class Groups {
  readonly digests = new Map<string, string[]>();
  rows = 0;

  add(key: string, row: TextRow): void {
    if (++this.rows > MAX_ROWS) return;
    const digests = this.digests.get(key) ?? [];
    digests.push(createHash('sha1').update(JSON.stringify(row)).digest('base64'));
    this.digests.set(key, digests);
  }

  /** Keys are left out, as Postgres may spell one otherwise than the app did. */
  summary(ordered: boolean): string {
    const groups = [...this.digests.values()].map((digests) => (ordered ? digests : digests.toSorted()).join());
    return groups.sort().join('\n');
  }
}

async function timed(work: () => Promise<void>): Promise<number> {
  const start = performance.now();
  await work();
  return roundMs(performance.now() - start);
}

/** False only if it is certain. The column may be one that `= ANY` cannot take, such as an array, or a policy may hide rows. */
async function parentsRemain(session: ReadOnlySession, { parents }: Trial): Promise<boolean> {
  if (!parents) return true;
  await rowsIn(session, 'SAVEPOINT parents');
  try {
    return await vetted(
      session,
      [parents],
      async (secured) => secured.length > 0 || (await rowsIn(session, parents.text, ...parents.values))[0]?.[0] !== 'f',
    );
  } catch {
    await rowsIn(session, 'ROLLBACK TO parents');
    return true;
  }
}

const GONE =
  'The rows that this loop read are not there now: they were rolled back, deleted or never committed. Run it again on committed rows.';

export const compare = (session: ReadOnlySession, trial: Trial, ordered: boolean): Promise<Proof> =>
  vetted(session, [...trial.loop.slice(0, 1), trial.batched], (secured) => runBoth(session, trial, ordered, secured));

async function runBoth(
  session: ReadOnlySession,
  trial: Trial,
  ordered: boolean,
  secured: readonly string[],
): Promise<Proof> {
  const { loop, batched, keyOutputs, sample } = trial;
  if (!(await parentsRemain(session, trial))) throw new Refusal(GONE);
  // This also warms the cache, for both sides alike.
  const explanation = await analysed(session, batched);

  const [expected, actual, seen] = [new Groups(), new Groups(), new Set<string>()];
  let [loopRows, width] = [0, 0];
  const loopMs = await timed(async () => {
    for (const statement of loop) {
      const key = JSON.stringify(statement.values);
      const isNew = seen.size < seen.add(key).size;
      await session.each(statement, (row) => {
        [loopRows, width] = [loopRows + 1, row.length];
        if (isNew) expected.add(key, row);
      });
    }
  });
  const rowsBefore = total(sample.runs, ({ rows }) => rows);
  if (loopRows === 0 && rowsBefore > 0) throw secured.length > 0 ? hiddenRows(secured) : new Refusal(GONE);
  const skipped = keyOutputs.leading ? keyOutputs.names.length : 0;
  const batchedMs = await timed(() =>
    session.each(batched, (row, names) => {
      const key = keyOutputs.names.map((name) => row[names.indexOf(name)]);
      actual.add(JSON.stringify(key), row.slice(skipped, skipped + width));
    }),
  );
  if (Math.max(expected.rows, actual.rows) > MAX_ROWS)
    throw new Refusal(`This loop reads over ${MAX_ROWS} rows, too many to compare.`);

  const equal = expected.summary(false) === actual.summary(false);
  const notes = [
    sample.executions > loop.length &&
      `Only the first ${loop.length} of the loop's ${sample.executions} statements were run.`,
    ...securityNotes(secured),
    loopRows !== rowsBefore &&
      `${secured.length > 0 ? 'The' : 'The data has changed: the'} loop returned ${rowsBefore} rows when the app ran it.`,
    seen.size < loop.length && 'The loop asks for some keys again, and the batched SQL for each once.',
    loopRows === 0 && 'Neither returned a row, so this shows little.',
    ordered &&
      equal &&
      expected.summary(true) !== actual.summary(true) &&
      'Rows that tie in the ORDER BY came in another order.',
  ];
  return {
    equal,
    loop: { statements: loop.length, rows: loopRows, timeMs: loopMs },
    batched: { statements: 1, rows: actual.rows, timeMs: batchedMs },
    ...explanation,
    notes: notes.filter((note) => typeof note === 'string'),
  };
}
