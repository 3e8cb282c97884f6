import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { freePort } from '../../../../scripts/postgres.js';
import { expectLines, expectSuite, observe } from '../support.js';
import { apps, install, modules, project, sharedApps } from './project.js';

beforeAll(install);

const shop = join(sharedApps, 'shop.ts');
const commonjs = ['@babel/plugin-transform-modules-commonjs'];

test.each([
  ['Babel', ['babel-jest', { presets: ['@babel/preset-typescript'], plugins: commonjs }]],
  ['ts-jest', ['ts-jest', { diagnostics: false, tsconfig: { isolatedModules: true, target: 'es2016' } }]],
])('Jest, with %s', async (_, transform) => {
  const folder = project([shop, join(apps, 'jest.spec.js'), join(apps, 'jest.setup.js')]);
  const jest = {
    globalSetup: './jest.setup.js',
    transform: { '\\.ts$': transform },
    cacheDirectory: join(folder, '../cache'),
  };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ jest }));
  const { seen } = await observe(folder, [join(modules, 'jest/bin/jest.js'), '--no-watchman']);
  expectSuite(seen, 'jest.spec.js');
  expect(seen.each[0].test).toMatch(/shop > as \$user > resets %s$/);
  expect(seen['global-setup'][0].origin).toBe('setup');
});

test.each(['module', 'commonjs'])('node:test under tsx, with the app as a %s', async (type) => {
  const folder = project([shop]);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
  const args = ['--import', 'tsx', join(sharedApps, 'node.spec.js')];
  const { seen } = await observe(folder, args, { SHOP: join(folder, 'shop.ts') });
  expectSuite(seen, 'node.spec.js');
});

test('Mocha', async () => {
  const folder = project([shop, join(apps, 'mocha.spec.mjs')]);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const args = ['--import', 'tsx', join(modules, 'mocha/bin/mocha.js'), '--timeout=0', 'mocha.spec.mjs'];
  expectSuite((await observe(folder, args, { SHOP: join(folder, 'shop.ts') })).seen, 'mocha.spec.mjs');
});

test("Playwright's web server keeps its hook, and its tests are named", async () => {
  const folder = join(project([join(apps, 'playwright')]), 'playwright');
  const args = [join(modules, '@playwright/test/cli.js'), 'test'];
  const { seen } = await observe(folder, args, { PORT: String(await freePort()) });
  expectLines(seen, ['served', 'fixture', 'in-test']);
  expect(seen.served).toMatchObject([{ route: 'GET /books/:id', end: { failed: false } }]);
  const test = expect.stringMatching(/shows \$\{id\}$/);
  expect(seen.fixture).toMatchObject([{ origin: 'setup', test }]);
  expect(seen['in-test']).toMatchObject([{ origin: 'test', test, end: { failed: false } }]);
});
