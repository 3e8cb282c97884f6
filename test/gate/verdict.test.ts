import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatBaseline } from '../../src/gate/baseline/baseline.js';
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

  test('the baseline matches by id alone', () => {
    const baseline = accepting({ findings: [finding('a')] });
    const changed = finding('a', { rule: 'redundant-fk-fetch', title: 'other', statements: 900 });
    expect(verdictOf({ findings: [changed] }, { baseline })).toMatchObject({ exitCode: 0, known: ['a'], fixed: [] });
  });

  test('a known finding fails on a new route, and not on fewer', () => {
    const baseline = accepting({ findings: [finding('a', { routes: ['/x', '/y'] })] });
    const on = (routes) => verdictOf({ findings: [finding('a', { routes })] }, { baseline });
    expect(on(['/y']).exitCode).toBe(0);
    expect(on(['/z', '/x'])).toMatchObject({ exitCode: 1, failures: [{ id: 'a', newRoutes: ['/z'] }] });
  });

  test('only what is gone or has become medium is fixed', () => {
    const off = finding('off', { rule: 'cartesian-join' });
    const baseline = accepting({ findings: [finding('gone'), finding('ignored'), finding('lesser'), off] });
    const now = {
      findings: [medium('lesser')],
      ignored: [finding('ignored')],
      rules: [{ rule: 'cartesian-join', state: 'off' }],
    };
    expect(verdictOf(now, { baseline }).fixed).toMatchObject([{ id: 'gone' }, { id: 'lesser', remains: 'medium' }]);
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

  test('a findings budget counts baselined and medium findings too', () => {
    const findings = [finding('a'), medium('b')];
    const settings = { baseline: accepting({ findings }), budgets: { run: { findings: { 'n-plus-one': 1 } } } };
    expect(exceeded({ findings }, settings)).toMatchObject([{ actual: 2, key: 'budgets.run.findings.n-plus-one' }]);
  });
});

describe('scopes in the baseline', () => {
  const figures = { statements: 11, roundTrips: 11, rows: 20, bytes: 900 };
  const baseline = accepting({ scopes: [scope('list', figures)] });

  test('swapping a loop for a huge join fails on rows', () => {
    const scopes = [scope('list', { statements: 1, roundTrips: 1, rows: 400 })];
    expect(exceeded({ scopes }, { baseline })).toMatchObject([
      { name: 'list', measure: 'rows', limit: 20, excess: 380, file: 'pgsleuth.baseline.json' },
    ]);
  });

  test('more bytes, a new scope and a missing scope pass', () => {
    expect(exceeded({ scopes: [scope('list', { ...figures, bytes: 999 })] }, { baseline })).toEqual([]);
    expect(exceeded({ scopes: [scope('other', { statements: 999 })] }, { baseline })).toEqual([]);
  });

  test('an overlapped scope is warned of, is not compared, and keeps its entry', () => {
    const scopes = [scope('list', { statements: 99 }, true), scope('new', figures, true)];
    expect(verdictOf({ scopes }, { baseline })).toMatchObject({ exitCode: 0, warnings: [expect.any(String)] });
    expect(accepting({ scopes }, { baseline })).toEqual(baseline);
  });
});

describe('writing the baseline', () => {
  test('order, times, counts and medium findings leave no trace', () => {
    const all = ['a', 'B', 'é', '10', '9'];
    const shuffled = fc.shuffledSubarray(all, { minLength: all.length });
    const text = (names, statements, mediums) =>
      formatBaseline(
        accepting({
          findings: [...names.map((id) => finding(id, { statements, routes: names })), ...mediums.map(medium)],
          scopes: names.map((name) => scope(name, { bytes: statements })),
        }),
      );
    fc.assert(
      fc.property(shuffled, fc.nat(), fc.subarray(['m', 'n']), (...run) => text(...run) === text(all, 1, [])),
      { seed: 4 },
    );
  });

  test('--fail-on medium records medium findings', () => {
    const baseline = accepting({ findings: [medium('m')] }, { failOn: 'medium' });
    expect(verdictOf({ findings: [medium('m')] }, { baseline, failOn: 'medium' }).known).toEqual(['m']);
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
