import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test } from 'vitest';
import { createDatabase } from '../../../support/database.js';
import { expectDoor } from '../door.js';
import { expectLines, expectUnharmed, observe, perRequest, valuesOf } from '../support.js';
import { apps, edge, install, project, sharedApps } from './project.js';

const oldest = edge('oldest');
beforeAll(() => Promise.all([install(), oldest.install()]));

/** The folder of an app, with the `current` or the `oldest` versions of its libraries. */
const using = (versions, app) => (versions === 'oldest' ? project([join(apps, app)], oldest.packages) : apps);

test.each(['oldest', 'current'])('the %s Express: routes have the patterns of their mounts', async (versions) => {
  const { seen, log } = await observe(using(versions, 'express.js'), ['express.js']);
  expectLines(seen, ['book', 'index', 'user']);
  expect(valuesOf(seen.book, 'route')).toEqual(['POST /api/:version/shops/:shop/books/:id']);
  expect(perRequest(seen.book)).toEqual([1, 1]);
  expect(seen.index[0].route).toBe('GET /old/shops/:shop');
  expect(seen.user[0].route).toBe('GET /:tenant/admin/users/:name');
  expect(JSON.stringify(log)).not.toContain('private');
});

test.each(['oldest', 'current'])('the %s pg: COPY and cursors are unharmed, and named', async (versions) => {
  const DRIVER = versions === 'oldest' ? join(oldest.packages, 'pg') : 'pg';
  const { log } = await expectUnharmed(apps, ['streams.js'], { DRIVER });
  const labelled = log.filter(({ shape }) => shape.includes('"is-'));
  expect(new Set(labelled.map(({ context }) => context?.source?.line))).toEqual(new Set([18, 25]));
});

test('the migrations of Knex and Umzug are set apart, and a lazy query has the line that built it', async () => {
  const { seen } = await observe(apps, ['migrations.js'], { APP_DATABASE: await createDatabase() });
  expectLines(seen, ['knex', 'umzug', 'lazy']);
  expect([seen.knex, seen.umzug, seen.lazy].map((all) => valuesOf(all, 'origin').join())).toEqual([
    'migration',
    'migration',
    'app',
  ]);
});

describe('postgres.js 3', () => {
  const driver = (build) => ({ DRIVER: pathToFileURL(join(oldest.packages, 'postgres', build, 'index.js')).href });

  test.each(['src', 'cjs/src'])('from %s, pipelined statements keep their requests and lines', async (build) => {
    const { seen } = await observe(sharedApps, ['postgres.js'], driver(build));
    expectLines(seen, ['first', 'awaited', 'together', 'simple', 'cursor']);
    expect(perRequest(seen.together)).toEqual([3, 3, 3, 3]);
  });

  test('results and errors are the same', async () => {
    await expectUnharmed(sharedApps, ['errors.js'], driver('src'));
  });

  test('goes through the door', () => expectDoor(driver('src')));
});

test("Apollo's operations are units", async () => {
  const { seen } = await observe(apps, ['apollo.mjs']);
  expectLines(seen, ['apollo']);
  expect(seen.apollo).toMatchObject([{ route: 'graphql Rating', end: { failed: false } }]);
});

test('a builder that is not known gets the line that awaits it, from its second query on', async () => {
  const folder = project([join(apps, 'lazy.mjs')]);
  cpSync(join(apps, 'unknown-builder.mjs'), join(folder, 'packages/node_modules/unknown-builder.mjs'));
  const { seen } = await observe(folder, ['lazy.mjs']);
  expectLines(seen, ['awaited', 'together']);
  expect(valuesOf(seen.awaited, 'path')).toHaveLength(1);
});
