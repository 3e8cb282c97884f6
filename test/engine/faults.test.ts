import { expect, onTestFinished, test, vi } from 'vitest';
import { BatchingTap } from '../../src/engine/batching-tap.js';
import { BACKLOG_BYTES, MAX_BACKLOG_BYTES } from '../../src/engine/limits.js';
import { eachRow, SHOP } from '../rules/shop.js';
import { serve } from '../support/cli.js';
import { createDatabase, withClient } from '../support/database.js';

const loop = eachRow('SELECT * FROM orders', 'id', 'SELECT * FROM items WHERE order_id = $1');
const patiently = (check) => vi.waitFor(check, { timeout: 30_000, interval: 50 });

/** Runs `work` on one connection that lives through whatever befalls the analysis thread. */
async function withSaboteur(work) {
  const env = { NODE_OPTIONS: `--import=${new URL('./saboteur.js', import.meta.url)}` };
  const proxy = await serve(await createDatabase(SHOP), [], { env });
  onTestFinished(() => proxy.stop());
  await withClient(proxy.through(), async (client) => {
    const sql = async (text, ...values) => (await client.query(text, values)).rows;
    await sql('SELECT 1');
    await proxy.report();
    await work({ proxy, sql, order: (word) => proxy.child.stdin.write(`${word}\n`) });
  });
}

test.each(['throw', 'die'])('when the analysis thread is made to %s, the app goes on and analysis comes back', (word) =>
  withSaboteur(async ({ proxy, sql, order }) => {
    order(word);
    await patiently(async () => {
      expect(await sql('SELECT 2 AS n')).toEqual([{ n: 2 }]);
      expect((await proxy.report()).notices).toMatchObject([
        { kind: 'traffic-dropped', message: expect.stringContaining('restarted') },
      ]);
    });
    await sql('SELECT 3');
    await loop(sql);
    const report = await proxy.report();
    expect(report).toMatchObject({ complete: false, findings: [{ rule: 'n-plus-one', statements: 24 }] });
    expect(report.totals.dropped).toBeGreaterThan(0);
  }),
);

test('serve sheds analysis rather than stall the app, counts what it shed, and recovers', () =>
  withSaboteur(async ({ proxy, sql, order }) => {
    order('stall');
    await patiently(() => expect(proxy.output.stderr).toContain('stalled'));
    const sent = MAX_BACKLOG_BYTES / 2 ** 20 + 30;
    for (let count = 0; count < sent; count++) {
      expect((await sql("SELECT repeat('x', 1048576) AS text"))[0].text.length).toBe(2 ** 20);
    }
    order('resume');
    const { totals, complete } = await proxy.report();
    expect(complete).toBe(false);
    expect(totals.dropped).toBeGreaterThan(sent / 2);
    // The statement that was cut in two may be counted on both sides of the gap.
    expect(totals.statements + totals.dropped - 1 - sent).toBeGreaterThanOrEqual(0);
    expect(totals.statements + totals.dropped - 1 - sent).toBeLessThanOrEqual(2);
    await sql('SELECT 3');
    await loop(sql);
    expect((await proxy.report()).findings).toMatchObject([{ rule: 'n-plus-one', statements: 24 }]);
  }));

test("check's tap asks for the app to be slowed, and drops nothing", () => {
  const messages = [];
  const tap = new BatchingTap('slow', (message) => messages.push(message));
  const chunk = Buffer.alloc(60_000);
  let chunks = 0;
  for (; !tap.congested; chunks++) tap.fromServer(1, chunk);
  expect(chunks * chunk.length).toBeLessThan(1.1 * BACKLOG_BYTES);
  for (; chunks * chunk.length < 1.5 * MAX_BACKLOG_BYTES; chunks++) tap.fromServer(1, chunk);
  tap.flush();
  expect(messages.every(({ kind, shed }) => kind === 'batch' && !shed)).toBe(true);
  expect(messages.reduce((sum, { length }) => sum + length, 0)).toBeGreaterThan(chunks * chunk.length);

  const drained = vi.fn();
  tap.onDrain(drained);
  for (const { buffer } of messages) tap.done(buffer);
  expect(drained).toHaveBeenCalledOnce();
  expect(tap.congested).toBe(false);
});
