import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { run } from '../../support/cli.js';
import { check, lineAt } from '../support.js';
import { newerGems } from './runtimes.js';
import { labelled, newShop, only } from './support.js';

const origins = (log, labels) => labels.map((label) => only(log, label).origin);

// The app runs under Bundler, Bootsnap and Zeitwerk, and only its database.yml knows where Postgres is.
describe.each([
  ['6.1', async () => ({})],
  ['7.2', newerGems],
])('Rails %s', (version, gems) => {
  let shop;
  const inShop = (...command) => check(command, { cwd: shop.cwd, env: shop.env });

  beforeAll(async () => {
    shop = await newShop(await gems());
  });
  afterAll(() => shop?.remove());

  test('follows migrations, and Minitest with its requests', async () => {
    const { code, stdout, log, report } = await inShop('sh', '-c', 'ruby db/migrate.rb && ruby test/shop_test.rb');
    expect(stdout).toContain('8 runs, 8 assertions, 0 failures, 0 errors');
    expect(readFileSync(join(shop.cwd, 'Gemfile.lock'), 'utf8')).toContain(`railties (${version}.`);
    expect([code, report.notices]).toEqual([1, []]);
    expect(only(log, 'in_migration').origin).toBe('migration');

    const found = Object.fromEntries(report.findings.map((finding) => [finding.source.file, finding]));
    expect(Object.keys(found).sort()).toEqual(['app/models/author.rb', 'app/views/books/index.html.erb']);
    // The stack of a request has none of the test that sent it.
    expect(found['app/views/books/index.html.erb']).toMatchObject({
      origin: 'app',
      statements: 4,
      routes: ['GET /books'],
      stack: [2, 1].map((line) => ({ file: 'app/views/books/index.html.erb', line, function: 'index.html.erb' })),
    });
    expect(found['app/models/author.rb']).toMatchObject({
      origin: 'app',
      routes: [],
      stack: [{ function: 'output', line: 7 }, { file: 'test/shop_test.rb' }],
    });

    expect(
      labelled(log, 'in_show')
        .map(({ route, test }) => `${route} in ${test}`)
        .sort(),
    ).toEqual(['GET /books/:id in BooksControllerTest#test_shows', 'GET /books/:id in PagesTest#test_visits_/books/7']);
    expect(only(log, 'in_engine').route).toBe('GET /:tenant/admin/books/:id');
    expect(only(log, 'in_live').route).toBe('GET /feed');
    expect(only(log, 'in_export').route).toBe('GET /export');
    expect(lineAt(only(log, 'in_export').source, shop.cwd)).toContain('def export');
    expect(only(log, 'after_request').request).toBeUndefined();

    const setup = ['in_callback', 'in_setup_thread', 'in_teardown', 'in_before', 'in_let'];
    expect(origins(log, setup)).toEqual(setup.map(() => 'setup'));
    expect(only(log, 'while_loading').origin).not.toBe('setup');
    expect(only(log, 'in_test_thread')).toMatchObject({ origin: 'app', test: 'BookTest#test_output' });
    expect(only(log, 'in_it')).toMatchObject({ origin: 'app', test: 'A spec#counts' });
  });

  test('follows tests into the forks of a parallel run', async () => {
    const { stdout, log } = await inShop('ruby', 'test/parallel_test.rb');
    expect(stdout).toContain('5 runs, 5 assertions, 1 failures');
    for (const n of [0, 1, 2, 3]) expect(only(log, `in_worker_${n}`).test).toBe(`ParallelTest#test_number_${n}`);
  });

  test('follows RSpec, which prints the same failures as without the hook', async () => {
    const args = ['exec', 'rspec', '--backtrace'];
    const bare = await run('bundle', args, { cwd: shop.cwd, env: shop.env });
    const { stdout, log } = await inShop('bundle', ...args);
    const failures = (text: string) => text.slice(0, text.indexOf('Finished in'));
    expect(failures(bare.stdout)).toContain('PG::SyntaxError');
    expect(failures(stdout)).toBe(failures(bare.stdout));

    const setup = ['in_before_all', 'in_before', 'in_after', 'in_let'];
    expect(origins(log, setup)).toEqual(setup.map(() => 'setup'));
    expect(labelled(log, 'in_around').map(({ origin }) => origin)).toEqual(Array(4).fill('setup'));
    expect(origins(log, ['in_subject', 'in_example'])).toEqual(['app', 'app']);
    expect(only(log, 'in_example').test).toBe('Book with hooks runs them');
    expect(only(log, 'in_one_liner').test).toBe('Book [1:2]');
  });
});
