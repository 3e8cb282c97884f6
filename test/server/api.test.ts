import { expect, test } from 'vitest';
import { finding, report, sampleSource } from './sample.js';
import { start } from './start.js';

const json = { 'content-type': 'application/json' };

test('gives the report unchanged, with fields that the server has never heard of', async () => {
  const document = report({ later: { added: [1, null] }, findings: [finding({ later: true })] });
  const { send } = await start({ source: sampleSource({ report: document }) });
  expect((await send('GET /api/report')).body).toEqual(document);
});

test('pages and filters the findings', async () => {
  const findings = [
    finding({ id: 'a' }),
    finding({ id: 'b', confidence: 'medium', table: 'tags', schema: 'shop' }),
    finding({ id: 'c', rule: 'cartesian-join', routes: ['/a b'] }),
  ];
  const { send } = await start({ source: sampleSource({ report: report({ findings }) }) });
  const ids = async (query) => {
    const { body } = await send(`GET /api/findings?${query}`);
    return [body.total, ...body.items.map(({ id }) => id)];
  };
  expect(await ids('')).toEqual([3, 'a', 'b', 'c']);
  expect(await ids('offset=1&limit=1')).toEqual([3, 'b']);
  expect(await ids('offset=9')).toEqual([3]);
  expect(await ids('rule=n-plus-one&confidence=high')).toEqual([1, 'a']);
  expect(await ids('table=tags')).toEqual([1, 'b']);
  expect(await ids('table=shop.tags')).toEqual([1, 'b']);
  expect(await ids('route=/a%20b')).toEqual([1, 'c']);
});

test('hands the source typed queries with their defaults', async () => {
  const { send, source } = await start();
  for (const path of ['units', 'log?search=42&offset=5', 'shapes', 'shapes?sort=p95Ms&limit=1000']) {
    expect((await send(`GET /api/${path}`)).body).toEqual({ total: 0, items: [] });
  }
  expect(source.calls).toEqual([
    ['units', { offset: 0, limit: 100 }],
    ['log', { offset: 5, limit: 100, search: '42' }],
    ['shapes', { offset: 0, limit: 100, sort: 'totalMs' }],
    ['shapes', { offset: 0, limit: 1000, sort: 'p95Ms' }],
  ]);
});

test.each([{}, json, { 'content-type': 'application/x-www-form-urlencoded' }])(
  'opens and closes a scope, and resets, with the headers %o',
  async (headers) => {
    const { send, source } = await start();
    const body = '{"name": "lists bücher", "database": "shop", "application": null}';
    expect(await send('POST /api/scopes', { headers, body })).toMatchObject({ status: 201, body: { id: 's1' } });
    expect(await send('DELETE /api/scopes/s1', { headers })).toMatchObject({ status: 200, body: { statements: 3 } });
    expect((await send('POST /api/reset', { headers })).status).toBe(204);
    expect(source.calls).toEqual([['openScope', { name: 'lists bücher', database: 'shop' }], ['reset']]);
  },
);

test('refuses a scope when too many are open', async () => {
  const { send } = await start({ source: sampleSource({ scopes: 2 }) });
  const { status, body } = await send('POST /api/scopes', { body: '{"name": "x"}' });
  expect([status, body.error]).toEqual([429, expect.stringContaining('Too many scopes')]);
});

test('refuses to reset a run that gives a verdict', async () => {
  const { send, source } = await start({ resettable: false });
  expect((await send('POST /api/reset')).status).toBe(403);
  expect(source.calls).toEqual([]);
});

test('names the cause of a bad request', async () => {
  const { send, source } = await start();
  for (const [line, body, status, cause] of [
    ['GET /api/log?limit=many', undefined, 400, '"limit" must be integer'],
    ['GET /api/log?limit=0', undefined, 400, '"limit" must be >= 1'],
    ['GET /api/log?limit=1001', undefined, 400, '"limit" must be <= 1000'],
    ['GET /api/log?limit=Infinity', undefined, 400, '"limit"'],
    ['GET /api/log?limit=1&limit=2', undefined, 400, '"limit"'],
    ['GET /api/units?offset=-1', undefined, 400, '"offset"'],
    ['GET /api/units?offset=1.5', undefined, 400, '"offset"'],
    ['GET /api/units?page=2', undefined, 400, 'Unknown query parameter "page"'],
    ['GET /api/shapes?sort=sql', undefined, 400, 'one of calls, totalMs'],
    ['GET /api/findings?rule=n+1', undefined, 400, 'n-plus-one'],
    ['GET /api/units/nope', undefined, 404, '"nope"'],
    ['GET /api/units/%zz', undefined, 400, '%zz'],
    ['GET /../package.json', undefined, 404, 'no route'],
    ['GET /api/reset', undefined, 404, 'no route GET /api/reset'],
    ['DELETE /api/scopes/nope', undefined, 404, 'No open scope'],
    ['POST /api/scopes', undefined, 400, 'JSON object'],
    ['POST /api/scopes', '[]', 400, 'JSON object'],
    ['POST /api/scopes', '{', 400, 'not valid JSON'],
    ['POST /api/scopes', '{}', 400, '"name" is required'],
    ['POST /api/scopes', '{"name": ""}', 400, '"name"'],
    ['POST /api/scopes', '{"name": {}}', 400, '"name" must be string'],
    ['POST /api/scopes', '{"name": "a", "db": "b"}', 400, 'Unknown field "db"'],
    ['POST /api/scopes', '{"name": "a", "__proto__": {}}', 400, 'Unknown field "__proto__"'],
    ['POST /api/scopes', `{"name": "${'a'.repeat(20_000)}"}`, 413, 'over 16384 bytes'],
  ]) {
    const answer = await send(line, { headers: json, body });
    expect([answer.status, answer.body.error], line).toEqual([status, expect.stringContaining(cause)]);
  }
  expect(source.calls).toEqual([]);
});

test('answers 503 while analysis is away, and stays healthy', async () => {
  const source = { ...sampleSource(), report: () => Promise.reject(new Error('the worker is restarting')) };
  const { send } = await start({ source });
  expect(await send('GET /api/report')).toMatchObject({
    status: 503,
    headers: { 'retry-after': '1' },
    body: { error: expect.stringContaining('restarting') },
  });
  expect((await send('GET /healthz')).status).toBe(200);
});
