import { expect, test } from 'vitest';
import { useObserver } from '../support/observe.js';
import { eachRow, SHOP } from './shop.js';

const { findings } = useObserver(SHOP);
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
