import { expect, test } from 'vitest';
import { useObserver } from '../support/observe.js';
import { eachRow, SHOP } from './shop.js';

const observe = useObserver(`${SHOP}
  CREATE TABLE seats (hall int, place int, PRIMARY KEY (hall, place));
  INSERT INTO seats SELECT hall, place FROM generate_series(1, 5) hall, generate_series(1, 10) place`);
const { findings } = observe;
const ORDERS = 'SELECT * FROM orders ORDER BY id LIMIT 4';
const UPDATE = 'UPDATE orders SET total = total + 1 WHERE id = $1';

test.each([
  ['update orders', UPDATE],
  ['delete notes', 'DELETE FROM notes WHERE order_id = $1'],
  ['insert items', 'INSERT INTO items (id, order_id) VALUES (1000 + $1, $1)'],
])('fires on %s', async (what, write) => {
  expect(await findings(eachRow(ORDERS, 'id', write))).toEqual([`medium row-by-row-write/${what} 4`]);
});

test('is silent on one round trip, and on a job queue', async () => {
  const batch = async (sql) => sql((await sql(ORDERS)).map(({ id }) => UPDATE.replace('$1', id)).join(';'));
  expect(await findings(batch)).toEqual([]);
  expect(await findings(eachRow(`${ORDERS} FOR UPDATE SKIP LOCKED`, 'id', UPDATE))).toEqual([]);
});

test.each([
  ['a composite key', 'SELECT * FROM seats WHERE hall = place', 'DELETE FROM seats WHERE hall = $1 AND place = $2'],
  ['a second column', 'SELECT id, tenant_id FROM items', 'DELETE FROM items WHERE id = $1 AND tenant_id = $2'],
  ['a filter', 'SELECT id FROM orders', 'UPDATE orders SET total = 0 WHERE id = $1 AND total < 0'],
  ['a test for NULL', 'SELECT id FROM orders', 'UPDATE orders SET total = 0 WHERE id = $1 AND email IS NULL'],
  [
    'two columns compared',
    'SELECT id FROM orders',
    'UPDATE orders SET total = 0 WHERE id = $1 AND total = customer_id',
  ],
  ['ON CONFLICT', 'SELECT id FROM orders', 'INSERT INTO notes (id, order_id) VALUES (1, $1) ON CONFLICT DO NOTHING'],
])('prints no write that would lose %s', async (_what, parent, write) => {
  const report = await observe(async (sql) => {
    await sql('BEGIN');
    for (const row of await sql(parent)) await sql(write, ...Object.values(row));
    await sql('ROLLBACK');
  });
  expect(report.findings).toHaveLength(1);
  const [{ cure }] = report.findings;
  const kept = write.slice(write.search(/WHERE|ON CONFLICT/)).match(/\b(?:[a-z_]+|NULL|CONFLICT)\b/g);
  expect(cure.options).not.toEqual([]);
  for (const { code } of cure.options.filter((it) => /DELETE|UPDATE|INSERT/.test(it.code)))
    for (const word of kept) expect(code).toContain(word);
});
