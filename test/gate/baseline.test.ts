import { describe, expect, test } from 'vitest';
import { formatBaseline } from '../../src/gate/baseline/format.js';
import { accepting, finding, judged, route, scope, site } from './fixtures.js';

const verdictOf = (...args) => judged(...args).verdict;
const exceeded = (...args) => verdictOf(...args).limits.filter(({ excess }) => excess > 0);

/** A site that a hook gave. This file stands for code that is still there. */
const at = (name, line, changes) => site({ path: [{ file: import.meta.filename, line, function: name }], ...changes });

/** A run with one finding, whose sites' tests all ran. */
function running(...sites) {
  const tests = sites.flatMap(({ scopes }) => scopes).map((name) => ({ name, statements: 1, queries: 1 }));
  return { findings: [finding('a', { sites })], coverage: { tests } };
}

describe('places', () => {
  const known = at('verdictOf', 10, { largestRun: 5, scopes: ['lists'] });
  const baseline = accepting(running(known));
  const against = (...sites) => verdictOf(running(...sites), { baseline });

  test('a second loop in the same function fails, and is the one named, wherever it stands', () => {
    const second = at('verdictOf', 3, { largestRun: 5, scopes: ['lists'], spelling: 'other' });
    expect(against(known, second).failures).toEqual([{ id: 'a', failingSites: [second] }]);
    const both = accepting(running(known, second), { baseline });
    expect(both.findings.map(({ nth }) => nth)).toEqual([undefined, 2]);
    expect(verdictOf(running(second, known), { baseline: both }).exitCode).toBe(0);
  });

  test('a known loop may be fed by another query, and run in new tests', () => {
    const fedOtherwise = { ...known, parentSource: { file: 'x.js' }, spelling: 'other', scopes: ['new'] };
    expect(against(known, fedOtherwise)).toMatchObject({ exitCode: 0, known: ['a'] });
  });

  test('a loop that sometimes loses its callers is one loop', () => {
    const whole = { ...known, path: [...known.path, { file: 'caller.js', line: 1 }] };
    expect(verdictOf(running(whole, known), { baseline: accepting(running(whole)) }).exitCode).toBe(0);
  });

  test('a loop may be renamed along with its test', () => {
    const before = accepting(running(at('x'.repeat(9), 1, { scopes: ['old'] })));
    const verdict = verdictOf(running(at('renamed', 1, { scopes: ['new'] })), { baseline: before });
    expect(verdict).toMatchObject({ exitCode: 0, fixed: [], notRun: [] });
  });

  test('a loop in another shard does not excuse a new one', () => {
    expect(against(at('other', 1, { scopes: ['feeds'] }))).toMatchObject({ exitCode: 1, notRun: [{ id: 'a' }] });
  });

  test('curing one loop does not excuse another in other tests', () => {
    const run = running(at('other', 1, { scopes: ['feeds'], spelling: 'other' }));
    run.coverage.tests.push({ name: 'lists' });
    expect(verdictOf(run, { baseline })).toMatchObject({ exitCode: 1, fixed: [{ id: 'a' }] });
  });

  test('one of two copies may change its SQL', () => {
    const copies = accepting(running(site({ scopes: ['one', 'two'] })));
    const run = running(site({ scopes: ['one'] }), site({ scopes: ['two'], spelling: 'other' }));
    expect(verdictOf(run, { baseline: copies }).exitCode).toBe(0);
  });

  test('a new place that is only medium fails only where medium does', () => {
    const run = running(known, at('other', 1, { confidence: 'medium' }));
    expect(['high', 'medium'].map((failOn) => verdictOf(run, { baseline, failOn }).exitCode)).toEqual([0, 1]);
  });

  test('a run without hooks passes a baseline made with them, and says what it cannot tell', () => {
    const verdict = against(site({ largestRun: 5 }), site({ largestRun: 5, spelling: 'other' }));
    expect(verdict).toMatchObject({ exitCode: 0, fixed: [], warnings: [expect.stringContaining('Hooks were on')] });
    expect(against(site({ largestRun: 500 })).exitCode).toBe(1);
  });

  test.each([
    [5, 24, undefined, 0],
    [5, 25, undefined, 1],
    [40, 80, undefined, 0],
    [40, 81, undefined, 1],
    [5, 6, { factor: 1, by: 1 }, 1],
    [5, 500, { factor: 100, by: 1 }, 0],
  ])('a run of %i that becomes %i, with growth %j, gives exit %i', (was, now, growth, exitCode) => {
    const settings = { baseline: accepting(running(site({ largestRun: was }))), ...(growth && { growth }) };
    expect(verdictOf(running(site({ largestRun: now })), settings).exitCode).toBe(exitCode);
  });

  test('updates do not let a loop creep upwards', () => {
    const grown = accepting(running({ ...known, largestRun: 20 }), { baseline });
    expect(formatBaseline(grown)).toBe(formatBaseline(baseline));
  });

  test('sites that were left out give no verdict against a baseline, and cost nothing without one', () => {
    const run = { findings: [finding('a', { sites: [known], moreSites: true })] };
    expect(verdictOf(run, { baseline })).toMatchObject({
      exitCode: 3,
      problems: [expect.stringMatching(/20,000 sites/)],
    });
    expect(verdictOf(run).exitCode).toBe(1);
  });
});

describe('confidence', () => {
  test.each([
    ['medium', 'high'],
    ['high', 'medium'],
  ])('a finding that was %s and is %s stays known', (was, confidence) => {
    const baseline = accepting({ findings: [finding('a', { confidence: was })] });
    const verdict = verdictOf({ findings: [finding('a', { confidence })] }, { baseline });
    expect(verdict).toMatchObject({ exitCode: 0, known: ['a'], fixed: [] });
  });

  test('a loop whose parent shows only now stays known, but one with a second parent is new', () => {
    const orphan = finding('orphan', { title: 'authors.id', confidence: 'medium' });
    const against = (old) => verdictOf({ findings: [finding('a')] }, { baseline: accepting({ findings: [old] }) });
    expect(against(orphan)).toMatchObject({ exitCode: 0, fixed: [] });
    expect(against(finding('b'))).toMatchObject({ exitCode: 1, fixed: [{ id: 'b' }] });
  });
});

describe('what is gone', () => {
  const gone = (changes, run) => {
    const { fixed, notRun } = verdictOf(run, { baseline: accepting({ findings: [finding('a', changes)] }) });
    return [...fixed.map(() => 'fixed'), ...notRun.map(() => 'not run')].join();
  };

  test.each([
    ['its parent was read', {}, {}, 'fixed'],
    ['its parent was not read', {}, { coverage: { tables: ['authors'] } }, 'not run'],
    ['its route ran', { routes: ['/x'] }, { routes: [route('/x')] }, 'fixed'],
    ['its route did not', { routes: ['/x'] }, { routes: [route('/y')] }, 'not run'],
    ['its route ran, in another test', { routes: ['/x'], scopes: ['t'] }, { routes: [route('/x')] }, 'not run'],
    ['its scope ran', { scopes: ['t'] }, { scopes: [scope('t')] }, 'fixed'],
    ['its scope went around the proxy', { scopes: ['t'] }, { scopes: [scope('t', { statements: 0 })] }, 'not run'],
    ['its rule is off', {}, { rules: [{ rule: 'n-plus-one', state: 'off' }] }, 'not run'],
    ['it is ignored', {}, { ignored: [finding('a', { ignoredBy: [] })] }, ''],
  ])('when %s', (_, changes, run, state) => expect(gone(changes, run)).toBe(state));
});

describe('format 1', () => {
  const entry = { id: 'a', rule: 'n-plus-one', table: 'public.authors', title: 'shop.reviews.user_id -> authors.id' };
  const baseline = { version: 1, findings: [{ ...entry, routes: ['/x', '/y'], scopes: [] }], counts: [] };
  const routes = [route('/x'), route('/z')];
  const against = (...findings) => verdictOf({ findings, routes }, { baseline });

  test('judges by id, and fails on a new route only where a comment gave it', () => {
    const elsewhere = finding('a', { routes: ['/x', 'GET /z'], taggedRoutes: ['/x'], sites: [at('f', 1), at('g', 2)] });
    expect(against(elsewhere)).toMatchObject({ exitCode: 0, known: ['a'] });
    expect(against(finding('a', { routes: ['/x', '/z'] })).failures).toEqual([{ id: 'a', newRoutes: ['/z'] }]);
  });

  test('a corrected parent is the same finding, and an update is suggested', () => {
    const verdict = against(finding('b', { routes: ['/x'], sites: [at('f', 1), at('g', 2)] }));
    expect(verdict).toMatchObject({ exitCode: 0, known: ['b'], fixed: [] });
    expect(verdict.warnings[0]).toMatch(/^books\.b_id -> authors\.id is taken for shop\.reviews.* --update-baseline/);
  });

  test('it excuses one finding, of the same lookup, and only while its own is gone', () => {
    expect(against(finding('b'), finding('c')).failures).toHaveLength(1);
    expect(against(finding('a'), finding('b')).failures).toEqual([{ id: 'b' }]);
    expect(against(finding('b', { title: 'books.b_id -> authors.code' })).failures).toEqual([{ id: 'b' }]);
  });

  test('an update in one shard keeps the entry for the routes of the others', () => {
    const updated = accepting({ findings: [finding('a', { routes: ['/x'] })], routes }, { baseline });
    const other = { findings: [finding('a', { routes: ['/y'], sites: [site({ route: '/y', spelling: 'other' })] })] };
    expect(verdictOf(other, { baseline: updated }).exitCode).toBe(0);
  });
});

describe('counts', () => {
  const list = (statements, queries, rows, overlapped) => ({
    scopes: [scope('list', { statements, rows }, overlapped)],
    coverage: { scopes: [{ name: 'list', statements, queries }] },
  });
  const baseline = accepting(list(11, 2, 20));

  test.each([
    ['one more row', list(12, 2, 22), []],
    ['one more query', list(12, 3, 20), [{ measure: 'statements', limit: 11, excess: 1 }]],
    ['a loop swapped for a huge join', list(1, 1, 400), [{ measure: 'rows', limit: 40, excess: 360 }]],
    ['a loop swapped for more kinds of query', list(3, 3, 20), []],
    ['far more repeats', list(31, 2, 20), [{ measure: 'statements', limit: 30, excess: 1 }]],
  ])('a scope with %s', (_, run, limits) => expect(exceeded(run, { baseline })).toMatchObject(limits));

  test('an overlapped scope is warned of, is not compared, and keeps its entry', () => {
    const run = list(99, 9, 99, true);
    expect(verdictOf(run, { baseline })).toMatchObject({ exitCode: 0, warnings: [expect.any(String)] });
    expect(formatBaseline(accepting(run, { baseline, prune: true }))).toBe(formatBaseline(baseline));
  });

  test('tests and routes are recorded and held only by choice, and exactly unless they have a loop', () => {
    const run = (statements, findings = []) => ({
      findings,
      scopes: [{ ...scope('t'), automatic: true }],
      coverage: { tests: [{ name: 't', statements, queries: 2 }], routes: [{ name: 'GET /', statements, queries: 2 }] },
    });
    expect(accepting(run(3)).counts).toEqual([]);
    const loop = finding('a', { scopes: ['t'], routes: ['GET /'] });
    const chosen = { budgetsFromBaseline: true, baseline: accepting(run(3, [loop]), { budgetsFromBaseline: true }) };
    expect(exceeded(run(4), chosen).map(({ of, name }) => `${of} ${name}`)).toEqual(['scope t', 'route GET /']);
    expect(exceeded(run(4, [loop]), chosen)).toEqual([]);
    expect(exceeded(run(4), { baseline: chosen.baseline })).toEqual([]);
  });
});
