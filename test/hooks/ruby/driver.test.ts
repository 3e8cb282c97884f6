import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, run, scratch, serve } from '../../support/cli.js';
import { adminUrl, createDatabase } from '../../support/database.js';
import { check } from '../support.js';
import { expectOwnLine, folder, hooked, only } from './support.js';

const cwd = folder('scripts');

test('names the line of every way to send a statement, in a plain script', async () => {
  const env = { SHOP_URL: adminUrl() };
  const { code, stderr, log, report } = await check(['ruby', '-w', 'methods.rb'], { cwd, env });
  expect([code, report.notices]).toEqual([0, []]);
  expect(stderr).not.toContain('pgsleuth_hook');
  const labels = [...readFileSync(join(cwd, 'methods.rb'), 'utf8').matchAll(/(?: AS|#) (\w+)(?:'|$)/gm)];
  expect(labels).toHaveLength(21);
  for (const [, label] of labels) expectOwnLine(log, label, cwd);
  expect(only(log, 'exec')).toEqual({ origin: 'app', library: 'sql', source: { file: 'methods.rb', line: 13 } });
  expect(only(log, 'by_sequel').library).toBe('sequel');
  expect(only(log, 'sequel_migration').origin).toBe('migration');
});

test('leaves results, errors, backtraces, loaded gems and the exit code as they were', async () => {
  const env = { SHOP_URL: await createDatabase() };
  const out = join(scratch(), 'out');
  // Through a file, since `check` adds its summary to the output.
  const command = ['sh', '-c', `ruby harm.rb > ${out} 2>&1; echo "exit $?" >> ${out}`];
  await run(command[0], command.slice(1), { cwd, env });
  const bare = readFileSync(out, 'utf8');
  expect(bare).toContain('copy in: 3000');
  expect(bare).toMatch(/column "nothing" does not exist.*exit 1\n$/s);

  const { report, log } = await check(command, { cwd, env });
  expect(readFileSync(out, 'utf8')).toBe(bare);
  expect(report.notices.filter(({ kind }) => kind !== 'unparsed')).toEqual([]);
  expect(log.filter(({ context }) => context?.source?.file === 'harm.rb').length).toBeGreaterThan(310);
});

test('leaves it to the driver to find that the proxy has gone', async () => {
  const outcome = async (env) => {
    const proxy = await serve(adminUrl());
    const { child, done } = launch('ruby', ['gone.rb'], { cwd, env: { ...env, SHOP_URL: proxy.through() } });
    child.stdout.once('data', () => proxy.child.kill('SIGKILL'));
    return done;
  };
  const [bare, withHook] = await Promise.all([outcome({}), outcome(hooked())]);
  expect(bare.stdout).toMatch(/^1\n#<PG::ConnectionBad/);
  expect(withHook).toEqual(bare);
});

test('loads no library into a program with no database, beside an existing RUBYOPT', async () => {
  const script = 'class Mine; end; puts $LOADED_FEATURES.grep_v(/pgsleuth_hook/), Gem.loaded_specs.keys, $VERBOSE';
  const ruby = (env) => run('ruby', ['-e', script], { env });
  const env = { RUBYOPT: '-w -rset' };
  expect(await ruby(hooked(env))).toEqual(await ruby(env));
});

test('takes up a driver that was loaded before it, and numbers only so many stacks', async () => {
  const script = `db = PG.connect(ENV['SHOP_URL']); db.exec('SELECT 1 AS first')
    PgsleuthHook::Stack.instance_variable_set(:@numbers, PgsleuthHook::Stack::MAX_NUMBERS)
    db.exec('SELECT 1 AS second')
    db.exec('SELECT 1 AS third')`;
  const { log } = await check(['ruby', '-rpg', '-e', script], { env: { SHOP_URL: adminUrl() } });
  expect(['first', 'second', 'third'].map((label) => only(log, label).source.line)).toEqual([1, 3, 4]);
});

test('says that it stepped aside for an unknown pg, and that the app opened SQLite', async () => {
  const newer = scratch();
  mkdirSync(join(newer, 'pg'));
  writeFileSync(join(newer, 'pg/version.rb'), "module PG; VERSION = '9.0.0'; end");
  const script = `require 'pg'; require 'sqlite3'
    puts PG.connect(ENV['SHOP_URL']).exec('SELECT 42').getvalue(0, 0)
    SQLite3::Database.new(':memory:')`;
  const { stdout, report } = await check(['ruby', '-I', newer, '-e', script], {
    env: { SHOP_URL: adminUrl() },
  });
  expect(stdout).toMatch(/^42\n/);
  const notices = JSON.stringify(report.notices);
  expect(notices).toContain('pg 9.0.0 is not known');
  expect(notices).toContain('SQLite');
});
