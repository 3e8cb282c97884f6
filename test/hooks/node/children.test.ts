import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, scratch } from '../../support/cli.js';
import { adminUrl } from '../../support/database.js';
import { builtHooks } from '../support.js';
import { expectHooked, observe, observeCommand, printedBy } from './support.js';

const apps = join(import.meta.dirname, 'apps');

test('children and threads keep the hook, and see their variables as they were', async () => {
  const DATABASE_URL = adminUrl();
  const { seen, stdout } = await observe(apps, ['children.cjs'], { DATABASE_URL });
  const labels = ['forked', 'bare', 'assigned', 'exported', 'thread'];
  expectHooked(seen, labels);
  const quiet = (label) => label === 'forked' || label === 'assigned';
  expect(printedBy(stdout)).toEqual(labels.map((label) => ({ label, DATABASE_URL, quiet: quiet(label) })));
  expect(stdout).toMatch(/^NODE_OPTIONS=text$/m);
  expect(/^shell (postgres.*)/m.exec(stdout)[1]).not.toBe(DATABASE_URL);
});

test('a variable that pgsleuth had set does not hide the one in an --env-file', async () => {
  const folder = scratch();
  const [runFile, envFile] = [join(folder, 'run.json'), join(folder, '.env')];
  writeFileSync(runFile, JSON.stringify({ redirects: [{ PGSSLMODE: { original: null, redirected: 'disable' } }] }));
  writeFileSync(envFile, 'PGSSLMODE=require');
  const args = ['--require', join(builtHooks, 'node/hook.cjs'), '--env-file', envFile, '-p', 'process.env.PGSSLMODE'];
  const { stdout } = await run(process.execPath, args, { env: { PGSLEUTH_HOOK_RUN: runFile, PGSSLMODE: 'disable' } });
  expect(stdout).toBe('require\n');
});

test("an npm script's own NODE_OPTIONS are kept, and so is the hook", async () => {
  const folder = scratch();
  const scripts = { test: `NODE_OPTIONS=--no-warnings node ${join(apps, 'report.cjs')} script` };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ scripts }));
  const { seen, stdout } = await observeCommand(folder, ['npm', 'test'], { npm_config_update_notifier: 'false' });
  expectHooked(seen, ['script']);
  expect(printedBy(stdout)).toEqual([{ label: 'script', quiet: true }]);
});
