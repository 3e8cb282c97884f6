import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../support/cli.js';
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

test('a request ends after its last statement, and says whether it failed', async () => {
  const { seen } = await observe(apps, ['ends.js']);
  const endOf = (label) => seen[label][0].end;
  expect(['fine', 'late', 'refused', 'injected'].map(endOf)).toMatchObject([
    { unitKind: 'request', name: 'GET /fine', failed: false },
    { name: 'GET /late', failed: false },
    { name: 'GET /refused', failed: true },
    { name: 'GET /injected', failed: false },
  ]);
});

test('frames say where the loop is, who called, and which library sent the statement', async () => {
  const folder = scratch();
  cpSync(join(apps, 'frames'), folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  cpSync(join(folder, 'dispatcher'), join(folder, 'node_modules/dispatcher'), { recursive: true });
  for (const name of ['pg', 'sequelize']) {
    symlinkSync(join(apps, '../../../../node_modules', name), join(folder, 'node_modules', name));
  }
  const { seen } = await observe(folder, ['main.mjs']);
  const flagsOf = (label) =>
    seen[label].at(-1).frames.map(({ file, line, function: _, ...flags }) => Object.keys(flags));
  expect(flagsOf('plain')).toEqual([[], []]);
  expect(flagsOf('own-loop')).toEqual([['loop'], []]);
  expect(flagsOf('callers-loop')).toEqual([[], ['loop']]);
  expect(flagsOf('mapped')[0]).toEqual(['loop']);
  expect(flagsOf('named')[0]).toEqual(['loop']);
  expect(flagsOf('all')).toEqual([[], ['loop']]);
  expect(flagsOf('made-in-a-loop')[0]).toEqual([]);
  expect(flagsOf('dispatched').slice(0, 2)).toEqual([['callback'], ['loop', 'package']]);
  expect(flagsOf('timer')).toEqual([['callback']]);
  for (const label of ['own-loop', 'callers-loop']) expect(valuesOf(seen[label], 'path')).toHaveLength(1);
  expect([seen.plain[0].library, seen.orm[0].library]).toEqual(['sql', 'sequelize']);
});

test('the requests of threads, forks and cluster workers stay apart, beside other NODE_OPTIONS', async () => {
  const { seen } = await observe(apps, ['processes.cjs'], { NODE_OPTIONS: '--enable-source-maps' });
  expectLines(seen, ['each']);
  expect(perRequest(seen.each)).toEqual([1, 1, 1, 1]);
});
