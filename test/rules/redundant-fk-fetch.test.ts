import { expect, test } from 'vitest';
import { useObserver } from '../support/observe.js';
import { eachRow, once, SHOP } from './shop.js';

const observe = useObserver(SHOP);
const findings = async (work) => (await observe.findings(work)).filter((it) => !it.includes('missing-index'));
const CUSTOMER = 'SELECT * FROM customers WHERE id = $1';
const loop = eachRow('SELECT * FROM orders ORDER BY id LIMIT 5', 'customer_id', CUSTOMER);

const after =
  (...texts) =>
  async (sql) => {
    for (const text of texts) await sql(text);
    await loop(sql);
  };

test.each([
  ['rows that a list had loaded', after('SELECT * FROM customers'), 'high', 'already-loaded customers 5'],
  [
    'rows that the parent had joined',
    eachRow(
      'SELECT o.customer_id, c.* FROM orders o JOIN customers c ON c.id = o.customer_id LIMIT 2',
      'customer_id',
      CUSTOMER,
    ),
    'high',
    'already-loaded customers 2',
  ],
  [
    'one row, again and again',
    eachRow('SELECT * FROM orders WHERE customer_id = 2', 'customer_id', CUSTOMER),
    'high',
    'same-row customers 4',
  ],
  [
    'nothing but the key',
    eachRow('SELECT * FROM orders LIMIT 5', 'customer_id', 'SELECT id FROM customers WHERE id = $1'),
    'high',
    'key-only customers 5',
  ],
  [
    'nothing but the key, once',
    eachRow('SELECT * FROM orders LIMIT 1', 'customer_id', 'SELECT id FROM customers WHERE id = $1'),
    'medium',
    'key-only customers 1',
  ],
  [
    'a join for the key',
    once('SELECT o.total, c.id FROM orders o JOIN customers c ON c.id = o.customer_id'),
    'medium',
    'key-only-join customers 1',
  ],
])('fires on %s', async (_, work, confidence, rest) => {
  expect(await findings(work)).toEqual([`${confidence} redundant-fk-fetch/${rest}`]);
});

test.each([
  ['fewer columns were loaded', after('SELECT id, name FROM customers')],
  ['only some rows were loaded', after('SELECT * FROM customers WHERE id < 4')],
  ['the table was written to since', after('SELECT * FROM customers', 'UPDATE customers SET name = name')],
])('is a plain N+1 where %s', async (_, work) =>
  expect(await findings(work)).toEqual(['high n-plus-one/to-one customers 5']),
);

test.each([
  [
    'a join that also filters',
    once("SELECT o.total, c.id FROM orders o JOIN customers c ON c.id = o.customer_id WHERE c.name = 'x'"),
  ],
  [
    'an anti-join',
    once('SELECT o.total, c.id FROM orders o LEFT JOIN customers c ON c.id = o.customer_id WHERE c.id IS NULL'),
  ],
  ['locking re-reads', eachRow('SELECT * FROM orders WHERE customer_id = 2', 'customer_id', `${CUSTOMER} FOR UPDATE`)],
  [
    'a reload after each write',
    async (sql) => {
      for (const { customer_id } of await sql('SELECT * FROM orders WHERE customer_id = 2')) {
        await sql('UPDATE customers SET name = name WHERE id = $1', customer_id);
        await sql(CUSTOMER, customer_id);
      }
    },
  ],
])('is silent on %s', async (_, work) => expect(await findings(work)).toEqual([]));
