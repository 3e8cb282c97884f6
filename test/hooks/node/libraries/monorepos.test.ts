import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratch } from '../../../support/cli.js';
import { adminUrl } from '../../../support/database.js';
import { expectHooked, observeCommand, printedBy } from '../support.js';
import { install, modules, sharedApps } from './project.js';

beforeAll(install);

const QUIET = {
  CI: '1',
  TURBO_TELEMETRY_DISABLED: '1',
  NX_NO_CLOUD: 'true',
  npm_config_update_notifier: 'false',
  pnpm_config_update_notifier: 'false',
  // The packages are this suite's, and pnpm would install its own in their place.
  pnpm_config_verify_deps_before_run: 'false',
};

/** Runs a command in a workspace with one app, whose script `report` is `script`. */
function inWorkspace(command, script, files) {
  const folder = scratch();
  mkdirSync(join(folder, 'node_modules'));
  for (const name of ['pg', 'nx']) symlinkSync(join(modules, name), join(folder, 'node_modules', name));
  const web = join(folder, 'apps/web');
  mkdirSync(web, { recursive: true });
  cpSync(join(sharedApps, 'report.cjs'), join(web, 'report.cjs'));
  writeFileSync(join(web, '.env'), `APP_DATABASE=${adminUrl()}\n`);
  writeFileSync(join(web, 'package.json'), JSON.stringify({ name: 'web', scripts: { report: script } }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), JSON.stringify(content));
  const PATH = join(modules, '.bin') + delimiter + process.env.PATH;
  const caches = { NX_CACHE_DIRECTORY: join(folder, '.nx/cache'), XDG_CONFIG_HOME: join(folder, '.config') };
  return observeCommand(folder, command, { ...QUIET, ...caches, PATH, APP_SETTING: 'set', DATABASE_URL: adminUrl() });
}

const root = { name: 'root', private: true, workspaces: ['apps/*'] };
const lock = { lockfileVersion: 3, packages: { '': root, 'apps/web': { name: 'web' } } };

test("Turborepo's strict mode keeps the hook, and goes on dropping the app's variables", async () => {
  const { seen, stdout } = await inWorkspace(['turbo', 'run', 'report'], 'node --env-file=.env report.cjs turbo', {
    'package.json': { ...root, packageManager: 'npm@10.9.0' },
    'package-lock.json': lock,
    'turbo.json': { noUpdateNotifier: true, tasks: { report: { cache: false } } },
  });
  expectHooked(seen, ['turbo']);
  expect(seen.turbo[0].source.file).toBe('apps/web/report.cjs');
  expect(printedBy(stdout)).toEqual([{ label: 'turbo', quiet: false }]);
});

test('Nx, with a script that sets NODE_OPTIONS through cross-env', async () => {
  const script = 'cross-env NODE_OPTIONS=--no-warnings node report.cjs nx';
  const files = { 'package.json': root, 'package-lock.json': lock, 'nx.json': {} };
  const { seen, stdout } = await inWorkspace(['nx', 'run', 'web:report'], script, files);
  expectHooked(seen, ['nx']);
  expect(printedBy(stdout)).toEqual([{ label: 'nx', DATABASE_URL: adminUrl(), APP_SETTING: 'set', quiet: true }]);
});

test('a pnpm workspace', async () => {
  const files = { 'package.json': { name: 'root' }, 'pnpm-workspace.yaml': { packages: ['apps/*'] } };
  const command = [process.execPath, join(modules, 'pnpm/bin/pnpm.mjs'), '--recursive', 'run', 'report'];
  const { seen, stdout } = await inWorkspace(command, 'node report.cjs pnpm', files);
  expectHooked(seen, ['pnpm']);
  expect(printedBy(stdout)).toMatchObject([{ DATABASE_URL: adminUrl() }]);
});
