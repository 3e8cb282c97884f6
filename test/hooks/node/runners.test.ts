import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch, succeed } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { expectSuite, observe } from './support.js';

const apps = join(import.meta.dirname, 'apps');
const modules = join(import.meta.dirname, '../../../node_modules');

test.each(['forks', 'vmThreads'])('Vitest, in %s', async (pool) => {
  const APP_DATABASE = await createDatabase('CREATE TABLE books (id int PRIMARY KEY)');
  const args = [join(modules, 'vitest/vitest.mjs'), 'run', '--pool', pool];
  const { seen, report, log } = await observe(apps, args, { APP_DATABASE });
  // One test is repeated, and looks up one book each time.
  expect(report.findings).toEqual([]);
  expect(log.filter(({ shape }) => shape.includes('books')).map(({ context }) => context.origin)).toEqual(
    Array(4).fill('app'),
  );
  expectSuite(seen, 'vitest.spec.js');
  expect(seen.each[0].test).toMatch(/shop > as \$user > resets %s$/);
  expect(seen['setup-file'][0].origin).toBe('setup');
  expect(seen.skipped[0].end.failed).toBe(true);
  expect(seen.retried.map(({ end }) => end.failed)).toEqual([true, false]);
});

test('node:test, on TypeScript that was compiled with source maps', async () => {
  const out = scratch();
  symlinkSync(modules, join(out, 'node_modules'));
  const flags = ['--ignoreConfig', '--noCheck', '--sourceMap', '--module', 'commonjs', '--outDir', out];
  await succeed(process.execPath, [join(modules, 'typescript/bin/tsc'), ...flags, 'shop.ts'], { cwd: apps });
  const { seen } = await observe(apps, ['--test', 'node.spec.js'], { SHOP: join(out, 'shop.js') });
  expectSuite(seen, 'node.spec.js');
});
