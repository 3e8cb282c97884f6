import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { SHOP } from '../rules/shop.js';
import { pgsleuth, scratch, serve } from '../support/cli.js';
import { adminUrl, createDatabase } from '../support/database.js';
import { speaker } from '../support/speaker.js';

let proxy;
let url;
beforeAll(async () => {
  url = await createDatabase(SHOP);
  proxy = await serve(adminUrl());
});
beforeEach(() => proxy.reset());
afterAll(() => proxy.stop());

const LIST = [['/srv/app/shop/views.py', 10, 'orders']];
const EACH = [
  ['/srv/app/shop/models.py', 31, 'buyer'],
  ['/srv/app/shop/views.py', 11, 'orders'],
];

async function loop(through, context, each = EACH) {
  const app = await speaker(through);
  app.say({ ...context, frames: LIST });
  const orders = await app.sql('SELECT id, customer_id FROM orders ORDER BY id LIMIT 5');
  app.say({ ...context, frames: each });
  for (const order of orders) await app.sql('SELECT * FROM customers WHERE id = $1', order.customer_id);
  await app.end();
}

test('a finding names its line, stack, route and test', async () => {
  await loop(proxy.through(url), {
    unit: { id: 1, kind: 'request', name: 'GET /orders/:id' },
    test: { id: 1, name: 'lists orders' },
  });
  const { findings, scopes } = await proxy.report();
  expect(findings).toMatchObject([
    {
      origin: 'app',
      source: { file: 'shop/models.py', line: 31 },
      parentSource: { file: 'shop/views.py', line: 10 },
      stack: [
        { file: 'shop/models.py', line: 31, function: 'buyer' },
        { file: 'shop/views.py', line: 11, function: 'orders' },
      ],
      routes: ['GET /orders/:id'],
      scopes: ['lists orders'],
    },
  ]);
  expect(scopes).toMatchObject([{ name: 'lists orders', automatic: true, tableWork: { statements: 6 } }]);
});

const TEST = { id: 1, name: 'a test', file: '/srv/app/checks.py' };
test.each([
  ['app', 'app code that a test calls', { test: TEST }, 'shop/models.py'],
  ['app', 'a request, wherever its handler is', { test: TEST, unit: { id: 2, kind: 'request' } }, 'tests/server.py'],
  ['app', 'a script in a folder of tests', {}, 'tests/script.py'],
  ['app', 'a Java package named test', { test: TEST }, 'src/main/java/shop/test/Exam.java'],
  ['test', "the test's own file", { test: TEST }, 'checks.py'],
  ['test', "a test's helper", { test: TEST }, 'tests/helpers.py'],
  ['setup', 'a fixture', { test: TEST, phase: 'setup' }, 'shop/models.py'],
  ['migration', 'a migration tool', { phase: 'migration' }, 'shop/models.py'],
  ['migration', "a migration's file", { phase: 'setup' }, 'shop/migrations/0002_fill.py'],
])('the origin is %s for %s', async (origin, _what, context, file) => {
  await loop(proxy.through(url), context, [[`/srv/app/${file}`, 3, 'work']]);
  expect((await proxy.report()).findings).toMatchObject([{ origin }]);
});

test('a stack is defined once on a connection, and a mapping leaves the context as it is', async () => {
  const app = await speaker(proxy.through(url));
  app.say({ stack: 7, frames: EACH });
  app.say({ stack: 8, frames: LIST });
  app.say({ stack: 7 });
  app.say({ models: { orm: 'django', tables: [{ name: 'Order', table: 'orders' }, 'no model'] } });
  await app.sql('SELECT 1');
  app.say({ stack: 9 });
  await app.sql('SELECT 2');
  await app.end();
  const { items } = await proxy.get('/api/log');
  expect(items.map(({ source }) => source)).toEqual([undefined, { file: 'shop/models.py', line: 31 }]);
});

test('no message harms the connection or the report', async () => {
  const app = await speaker(proxy.through(url));
  const value = fc.jsonValue({ maxDepth: 3 });
  const frames = fc.array(fc.oneof(value, fc.tuple(fc.string({ unit: 'binary' }), value, value)));
  const message = fc.record(
    {
      hello: fc.record({
        version: fc.constantFrom(1, 2, 2, 3),
        runtime: fc.constantFrom('jvm', 'cobol'),
        process: fc.string(),
        root: value,
      }),
      unit: fc.oneof(value, fc.record({ id: fc.nat(3), kind: fc.constantFrom('job', 'test', 1), name: value })),
      load: fc.oneof(value, fc.record({ sql: fc.string(), key: value })),
      test: fc.oneof(value, fc.record({ id: fc.nat(3), name: value, file: value })),
      phase: value,
      stack: fc.oneof(value, fc.nat(3)),
      frames,
      models: fc.oneof(value, fc.record({ orm: fc.string(), tables: fc.array(value) })),
    },
    { requiredKeys: [] },
  );
  const large = [
    { unit: { id: 1, kind: 'request', name: 'x'.repeat(200_000) } },
    { frames: Array(5_000).fill(['f', 1]) },
    '['.repeat(100_000),
  ];
  const messages = [
    ...large,
    ...fc.sample(fc.oneof(message, message, fc.string({ unit: 'binary' })), { seed: 11, numRuns: 400 }),
  ];
  for (const [at, each] of messages.entries()) {
    app.say(each);
    expect(await app.sql('SELECT id FROM orders WHERE id = $1', 1 + (at % 24))).toEqual([{ id: 1 + (at % 24) }]);
  }
  await app.end();
  expect(await proxy.report()).toMatchObject({ complete: true, totals: { statements: messages.length } });
});

test('a message over the limit leaves the connection working, and the report incomplete', async () => {
  const app = await speaker(proxy.through(url));
  app.say({ unit: { id: 1, kind: 'request', name: 'x'.repeat(300_000) } });
  expect(await app.sql('SELECT 1 AS one')).toEqual([{ one: 1 }]);
  await app.end();
  expect(await proxy.report()).toMatchObject({ complete: false, totals: { statements: 1 } });
});

test('long text is cut', async () => {
  await loop(
    proxy.through(url),
    { unit: { id: 1, kind: 'request', name: 'r'.repeat(9_000) } },
    Array(99).fill(['f'.repeat(900), 1, 'x']),
  );
  const [{ routes, stack }] = (await proxy.report()).findings;
  expect([routes[0].length, stack.length, stack[0].file.length]).toEqual([500, 64, 500]);
});

test('with --no-hooks a connection has no mark', async () => {
  const plain = await serve(adminUrl(), ['--no-hooks']);
  const app = await speaker(plain.through(url));
  await app.end();
  await plain.stop();
  expect(app.mark).toBeUndefined();
});

test.each(['run.capture', 'run.capture.gz'])('%s keeps the context', async (name) => {
  const file = join(scratch(), name);
  const recording = await serve(adminUrl(), ['--record', file]);
  await loop(recording.through(url), { unit: { id: 1, kind: 'request', name: 'GET /orders' }, test: TEST });
  const live = await recording.report();
  await recording.stop();
  expect(readFileSync(file)[0]).toBe(name.endsWith('.gz') ? 0x1f : 0x7b);
  const replayed = JSON.parse((await pgsleuth(['analyze', file, '--json', '-'])).stdout);
  expect(live.findings[0].source.line).toBe(31);
  expect([replayed.findings, replayed.scopes]).toEqual([live.findings, live.scopes]);
});
