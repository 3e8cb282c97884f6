import fc from 'fast-check';
import pg from 'pg';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { batching } from '../../src/cures/batched-sql.js';
import { scan } from '../../src/sql/scanner.js';
import { createDatabase } from '../support/database.js';
import { loopsOf, reads, rows, SCHEMA, TYPES, writes } from './draw-loops.js';
import { bag, rowsOf } from './support.js';

const RUNS = { seed: 14, numRuns: 400 };
// Each property makes thousands of round trips, which a busy machine slows many times over.
vi.setConfig({ testTimeout: 180_000 });

let client: pg.Client;
beforeAll(async () => {
  client = new pg.Client(await createDatabase(SCHEMA));
  await client.connect();
});
afterAll(() => client.end());

/** Does `work` on a table of these rows, and gives its result and the table afterwards. */
async function on(table, work) {
  await client.query("BEGIN; SELECT setval('items_id_seq', 100)");
  try {
    const numbered = JSON.stringify(table.map((row, at) => ({ ...row, id: at + 1 })));
    await client.query('INSERT INTO items SELECT * FROM json_populate_recordset(NULL::items, $1)', [numbered]);
    return { result: await work(), table: bag(await rowsOf(client, 'SELECT * FROM items')) };
  } finally {
    await client.query('ROLLBACK');
  }
}

/** Batches the loop's real shape, and binds it as its note tells a user to. */
function batch({ sql, columns, executions }, facts) {
  const [{ template, slots }] = scan(sql);
  const keyOf = (slot) => [slot].flat().find((origin) => typeof origin === 'number');
  const keys = slots.flatMap((slot, at) =>
    keyOf(slot) === undefined ? [] : { parameter: at + 1, type: TYPES[columns[keyOf(slot)]] },
  );
  const found = batching(template, keys, { types: TYPES, ...facts });
  if (!found) return undefined;
  const { note } = found.batched;
  const literals = /wrote a number for (.+?), write it again/.exec(note)?.[1].split(', ') ?? [];
  const values = [];
  const text = found.batched.sql.replace(/\$(\d+)/g, (placeholder, number) => {
    const slot = slots[number - 1];
    if (literals.includes(placeholder) && /^[\d.]+$/.test(slot) && typeof slot === 'string') return slot;
    return `$${values.push(keyOf(slot) === undefined ? slot : executions.map((execution) => execution[keyOf(slot)]))}`;
  });
  return { ...found, query: { text, values, rowMode: 'array' } };
}

const distinct = (executions) => [...new Map(executions.map((it) => [JSON.stringify(it), it])).values()];

test('batched SQL gives each key the rows that the loop did, in its order', async () => {
  let batched = 0;
  await fc.assert(
    fc.asyncProperty(rows, loopsOf(reads), async (table, loop) => {
      const executions = distinct(loop.executions);
      const found = batch({ ...loop, executions }, { unique: /WHERE id = \$\d+(?! OR)/.test(loop.sql) });
      if (!found) return;
      batched++;
      await on(table, async () => {
        const { rows: all, fields } = await client.query(found.query);
        const { names, leading } = found.keyOutputs;
        const keyOf = (row) => names.map((name) => row[fields.findIndex((field) => field.name === name)]?.toString());
        const skipped = leading ? names.length : 0;
        const arrange = / ORDER BY/.test(loop.sql.replace('(ORDER', '')) ? (it) => it : bag;
        let total = 0;
        for (const key of executions) {
          const expected = await client.query({ text: loop.sql, values: key, rowMode: 'array' });
          const own = all.filter((row) => keyOf(row).every((value, at) => value === key[at]?.toString()));
          expect(
            arrange(own.map((row) => row.slice(skipped, skipped + expected.fields.length))),
            found.query.text,
          ).toEqual(arrange(expected.rows));
          total += expected.rows.length;
        }
        expect(all).toHaveLength(total);
      });
    }),
    RUNS,
  );
  expect(batched).toBeGreaterThan(RUNS.numRuns * 0.75);
});

test('batched SQL leaves the table as the loop did, or there is none', async () => {
  const forms = new Set();
  await fc.assert(
    fc.asyncProperty(rows, loopsOf(writes), async (table, loop) => {
      const found = batch(loop, {});
      forms.add(found ? /GROUP BY|DISTINCT ON|^INSERT|^DELETE|ANY|IN \(/.exec(found.query.text)?.[0] : 'none');
      if (!found) return;
      const expected = await on(table, async () => {
        for (const values of loop.executions) await client.query(loop.sql, values);
      });
      expect((await on(table, () => client.query(found.query))).table, found.query.text).toEqual(expected.table);
    }),
    { ...RUNS, numRuns: 1200 },
  );
  expect([...forms]).toEqual(expect.arrayContaining(['GROUP BY', 'DISTINCT ON', 'INSERT', 'DELETE', 'ANY', 'none']));
});

test('a recursive query finds the rows that a walk did, and stops at a cycle', async () => {
  const walks = fc.constantFrom(
    ['SELECT id, up FROM items WHERE id = $1', 'up', 1],
    ['SELECT i.id, i.up FROM items AS i WHERE i.id = $1::integer AND i.n > 0 LIMIT 1', 'up', 1],
    ["SELECT id, up FROM items WHERE up = $1 AND b <> 'q' ORDER BY n", 'id', 0],
  );
  await fc.assert(
    fc.asyncProperty(rows, walks, fc.integer({ min: 1, max: 4 }), async (table, [sql, next, nextAt], start) => {
      const found = batch({ sql, columns: ['id'], executions: [[start]] }, { next, unique: next === 'up' });
      await on(table, async () => {
        const [keys, walked] = [new Set([start]), []];
        for (const key of keys) {
          for (const row of await rowsOf(client, sql, [key])) {
            walked.push(row);
            keys.add(row[nextAt]);
          }
        }
        expect(found.query.text).toMatch(/^WITH RECURSIVE/);
        expect(bag((await client.query(found.query)).rows)).toEqual(bag(walked));
      });
    }),
    { ...RUNS, numRuns: 100 },
  );
});
