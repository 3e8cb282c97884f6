import { describe, expect, test } from 'vitest';
import { author, books } from '../support/library.js';
import { query, range } from '../support/simulation.js';
import { from, inTest, LOOP, request, titles, within } from './hooked.js';

const lookups = (frames, ids = range(10), more = () => ({})) => ids.map((id) => from(frames, author(id), more(id)));
const [ONCE, EACH] = ['tests/test_a.py:5 test_a', 'tests/test_a.py:5 test_a loop'];

describe('in a test', () => {
  test("a service's loop is the app's, and the test's own is not", () => {
    expect(titles(inTest(1, lookups(['app.py:7 find loop', ONCE])))).toEqual(['high authors.id 10']);
    expect(titles(inTest(1, lookups(['app.py:7 find', EACH])))).toEqual(['test high authors.id 10']);
    expect(titles(inTest(1, lookups([EACH])))).toEqual(['test high authors.id 10']);
  });

  test("a library's loop under the app's code is the app's", () => {
    expect(titles(inTest(1, lookups(['app.py:7 find', ONCE])))).toEqual(['high authors.id 10']);
  });

  test("where both loop, the hook's numbers for calls tell them apart", () => {
    const both = (perCall) =>
      lookups(['app.py:7 find loop', EACH], range(12), (id) => ({ call: Math.ceil(id / perCall) }));
    expect(titles(inTest(1, both(1)))).toEqual(['test high authors.id 12']);
    expect(titles(inTest(1, both(2)))).toEqual(['medium authors.id 12']);
    expect(titles(inTest(1, both(4)))).toEqual(['high authors.id 12']);
  });

  test('without those numbers, each result of a parent in the same function marks a call', () => {
    const calls = (size) =>
      range(4).flatMap((at) => [
        from(['app.py:6 find', EACH], books(range(size, 10 * at))),
        ...lookups(['app.py:7 find loop', EACH], range(size, 10 * at)),
      ]);
    expect(titles(inTest(1, calls(1))).filter((it) => !it.startsWith('test'))).toEqual([]);
    expect(titles(inTest(1, calls(3)))).toContain(`high ${LOOP} 12`);
  });

  test.each(['setup', 'migration'])('a loop in the %s phase is shown apart', (phase) => {
    expect(titles(inTest(1, lookups(['app.py:7 find loop']), { phase }))).toEqual([`${phase} high authors.id 10`]);
  });
});

describe('a loop that also changes the schema', () => {
  const rounds = (changeOf) =>
    range(12).flatMap((at) => [
      from(['migrate.go:30 Migrate loop'], query(changeOf(at))),
      from(['migrate.go:40 Migrate loop'], { ...query('INSERT INTO authors (id) VALUES ($1)', [at]), rowCount: 1 }),
    ]);
  const migrations = rounds((at) => `CREATE TABLE step_${at} (id int)`);

  test("is a migration runner of the app's own", () =>
    expect(titles(within({}, migrations))).toEqual(['migration high authors 12']));

  test.each([
    ['in a request', request(1, migrations)],
    [
      'where each round makes the same scratch table',
      within(
        {},
        rounds(() => 'CREATE TEMP TABLE work (id int)'),
      ),
    ],
  ])("is the app's %s", (_, statements) => expect(titles(statements)).toEqual(['high authors 12']));
});

describe('where no unit is known', () => {
  const HANDLER = ['app.py:7 handle callback', 'app.py:30 main'];

  test("a package's separate calls are no loop", () => {
    expect(titles(within({}, lookups(HANDLER)))).toEqual([]);
  });

  test('they are never high, even if one query of the app gave their keys', () => {
    const statements = [from(['app.py:20 main'], books(range(10))), ...lookups(HANDLER)];
    expect(titles(within({}, statements))).toEqual([`medium ${LOOP} 10`]);
  });

  test('a loop within one call is high', () => {
    const statements = [from(['app.py:6 handle callback'], books(range(10))), ...lookups(['app.py:7 handle callback'])];
    expect(titles(within({}, statements))).toEqual([`high ${LOOP} 10`]);
    expect(titles(within({}, lookups(['app.py:7 handle loop callback'])))).toEqual(['high authors.id 10']);
  });

  test("the app's own loop through a proxy is high", () => {
    const frames = ['app.py:7 find callback', 'app.py:30 main loop'];
    expect(titles(within({}, lookups(frames)))).toEqual(['high authors.id 10']);
  });
});

test("a loop wholly in an installed package is the library's, unless the app's code called it", () => {
  const inside = 'node_modules/cms/list.js:7 list loop package';
  expect(titles(request(1, lookups([inside])))).toEqual(['library high authors.id 10']);
  expect(titles(request(1, lookups([inside, 'app.js:3 page'])))).toEqual(['high authors.id 10']);
});
