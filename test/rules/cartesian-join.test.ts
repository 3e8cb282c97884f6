import { expect, test } from 'vitest';
import { useObserver } from '../support/observe.js';
import { once, SHOP } from './shop.js';

const observe = useObserver(SHOP);
const BOTH = 'SELECT * FROM orders o JOIN items i ON i.order_id = o.id JOIN notes n ON n.order_id = o.id';

test('two collections of eight are high, with the rows that separate loads would save', async () => {
  const { findings } = await observe(once(BOTH));
  expect(findings).toMatchObject([
    { rule: 'cartesian-join', confidence: 'high', table: 'orders', statements: 1, cost: { rows: 256 - 68 } },
  ]);
});

test.each([
  ['high', 'SELECT * FROM orders o JOIN items i ON i.order_id = o.id JOIN notes n ON n.order_id = i.order_id'],
  ['high', BOTH.replace('*', 'i.*, n.*')],
  ['high', 'SELECT o.*, i.*, n.* FROM items i, notes n, orders o WHERE i.order_id = o.id AND n.order_id = o.id'],
  // To an ORM this is one reference and one collection.
  ['medium', 'SELECT * FROM items i JOIN orders o ON o.id = i.order_id JOIN notes n ON n.order_id = o.id'],
])('the same product is %s as %s', async (confidence, text) => {
  expect(await observe.findings(once(text))).toEqual([`${confidence} cartesian-join/cartesian orders 1`]);
});

test('two small collections are medium, and silent where separate loads would return no fewer rows', async () => {
  expect(await observe.findings(once(`${BOTH} WHERE i.id <= 12 AND n.id <= 12`))).toEqual([
    'medium cartesian-join/cartesian orders 1',
  ]);
  expect(await observe.findings(once(`${BOTH} WHERE i.id <= 8 AND n.id <= 8`))).toEqual([]);
});

test.each([
  [
    'one collection',
    'SELECT * FROM orders o JOIN items i ON i.order_id = o.id JOIN customers c ON c.id = o.customer_id',
  ],
  [
    'a chain of collections',
    'SELECT * FROM customers c JOIN orders o ON o.customer_id = c.id JOIN items i ON i.order_id = o.id',
  ],
  ['a second collection of one row', `${BOTH} WHERE n.id <= 4`],
  ['collections that a condition pairs up', `${BOTH} WHERE n.id = i.id`],
  ['a second join that only filters', BOTH.replace('*', 'DISTINCT o.*, i.*')],
])('is silent on %s', async (_, text) => expect(await observe.findings(once(text))).toEqual([]));
