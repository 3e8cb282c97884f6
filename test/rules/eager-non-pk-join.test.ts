import { expect, test } from 'vitest';
import { useObserver } from '../support/observe.js';
import { eachRow, once, SHOP } from './shop.js';

const { findings } = useObserver(SHOP);
const COUNTRY = 'SELECT * FROM countries WHERE code = $1';

test.each([
  ['six rows', eachRow('SELECT * FROM customers', 'country_code', COUNTRY), 'high', 'lookup countries 6'],
  ['two rows', eachRow('SELECT * FROM customers LIMIT 2', 'country_code', COUNTRY), 'medium', 'lookup countries 2'],
  ['one row', eachRow('SELECT * FROM customers LIMIT 1', 'country_code', COUNTRY), 'medium', 'lookup countries 1'],
  [
    'a unique column that no constraint refers to',
    eachRow('SELECT * FROM contacts', 'account_sync_id', 'SELECT * FROM accounts WHERE sync_id = $1'),
    'high',
    'lookup accounts 5',
  ],
  [
    'a join that multiplies rows',
    once('SELECT o.*, c.* FROM orders o JOIN customers c ON c.email = o.email'),
    'high',
    'join customers 1',
  ],
  [
    'the same join in WHERE',
    once('SELECT * FROM orders o, customers c WHERE o.email = c.email'),
    'high',
    'join customers 1',
  ],
  [
    'a join to a unique column',
    once('SELECT * FROM customers c LEFT JOIN countries k ON k.code = c.country_code'),
    'medium',
    'join countries 1',
  ],
])('fires on %s', async (_, work, confidence, rest) => {
  expect(await findings(work)).toEqual([`${confidence} eager-non-pk-join/natural-key-${rest}`]);
});

test.each([
  ['a join by primary key', 'SELECT * FROM orders o JOIN customers c ON c.id = o.customer_id'],
  [
    'two columns that refer to one primary key',
    'SELECT * FROM orders o JOIN profiles p ON p.customer_id = o.customer_id',
  ],
  [
    'two columns that refer to a table elsewhere',
    'SELECT * FROM items i JOIN notes n ON n.tenant_id = i.tenant_id WHERE i.id <= 20',
  ],
  ['an anti-join', 'SELECT * FROM customers c LEFT JOIN countries k ON k.code = c.country_code WHERE k.id IS NULL'],
  [
    'a join that only filters',
    "SELECT c.* FROM customers c JOIN countries k ON k.code = c.country_code WHERE k.name = 'x'",
  ],
  ['a collection fetched by natural key', 'SELECT * FROM countries k JOIN customers c ON c.country_code = k.code'],
  ['a report', 'SELECT c.id, c.name, count(*) FROM orders o JOIN customers c ON c.email = o.email GROUP BY c.id'],
  ['a lookup by a key from outside', "SELECT * FROM countries WHERE code = 'C1'"],
])('is silent on %s', async (_, text) => expect(await findings(once(text))).toEqual([]));

test('a loop on a column that refers to a primary key is a plain N+1', async () => {
  const work = eachRow('SELECT * FROM orders LIMIT 4', 'customer_id', 'SELECT * FROM profiles WHERE customer_id = $1');
  expect(await findings(work)).toEqual(['high n-plus-one/to-one profiles 4']);
});
