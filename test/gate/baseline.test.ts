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
    expect(against(known, second).failures).toMatchObject([{ id: 'a', failingSites: [second] }]);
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

  test('a run with hooks passes a baseline made without them, and says what it cannot tell', () => {
    const baseline = accepting({ findings: [finding('a')], coverage: { hooked: 0 } });
    const verdict = verdictOf(running(known, at('other', 1)), { baseline });
    expect(verdict).toMatchObject({ exitCode: 0, fixed: [], warnings: [expect.stringContaining('without hooks')] });
    expect(verdictOf(running({ ...known, largestRun: 500 }), { baseline }).exitCode).toBe(1);
  });

  test('an entry with no path stands for its SQL on the routes that it lists', () => {
    const baseline = accepting(running(site({ routes: ['GET /a', 'GET /b'] })));
    const on = (...routes) =>
      verdictOf(running(...routes.map((it) => site({ route: it, routes: [it] }))), { baseline });
    expect([on('GET /a', 'GET /b').exitCode, on('GET /a', 'GET /b', 'GET /c').exitCode]).toEqual([0, 1]);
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
      problems: [expect.stringMatching(/20,000 call paths/)],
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
    const orphan = finding('orphan', { sites: [site({ parent: undefined, spelling: 'bbbbbb' })] });
    const run = { findings: [finding('a')], coverage: { tables: ['authors', 'books'] } };
    const against = (old) => verdictOf(run, { baseline: accepting({ findings: [old] }) });
    expect(against(orphan)).toMatchObject({ exitCode: 0, fixed: [] });
    expect(against(finding('b'))).toMatchObject({ exitCode: 1, fixed: [{ id: 'b' }] });
  });
});

describe('an entry whose units ran again', () => {
  const baseline = accepting({ findings: [finding('a')] });

  test.each([
    ['is fixed', {}, [1, 0]],
    ['is not run while its rule is off', { rules: [{ rule: 'n-plus-one', state: 'off' }] }, [0, 1]],
    ['is neither once it is ignored', { ignored: [finding('a', { ignoredBy: [] })] }, [0, 0]],
  ])('%s', (_, run, counts) => {
    const { fixed, notRun } = verdictOf(run, { baseline });
    expect([fixed.length, notRun.length]).toEqual(counts);
  });
});

describe('format 1', () => {
  const entry = { id: 'a', rule: 'n-plus-one', table: 'public.authors', title: 'shop.reviews.user_id -> authors.id' };
  const baseline = { olderFormat: 1, findings: [{ ...entry, routes: ['/x', '/y'], scopes: [] }], counts: [] };
  const routes = [route('/x'), route('/z')];
  const against = (...findings) => verdictOf({ findings, routes }, { baseline });

  test('judges by id, and fails on a new route only where a comment gave it', () => {
    const elsewhere = finding('a', { sites: [at('f', 1, { routes: ['/x', 'GET /z', 'job z'] }), at('g', 2)] });
    expect(against(elsewhere)).toMatchObject({ exitCode: 0, known: ['a'] });
    expect(against(finding('a', { routes: ['/x', '/z'] })).failures).toEqual([{ id: 'a', newRoutes: ['/z'] }]);
  });

  test('a corrected parent is the same finding, and an update is suggested', () => {
    const verdict = against(finding('b', { sites: [at('f', 1, { routes: ['/x'] }), at('g', 2)] }));
    expect(verdict).toMatchObject({ exitCode: 0, known: ['b'], fixed: [] });
    expect(verdict.warnings[0]).toMatch(/^books\.b_id -> authors\.id is taken for shop\.reviews.* --update-baseline/);
  });

  test('it excuses one finding, of the same table and routes, and only while its own is gone', () => {
    const [a, b, c] = ['a', 'b', 'c'].map((id) => finding(id, { routes: ['/x'] }));
    expect(against(b, c).failures).toHaveLength(1);
    expect(against(a, b).failures).toEqual([{ id: 'b' }]);
    expect(against({ ...b, table: 'presses' }).failures).toEqual([{ id: 'b' }]);
    expect(against(finding('b', { routes: ['/z'] })).failures).toEqual([{ id: 'b' }]);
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

describe('the rows of tests and routes', () => {
  const run = (statements, rows) => ({ coverage: { routes: [{ name: 'GET /', statements, queries: 2, rows }] } });
  const settings = { budgetsFromBaseline: true };
  const baseline = accepting(run(2, 11), settings);

  test('a join that trades a statement for far more rows fails, and is no gain even where growth is free', () => {
    expect(verdictOf(run(1, 6000), { ...settings, baseline })).toMatchObject({
      exitCode: 1,
      limits: [{ of: 'route', measure: 'rows', actual: 6000, limit: 30 }],
    });
    expect(verdictOf(run(1, 6000), { ...settings, baseline, growth: undefined }).limits).toEqual([]);
  });

  test('a fixture may gain rows', () => {
    expect(verdictOf(run(1, 14), { ...settings, baseline })).toMatchObject({ exitCode: 0, limits: [{ actual: 1 }] });
  });

  test('an entry with no rows shows no gain, and gets them at the next update', () => {
    const stored = { ...settings, baseline: accepting(run(2), settings) };
    expect(verdictOf(run(1, 6000), stored)).toMatchObject({ limits: [], warnings: [expect.stringContaining('rows')] });
    expect(accepting(run(2, 11), stored).counts).toMatchObject([{ rows: 11 }]);
  });
});

describe('a baseline that was made with hooks', () => {
  const hooked = running(at('f', 1, { scopes: ['lists'] }));
  const made = accepting(hooked);
  const seeding = { name: 'command loaddata', statements: 1, queries: 1 };

  describe.each([
    ['says so', made],
    ['shows it by its entries', { ...made, hooks: undefined }],
  ])('and %s', (_, baseline) => {
    test.each([
      ['no hook', { findings: [finding('a')], coverage: { hooked: 0, unhooked: 9 } }],
      ['a hook in a command alone', { coverage: { hooked: 1, unhooked: 9, routes: [seeding] } }],
      ['no hook where its loop ran', { findings: [finding('a')], coverage: { ...hooked.coverage, unhooked: 9 } }],
    ])('gives no verdict on a run with %s, and is left alone', (_, run) => {
      const problems = [expect.stringMatching(/was made with hooks, but .* --no-hooks/)];
      expect(verdictOf(run, { baseline })).toMatchObject({ exitCode: 3, problems, fixed: [] });
      expect(accepting(run, { baseline, prune: true })).toBeUndefined();
    });

    test('passes a hooked run beside a program with no hook', () => {
      expect(verdictOf({ ...hooked, coverage: { ...hooked.coverage, unhooked: 9 } }, { baseline }).exitCode).toBe(0);
    });
  });

  test('remembers them with no entry at all', () => {
    const baseline = accepting({ coverage: hooked.coverage });
    expect(formatBaseline(baseline)).toContain('"hooks": "units"');
    expect(verdictOf({ coverage: { hooked: 0 } }, { baseline }).exitCode).toBe(3);
  });
});

describe('stored names with parameters', () => {
  const run = (names, statements = () => 1) => ({
    findings: [finding('a', { sites: [at('f', 1, { scopes: names })] })],
    scopes: names.map((name) => ({ ...scope(name), automatic: true })),
    coverage: { tests: names.map((name, n) => ({ name, statements: statements(n), queries: 1, rows: 1 })) },
  });

  test.each([
    ['tests/test_a.py::test_x', '[1]', '[postgres://me:secret@db/x]'],
    ['my tests/test_a.py::test_x', '[a b]', '[[1]]'],
    ['shop.BookTest.lists', '[1]', '[2][1]'],
    ['lists(String)', ' [1] value', ' [2] other'],
  ])('%s still matches, and an update drops them', (name, ...parameters) => {
    const settings = { budgetsFromBaseline: true };
    const baseline = accepting(
      run(
        parameters.map((it) => name + it),
        (n) => n + 2,
      ),
      settings,
    );
    const now = run([name], () => 3);
    expect(verdictOf(now, { ...settings, baseline })).toMatchObject({ exitCode: 0, limits: [] });
    expect(verdictOf({ ...now, findings: [] }, { baseline }).fixed).toMatchObject([{ scopes: [name] }]);
    expect(formatBaseline(accepting(now, { ...settings, baseline }))).toBe(formatBaseline(accepting(now, settings)));
  });

  test("a suite's own scope keeps its brackets, and loses a credential even if it did not run", () => {
    const baseline = accepting({ scopes: [scope('reset[1]'), scope('reset[postgres://me:secret@db/x]')] });
    expect(accepting({}, { baseline }).counts.map(({ name }) => name)).toEqual([
      'reset[1]',
      'reset[postgres://me:***@db/x]',
    ]);
  });
});
