import { expect, onTestFinished, test } from 'vitest';
import { succeed } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { check } from '../support.js';
import { folder, newShop } from './support.js';

/** Runs a program while RBS checks each call of the hook against its signature. */
async function typed(script: string, options) {
  const env = { ...options.env, RUBYOPT: `-r${folder('scripts/typed.rb')}` };
  const { stdout, stderr, report } = await check(['ruby', script], { ...options, env });
  expect(stdout + stderr).not.toMatch(/TypeError|no signature|Command failed/);
  expect(report.notices).toEqual([]);
  expect(report.totals.statements).toBeGreaterThan(5);
}

test('the hook keeps to its signatures under Rails and Minitest', async () => {
  const { remove, ...shop } = await newShop();
  onTestFinished(remove);
  await succeed('ruby', ['db/migrate.rb'], shop);
  await typed('test/shop_test.rb', shop);
});

test.each([
  ['scripts', 'models.rb'],
  ['rack', 'serve.rb'],
  ['work', 'without_server.rb'],
])('the hook keeps to its signatures in %s/%s', async (name, script) => {
  await typed(script, { cwd: folder(name), env: { SHOP_URL: await createDatabase() } });
});
