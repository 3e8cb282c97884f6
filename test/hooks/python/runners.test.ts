import { beforeAll, expect, test } from 'vitest';
import { hooked, install, recorded, unhooked } from './support.js';

beforeAll(install);

const distinct = (contexts) => [...new Set(contexts.map(({ origin, test }) => `${origin} ${test ?? '-'}`))].sort();
const failures = (text) => /^=====.*^Ran \d+ tests/ms.exec(text)[0];

test.each([[['--disable-socket']], [['-n', '2']]])('pytest %j', async (flags) => {
  const command = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider', ...flags];
  const run = await hooked('suites', command);
  expect(run.stdout).toContain('1 failed, 3 passed');
  expect(run.stdout).not.toContain('pgsleuth_hook');
  expect(run.notes).toEqual([]);

  const body = 'test_with_pytest.py::test_body';
  for (const label of ['"fixture', 'finalizer', 'late fixture'])
    expect(distinct(run.saying(label))).toEqual([`setup ${body}`]);
  expect(distinct(run.saying('collected'))).toEqual(['setup -']);
  expect(distinct(run.saying('body 2'))).toEqual([`app ${body}`]);
  expect(distinct(run.saying('setUp'))).toEqual(['setup test_with_pytest.py::Classic::test_method']);
  expect(distinct(run.saying('method'))).toEqual(['app test_with_pytest.py::Classic::test_method']);
});

test('unittest, whose failures read as they did', async () => {
  const command = ['-m', 'unittest', 'with_unittest'];
  const [plain, run] = await Promise.all([unhooked('suites', command), hooked('suites', command)]);
  expect(plain.stderr).toContain('LookupError: as planned');
  expect(failures(run.stderr)).toBe(failures(plain.stderr));

  expect(distinct(run.saying('setUpClass'))).toEqual(['setup -']);
  for (const label of ['"setUp"', 'tearDown', 'cleanup'])
    expect(distinct(run.saying(label))).toEqual(['setup with_unittest.Books.test_fails']);
  expect(distinct(run.saying('method'))).toEqual(['app with_unittest.Books.test_fails']);
  expect(distinct(run.saying('asyncSetUp'))).toEqual(['setup with_unittest.Awaited.test_raises']);
  expect(distinct(run.saying('coroutine'))).toEqual(['app with_unittest.Awaited.test_raises']);
});

test.each([
  ['pytest', ['-q', '-p', 'no:cacheprovider', 'half_known.py'], 'half_known.py::Expanded::test_reset'],
  ['unittest', ['half_known'], 'half_known.Expanded.test_reset'],
])('under %s, tests that other libraries run or expand', async (runner, flags, expanded) => {
  const run = await recorded('suites', ['-m', runner, ...flags]);
  const [body] = run.sent('testtools_body');
  expect([body.phase, body.test.name]).toEqual([undefined, expect.stringContaining('test_body')]);
  expect(run.endOf(body, 'test').failed).toBe(false);
  for (const label of ['testtools_setup', 'testtools_cleanup'])
    expect(run.sent(label)).toMatchObject([{ phase: 'setup', test: body.test }]);
  expect(run.sent('expanded')[0].test.name).toBe(expanded);
  if (runner === 'pytest') {
    const tries = run.sent('flaky_body', 2);
    expect(tries.map(({ phase }) => phase)).toEqual([undefined, undefined]);
    expect(tries.map((each) => run.endOf(each, 'test').failed)).toEqual([true, false]);
  }
});

test('Alembic', async () => {
  const run = await hooked('suites', ['-m', 'alembic', 'upgrade', 'head']);
  run.expectOwnLines(['revision']);
  expect(distinct([...run.saying('at:revision'), ...run.saying('INSERT INTO alembic_version')])).toEqual([
    'migration -',
  ]);
});
