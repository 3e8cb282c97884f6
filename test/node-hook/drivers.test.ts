import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectLines, observe, perRequest, valuesOf } from './support.js';

const apps = join(import.meta.dirname, 'apps');

test('pg: each statement has its own request and line, however it is called', async () => {
  const { seen, log } = await observe(apps, ['pg.js']);
  expectLines(seen, ['script', 'awaited', 'together', 'pipelined', 'called-back', 'nested']);
  expect(seen.script[0].request).toBeFalsy();
  for (const label of ['awaited', 'called-back', 'nested']) expect(perRequest(seen[label])).toEqual([1, 1, 1, 1]);
  for (const label of ['together', 'pipelined']) expect(perRequest(seen[label])).toEqual([3, 3, 3, 3]);
  expect(JSON.stringify(log)).not.toContain('private');
});

test('postgres.js: pipelined statements keep their own requests and lines', async () => {
  const { seen } = await observe(apps, ['postgres.js']);
  expectLines(seen, ['first', 'awaited', 'together', 'simple', 'cursor']);
  for (const label of ['awaited', 'simple']) expect(perRequest(seen[label])).toEqual([1, 1, 1, 1]);
  expect(perRequest(seen.together)).toEqual([3, 3, 3, 3]);
});

test('Fastify: served and injected requests have the pattern of their route', async () => {
  const { seen, log } = await observe(apps, ['fastify.js']);
  expectLines(seen, ['on-request', 'handler', 'not-found', 'afterwards']);
  const both = [...seen['on-request'], ...seen.handler];
  expect(valuesOf(both, 'route')).toEqual(['POST /shops/:shop/books/:id']);
  expect(perRequest(both)).toEqual([2, 2, 2]);
  expect(seen.afterwards[0].request).toBeFalsy();
  expect(JSON.stringify(log)).not.toContain('private');
});

test('the requests of threads, forks and cluster workers stay apart, beside other NODE_OPTIONS', async () => {
  const { seen } = await observe(apps, ['processes.cjs'], { NODE_OPTIONS: '--enable-source-maps' });
  expectLines(seen, ['each']);
  expect(perRequest(seen.each)).toEqual([1, 1, 1, 1]);
});
