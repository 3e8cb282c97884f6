import { expect, test } from 'vitest';
import { useObserver } from '../support/observe.js';
import { eachRow, SHOP } from './shop.js';

const observe = useObserver(SHOP, ['--rtt', '2']);
const ORDERS = 'SELECT * FROM orders WHERE id <= 4 ORDER BY id';

test('a finding tells the association, the evidence, the cost and the cure', async () => {
  const loop = eachRow(
    'SELECT * FROM orders ORDER BY id',
    'customer_id',
    "SELECT * FROM customers WHERE id = $1 /*route='%2Fo',file='app.js',line='7'*/",
  );
  const report = await observe(loop);
  expect(report.findings).toHaveLength(1);
  const [finding] = report.findings;
  expect(finding).toMatchObject({
    rule: 'n-plus-one',
    confidence: 'high',
    schema: 'public',
    table: 'customers',
    statements: 24,
    title: 'orders.customer_id -> customers.id',
    routes: ['/o'],
    source: { file: 'app.js', line: 7 },
    cost: { statements: 23, roundTrips: 23, rows: 18, rttMs: 2 },
    evidence: {
      repeats: 18,
      chain: [
        { sql: 'SELECT * FROM orders ORDER BY id', rows: 24 },
        {
          sql: 'SELECT * FROM customers WHERE id = $1',
          executions: 24,
          link: { basis: 'foreign-key', to: { key: 'primary' } },
        },
      ],
    },
    batched: { sql: 'SELECT * FROM customers WHERE id = ANY($1)' },
  });
  expect(finding.message).toMatch(
    /^1 query returned 24 orders, then 24 queries fetched their customers, [\d.]+ ms; one query would do$/,
  );
  expect(finding.cost.projectedMs).toBeCloseTo(finding.cost.timeMs + 46);
});

test.each([
  ['collection', 'SELECT * FROM items WHERE order_id = $1'],
  ['collection', 'SELECT * FROM items WHERE order_id = ANY(ARRAY[$1::int])'],
  ['count', 'SELECT count(*) FROM items WHERE order_id = $1'],
  ['exists', 'SELECT EXISTS (SELECT FROM items WHERE order_id = $1)'],
  ['exists', 'SELECT 1 FROM items WHERE order_id = $1 LIMIT 1'],
])('%s: %s', async (form, child) => {
  expect(await observe.findings(eachRow(ORDERS, 'id', child))).toEqual([`high n-plus-one/${form} items 4`]);
});

test('inlined values, SQL-level PREPARE and a cursor are followed too', async () => {
  const expected = ['high n-plus-one/collection items 4'];
  const inlined = async (sql) => {
    const ids = (await sql(ORDERS)).map(({ id }) => id);
    await sql(ids.map((id) => `SELECT * FROM items WHERE order_id = '${id}'`).join(';'));
  };
  const prepared = async (sql) => {
    await sql('PREPARE its(int) AS SELECT * FROM items WHERE order_id = $1');
    for (const { id } of await sql(ORDERS)) await sql(`EXECUTE its(${id})`);
  };
  const cursor = async (sql) => {
    await sql(`BEGIN; DECLARE c CURSOR FOR ${ORDERS}`);
    await eachRow('FETCH ALL c', 'id', 'SELECT * FROM items WHERE order_id = $1')(sql);
  };
  for (const work of [inlined, prepared, cursor]) expect(await observe.findings(work)).toEqual(expected);
});

test('the traits', async () => {
  const traits = async (work) => (await observe(work)).findings.flatMap((finding) => finding.traits);
  expect(await traits(eachRow(ORDERS, 'id', 'SELECT * FROM items WHERE order_id = $1'))).toEqual([]);
  expect(await traits(eachRow(ORDERS, 'id', 'SELECT * FROM notes WHERE order_id = $1'))).toEqual(['unindexed']);
  expect(
    await traits(eachRow('SELECT * FROM customers', 'id', 'SELECT * FROM profiles WHERE customer_id = $1')),
  ).toEqual(['inverse-one-to-one']);
  const afterCommit = async (sql) => {
    await sql('BEGIN');
    const orders = await sql(ORDERS);
    await sql('COMMIT');
    for (const { id } of orders) await sql('SELECT * FROM items WHERE order_id = $1', id);
  };
  expect(await traits(afterCommit)).toEqual(['after-commit']);
});

test('an inner loop shows its whole chain, and the outer one what it fed', async () => {
  const { findings } = await observe(async (sql) => {
    for (const customer of await sql('SELECT * FROM customers')) {
      for (const { id } of await sql('SELECT * FROM orders WHERE customer_id = $1', customer.id)) {
        await sql('SELECT * FROM items WHERE order_id = $1', id);
      }
    }
  });
  const evidenceOf = (table) => findings.find((finding) => finding.table === table).evidence;
  expect(evidenceOf('items').chain.map(({ table, executions }) => `${table} ${executions}`)).toEqual([
    'customers 1',
    'orders 6',
    'items 24',
  ]);
  expect(evidenceOf('orders').nested).toMatchObject([{ table: 'items', executions: 24 }]);
});

test('ten lookups with no lineage are medium in a transaction, and nothing outside one', async () => {
  const lookups = (begin) => async (sql) => {
    await sql(begin);
    for (let id = 1; id <= 10; id++) await sql('SELECT * FROM orders WHERE id = $1', id);
  };
  expect(await observe.findings(lookups('BEGIN'))).toEqual(['medium n-plus-one/no-lineage orders 10']);
  expect(await observe.findings(lookups('SELECT 1'))).toEqual([]);
});

test('an id survives other data, aliases and select lists', async () => {
  const idOf = async (work) => (await observe(work)).findings.map(({ id }) => id);
  const plain = await idOf(eachRow(ORDERS, 'id', 'SELECT * FROM items WHERE order_id = $1'));
  const aliased = eachRow(
    'SELECT o1_0.id AS c0 FROM orders o1_0 WHERE total > 1',
    'c0',
    'SELECT i.label FROM public.items i WHERE i.order_id = $1',
  );
  expect(await idOf(aliased)).toEqual(plain);
  expect(await idOf(eachRow(ORDERS, 'id', 'SELECT * FROM notes WHERE order_id = $1'))).not.toEqual(plain);
});

test('the batched form, and an ignore comment, clear it', async () => {
  const batched = async (sql) =>
    sql(
      'SELECT * FROM items WHERE order_id = ANY($1)',
      (await sql(ORDERS)).map(({ id }) => id),
    );
  expect(await observe.findings(batched)).toEqual([]);
  const report = await observe(
    eachRow(`${ORDERS} /* pgsleuth:ignore */`, 'id', 'SELECT * FROM items WHERE order_id = $1'),
  );
  expect(report).toMatchObject({ findings: [], ignored: [{ table: 'items', reason: 'pgsleuth:ignore comment' }] });
});

test('a key that is looked for in an array column is batched, and gets an index that suits arrays', async () => {
  const loop = eachRow('SELECT * FROM orders WHERE id <= 8', 'id', 'SELECT * FROM parcels WHERE $1 = ANY(contents)');
  const [{ title, batched, cure }] = (await observe(loop)).findings;
  expect(title).toBe('orders.id -> parcels.contents');
  const index = cure.options.at(-1).code;
  expect(index).toBe('CREATE INDEX ON parcels USING gin (contents);');
  await observe(async (sql) => {
    const rows = await sql(batched.sql, [1, 2]);
    expect(rows.map((row) => `${row.batch_key} in ${row.id}`).sort()).toEqual(['1 in 1', '2 in 1', '2 in 2']);
    for (const statement of ['BEGIN', index, 'ROLLBACK']) await sql(statement);
  });
});

test('dates that merely match get one query for all, and no association is made up for them', async () => {
  // This proves Rails, which the other statements only look like.
  await observe((sql) => sql('SELECT 1 AS one FROM "holidays" LIMIT 1'));
  const child = 'SELECT "holidays".* FROM "holidays" WHERE "holidays"."day" = $1';
  const [{ title, cure }] = (await observe(eachRow('SELECT "parcels".* FROM "parcels"', 'sent', child))).findings;
  expect([title, cure.orm]).toEqual(['parcels.sent -> holidays.day', 'rails']);
  expect(cure.options[0].code).toBe('rows = Holiday.unscoped.where(day: keys)');
});
