import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatBaseline } from '../../src/gate/baseline/format.js';
import { MAX_ROUTES } from '../../src/report/limits.js';
import { accepting, finding, group, judged, route, scope } from './fixtures.js';

const verdictOf = (...args) => judged(...args).verdict;
const exceeded = (...args) => verdictOf(...args).limits.filter(({ excess }) => excess > 0);
const medium = (id) => finding(id, { confidence: 'medium' });

describe('findings', () => {
  test.each([
    ['high', ['a']],
    ['medium', ['a', 'b']],
    ['none', []],
  ])('--fail-on %s fails on %j', (failOn, ids) => {
    const verdict = verdictOf({ findings: [finding('a'), medium('b')] }, { failOn });
    expect(verdict.failures.map(({ id }) => id)).toEqual(ids);
    expect(verdict.exitCode).toBe(ids.length > 0 ? 1 : 0);
  });

  test.each(['test', 'setup', 'migration'])('a loop of origin %s fails nothing unless the config says so', (origin) => {
    const run = { findings: [finding('a', { origin })] };
    const budgets = { run: { findings: { 'n-plus-one': 0 } } };
    expect(verdictOf(run, { budgets })).toMatchObject({ exitCode: 0, known: [] });
    expect(accepting(run).findings).toEqual([]);
    expect(verdictOf(run, { budgets, origins: ['app', origin] })).toMatchObject({
      failures: [{ id: 'a' }],
      limits: [{ excess: 1 }],
    });
  });
});

describe('budgets', () => {
  test.each([
    ['statements', 1200],
    ['roundTrips', 1100],
    ['rows', 5000],
    ['bytes', 250_000],
  ])('a run may reach its limit of %s, and not pass it', (measure, actual) => {
    expect(verdictOf({}, { budgets: { run: { [measure]: actual } } }).exitCode).toBe(0);
    expect(verdictOf({}, { budgets: { run: { [measure]: actual - 1 } } })).toMatchObject({
      exitCode: 1,
      limits: [{ limit: actual - 1, actual, excess: 1, file: 'pgsleuth.config.json', key: `budgets.run.${measure}` }],
    });
  });

  test('--max-statements stands in for the config, even at 0', () => {
    const budgets = { run: { statements: 5000 } };
    expect(exceeded({}, { budgets, maxStatements: 0 })).toMatchObject([{ excess: 1200, key: '--max-statements' }]);
  });

  test('the unit budget holds for declared units if there are any, else for inferred ones', () => {
    const budgets = { unit: { statements: 10 } };
    const inferred = group(3, { statements: 500 }, 'SELECT books');
    expect(exceeded({ units: { declared: group(1, { statements: 10 }), inferred } }, { budgets })).toEqual([]);
    expect(exceeded({ units: { declared: group(0), inferred } }, { budgets })).toMatchObject([
      { of: 'unit', name: 'SELECT books', excess: 490 },
    ]);
  });

  test('for each measure, the most specific pattern decides', () => {
    const budgets = {
      routes: { '/reports*': { statements: 50 }, '*': { statements: 5, rows: 100 }, '/reports': { statements: 70 } },
    };
    const routes = ['/reports', '/reports/daily', '/home'].map((name) => route(name, { statements: 60, rows: 101 }));
    expect(exceeded({ routes }, { budgets }).map(({ name, key }) => `${name} ${key}`)).toEqual([
      '/reports budgets.routes["*"].rows',
      '/reports/daily budgets.routes["/reports*"].statements',
      '/reports/daily budgets.routes["*"].rows',
      '/home budgets.routes["*"].statements',
      '/home budgets.routes["*"].rows',
    ]);
  });

  test('a pattern that matches nothing is warned of', () => {
    const { warnings } = verdictOf({ scopes: [scope('cart')] }, { budgets: { scopes: { 'chart*': { rows: 1 } } } });
    expect(warnings).toEqual(['No scope in this run matches budgets.scopes["chart*"] in pgsleuth.config.json.']);
  });

  test('routes and tests that hooks named are held to patterns', () => {
    const run = {
      routes: [route('GET /books', { statements: 9 })],
      scopes: [{ ...scope('lists', { statements: 9 }), automatic: true }],
      findings: [medium('a')].map((it) => ({ ...it, scopes: ['lists'] })),
    };
    const budgets = { routes: { '*': { statements: 1 } }, scopes: { '*': { findings: { 'n-plus-one': 0 } } } };
    expect(exceeded(run, { budgets })).toMatchObject([{ excess: 8 }, { excess: 1 }]);
  });

  test.each([
    ['GET /reports/daily', ['*', '/reports/*'], '/reports/*'],
    ['DELETE /a/1', ['DELETE /*', '/a/*'], '/a/*'],
    ['POST /books', ['/books', 'POST /books', 'GET /books'], 'POST /books'],
    ['GET /books/{id}', ['/books/id', '/books/{id}'], '/books/{id}'],
    ['GET /shop/[slug]/a/b', ['/shop/s/*', '/shop/[slug]/*'], '/shop/[slug]/*'],
    ['graphql Feed', ['*', 'graphql *', 'graphql Feed'], 'graphql Feed'],
    ['job send_digest', ['/*', 'job send_*'], 'job send_*'],
    ['command export_books', ['job *', 'command *'], 'command *'],
  ])('%s, among %j, is held to %s', (name, patterns, chosen) => {
    const budgets = { routes: Object.fromEntries(patterns.map((it) => [it, { rows: 1 }])) };
    const limits = exceeded({ routes: [route(name, { rows: 2 })] }, { budgets });
    expect(limits).toMatchObject([{ name, key: `budgets.routes["${chosen}"].rows` }]);
  });

  test('more routes than are counted give no verdict, but only where routes have budgets', () => {
    const routes = Array.from({ length: MAX_ROUTES }, (_, at) => route(`GET /${at}`));
    expect(verdictOf({ routes }).exitCode).toBe(0);
    expect(verdictOf({ routes }, { budgets: { routes: { '*': { rows: 1 } } } }).exitCode).toBe(3);
  });

  test('a findings budget counts baselined and medium findings too', () => {
    const findings = [finding('a'), medium('b')];
    const settings = { baseline: accepting({ findings }), budgets: { run: { findings: { 'n-plus-one': 1 } } } };
    expect(exceeded({ findings }, settings)).toMatchObject([{ actual: 2, key: 'budgets.run.findings.n-plus-one' }]);
  });
});

describe('writing the baseline', () => {
  test('order, times, counts and confidence leave no trace', () => {
    const all = ['a', 'B', 'é', '10', '9'];
    const shuffled = fc.shuffledSubarray(all, { minLength: all.length });
    const text = (names, statements, confidence) =>
      formatBaseline(
        accepting({
          findings: names.map((id) => finding(id, { statements, confidence, routes: names.toSorted() })),
          scopes: names.map((name) => scope(name, { bytes: statements })),
        }),
      );
    const confidence = fc.constantFrom('high', 'medium');
    fc.assert(
      fc.property(shuffled, fc.nat(), confidence, (...run) => text(...run) === text(all, 1, 'high')),
      { seed: 4 },
    );
  });

  test.each([
    ['a budget is exceeded', {}, { maxStatements: 1 }, 1],
    ['traffic was lost', { complete: false }, {}, 3],
    ['no statement was seen', { totals: { statements: 0 } }, {}, 3],
    ['the run was interrupted', {}, { circumstances: { doubts: ['Interrupted.'] } }, 3],
    ['the command failed', { complete: false }, { maxStatements: 1, circumstances: { commandFailure: 'Code 7.' } }, 4],
  ])('nothing is written when %s', (_, changes, settings, exitCode) => {
    const { verdict, newBaseline } = judged(changes, { update: true, ...settings });
    expect(verdict).toMatchObject({ exitCode, baseline: { state: 'not-updated' } });
    expect(newBaseline).toBeUndefined();
  });

  test('a partial run calls nothing fixed', () => {
    const baseline = accepting({ findings: [finding('a')], scopes: [scope('list', { rows: 5 })] });
    const verdict = verdictOf({ complete: false, scopes: [scope('list', { rows: 1 })] }, { baseline });
    expect(verdict).toMatchObject({ fixed: [], limits: [] });
  });
});

test('a report that reached a limit gives that as the reason for no verdict', () => {
  const message = 'Only the first 10000 routes are reported.';
  const verdict = verdictOf({ complete: false, notices: [{ kind: 'limit-reached', message }] });
  expect(verdict).toMatchObject({ exitCode: 3, problems: [message], warnings: [] });
});
