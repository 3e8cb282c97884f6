import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, scratch } from '../../support/cli.js';
import { adminUrl, createDatabase, withClient } from '../../support/database.js';
import { builtHooks, check, hookVariables } from '../support.js';
import { folder, only, staged } from './support.js';

const cwd = folder('scripts');
const BOOKS = 'CREATE TABLE books (id int); INSERT INTO books VALUES (1)';
const books = async (url: string) => (await withClient(url, (client) => client.query('TABLE books'))).rowCount;

function libpqVariables(url: string) {
  const { hostname, port, username, password, pathname } = new URL(url);
  return { PGHOST: hostname, PGPORT: port, PGUSER: username, PGPASSWORD: password, PGDATABASE: pathname.slice(1) };
}

test("DatabaseCleaner still refuses a server that is not local, and the app's statements are seen", async () => {
  const url = await createDatabase(BOOKS);
  // This is another way to write the loopback address, which the guard takes for a remote host.
  const env = { DATABASE_URL: url.replace(/@[^:]+/, '@127.1') };
  const { stdout, log } = await check(['ruby', 'cleaner.rb'], { cwd, env });
  expect(stdout).toMatch(/^books: 1\nDatabaseCleaner::Safeguard::Error::RemoteDatabaseUrl\n/);
  expect(await books(url)).toBe(1);
  expect(only(log, 'counted').source.file).toBe('cleaner.rb');
});

test('the database of database.yml outranks that of PGDATABASE, as it does without pgsleuth', async () => {
  const [development, tests] = [await createDatabase(BOOKS), await createDatabase(BOOKS)];
  const script = `require 'logger'; require 'active_record'; require 'yaml'
    ActiveRecord::Base.configurations = YAML.load('test: { adapter: postgresql, database: ${new URL(tests).pathname.slice(1)} }')
    ActiveRecord::Base.establish_connection(:test).connection.execute('TRUNCATE books; SELECT 1 AS emptied')`;
  const { log } = await check(['ruby', '-e', script], { env: { ...libpqVariables(development), RAILS_ENV: 'test' } });
  expect([await books(development), await books(tests)]).toEqual([1, 0]);
  expect(only(log, 'emptied').library).toBe('rails');
});

test('a child gets the hook and the redirected variables, however it is started', async () => {
  const env = libpqVariables(adminUrl());
  const { stdout } = await check(['ruby', 'children.rb'], { cwd, env });
  const [own, ...children] = stdout.split('\n').slice(0, 14);
  expect(own).toBe(`own ${env.PGPORT}`);
  for (const line of children) expect(line).toMatch(new RegExp(`^\\w+ (?!${env.PGPORT} )\\d+ door 1$`));
  expect(children.at(-1)).toMatch(/^unbundled /);
});

test('children succeed and fail as they do without the hook', async () => {
  const bare = await run('ruby', ['-w', 'child_errors.rb'], { cwd });
  expect(bare.stdout).toMatch(/^\[false, 3\]\n.*private method/s);
  const { stdout, stderr, notes } = await staged(cwd, ['ruby', '-w', 'child_errors.rb']);
  const withoutAddresses = (text: string) => text.replaceAll(/0x\w+/g, '');
  expect([withoutAddresses(stdout), stderr, notes]).toEqual([withoutAddresses(bare.stdout), bare.stderr, []]);
});

test("uses up none of a test's mocks", async () => {
  const { stdout, sent, endOf } = await staged(cwd, ['ruby', 'mocks_spec.rb']);
  expect(stdout).toContain('1 example, 0 failures');
  expect(endOf(sent('mocked')[0]).kind).toBe('request');
});

test.each([
  ['after', ['app.rb']],
  ['before', ['-r./helper', 'app.rb']],
])('SimpleCov, started %s the hook, counts none of its files, though they lie in the project', async (_when, args) => {
  const project = scratch();
  const hooks = join(project, 'node_modules', 'hooks');
  cpSync(join(builtHooks, 'ruby'), join(hooks, 'ruby'), { recursive: true });
  const helper = `require 'simplecov'
    SimpleCov.start { command_name 'app'; formatter SimpleCov::Formatter::SimpleFormatter }
    SimpleCov.at_exit { puts SimpleCov.result.filenames.map { File.basename(_1) } - ['helper.rb'] }`;
  writeFileSync(join(project, 'helper.rb'), helper);
  writeFileSync(join(project, 'app.rb'), "require './helper'; require './shop'");
  writeFileSync(join(project, 'shop.rb'), `require 'pg'; PG.connect('${adminUrl()}').exec('SELECT 1')`);
  const { stdout, stderr } = await run('ruby', args, { cwd: project, env: hookVariables(hooks, {}) });
  expect([stdout, stderr]).toEqual(['shop.rb\n', '']);
});
