import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../../scripts/postgres.js';
import { createDatabase } from '../../../support/database.js';
import { expectLines, observeCommand, valuesOf } from '../support.js';
import { apps, install, modules } from './project.js';

beforeAll(install);

async function observeNext(script: string) {
  // Turbopack follows no link that leads out of its root, so the app must lie beside the packages.
  const folder = mkdtempSync(join(modules, '../.cache/next-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  cpSync(join(apps, 'next'), folder, { recursive: true });
  const APP_DATABASE = await createDatabase('CREATE TABLE books (id int PRIMARY KEY)');
  const env = { APP_DATABASE, PORT: String(await freePort()), NEXT_TELEMETRY_DISABLED: '1', NODE_ENV: undefined };
  const result = await observeCommand(folder, ['sh', '-c', script], env);
  expect(JSON.stringify([result.log, result.ends])).not.toContain('hush');
  return result;
}

function expectBundledLibraries(seen) {
  const labels = ['drizzle', 'drizzle-all', 'pg', 'postgres-js', 'kysely'];
  expectLines(seen, labels);
  expect(labels.map((label) => seen[label][0].library)).toEqual(['drizzle', 'drizzle', 'sql', 'sql', 'kysely']);
  for (const [statement] of labels.map((label) => seen[label])) {
    expect(statement).toMatchObject({
      route: 'GET /api/shelves/[shelf]',
      source: { file: 'app/api/shelves/[shelf]/route.js' },
    });
  }
}

test('a build has a unit for each static page, and its server names routes and the lines of bundled libraries', async () => {
  const { seen } = await observeNext(`node ${join(modules, 'next/dist/bin/next')} build && node visit.mjs start`);
  expectBundledLibraries(seen);
  expectLines(seen, ['page', 'pages-router']);
  expect(valuesOf(seen.page, 'route')).toEqual(['GET /books/[id]']);
  expect(valuesOf(seen.page, 'unit')).toHaveLength(5);
  expect(seen['pages-router'][0].route).toBe('GET /api/old/[id]');
});

test('the dev server does so too, and a file keeps its lines after an edit', async () => {
  const { seen } = await observeNext('node visit.mjs dev');
  expectBundledLibraries(seen);
  expect(seen['before-edit'][0].source).toMatchObject({ file: 'app/api/edited/route.js', line: 4 });
  expect(seen['after-edit']).toMatchObject([{ route: 'POST /api/edited', source: { line: 7 } }]);
  expectLines(seen, ['after-edit']);
});
