import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { createDatabase } from '../../../support/database.js';
import { expectLines, observeCommand, valuesOf } from '../support.js';
import { apps, edge, project } from './project.js';

const PARTS = ['drizzle', 'kysely', 'mikro-orm', 'routes', 'graphql', 'jobs'];

describe.each([
  ['oldest', 'import'],
  ['oldest', 'require'],
  ['newest', 'import'],
  ['newest', 'require'],
])('on the %s Node and libraries, by %s', (version, LOAD) => {
  const { node, packages, install } = edge(version);
  // Older versions of BullMQ need Redis.
  const hasBullMq = version === 'newest';
  let run;
  beforeAll(install);

  /** All these tests share one run. */
  function observed() {
    run ??= createDatabase('CREATE TABLE books (id int PRIMARY KEY, title text)').then((APP_DATABASE) => {
      const command = [node, 'stacks/main.mjs', ...PARTS, ...(hasBullMq ? ['bullmq'] : [])];
      return observeCommand(project([join(apps, 'stacks')], packages), command, { APP_DATABASE, LOAD });
    });
    return run;
  }

  /** The statements with this label are in `count` units, each with this name, and each of which has ended. */
  async function expectUnits(label, count, route, failed = false) {
    const statements = (await observed()).seen[label];
    expect(valuesOf(statements, 'unit')).toHaveLength(count);
    for (const statement of statements) expect(statement).toMatchObject({ route, end: { name: route, failed } });
  }

  test.each([
    ['drizzle', ['', '-built', '-found', '-raw', '-write', '-postgres-js']],
    ['kysely', ['', '-started', '-transaction']],
  ])('a query of %s has the line that built it, awaited or not', async (library, suffixes) => {
    const { seen } = await observed();
    const labels = suffixes.map((suffix) => library + suffix);
    expectLines(seen, labels);
    expect(labels.flatMap((label) => valuesOf(seen[label], 'library'))).toEqual(labels.map(() => library));
  });

  test('each statement names the library that the app called', async () => {
    const { seen } = await observed();
    expectLines(seen, ['after-drizzle']);
    expect(seen['after-drizzle'][0].library).toBe('sql');
    expect(seen.mikro).toMatchObject([{ library: 'mikroorm', line: expect.stringContaining('find(Book') }]);
  });

  test("Hono's and Koa's requests have their patterns", async () => {
    await expectUnits('hono', 1, 'GET /shops/:shop/books/:id');
    await expectUnits('hono-direct', 2, 'POST /shops/:shop', true);
    await expectUnits('koa', 1, 'GET /shops/:shop/books/:id');
    const { seen } = await observed();
    expect(seen['hono-middleware'][0].route).toBe(seen.hono[0].route);
    // The loop of the app's caller is in none of the request's frames.
    expect(seen['hono-middleware'][1].frames).toHaveLength(1);
  });

  test("each call in tRPC's batch is a unit, but not one that the app makes itself", async () => {
    await expectUnits('trpc', 2, 'GET /book.list');
    await expectUnits('trpc-inner', 1, 'GET /book.broken', true);
  });

  test('a GraphQL operation is a unit, and its resolver the line', async () => {
    await expectUnits('resolver', 1, 'graphql Shelf');
    await expectUnits('broken-resolver', 1, 'graphql books', true);
    expectLines((await observed()).seen, ['resolver', 'broken-resolver']);
  });

  test('each job is a unit', async () => {
    await expectUnits('graphile', 2, 'job digest');
    await expectUnits('graphile-broken', 1, 'job broken', true);
    await expectUnits('boss', 2, 'job greet');
    if (!hasBullMq) return;
    await expectUnits('bullmq', 1, 'job mail');
    await expectUnits('bullmq-sandboxed', 1, 'job images');
  });

  test('no value is sent, and the hook prints nothing', async () => {
    const { log, ends, stderr } = await observed();
    expect(JSON.stringify([log, ends])).not.toContain('hush');
    expect(stderr).not.toMatch(/in-the-middle|module\.register|hooks\/node\/\w+\.cjs/);
  });
});
