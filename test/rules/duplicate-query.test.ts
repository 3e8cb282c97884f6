import { expect, test } from 'vitest';
import { whereOf } from '../../src/places/labels.js';
import { from, inTest, request } from '../by-call-site/hooked.js';
import { query, range, Simulation } from '../support/simulation.js';

const SCHEMA = 'CREATE TABLE users (id int PRIMARY KEY, name text, active boolean); CREATE TABLE visits (id int)';
const reportOn = (statements) => new Simulation(SCHEMA).run(statements).report();
const rulesOn = (statements) => reportOn(statements).findings.map(({ rule }) => rule);

const user = (id, name = 'Ann') => query('SELECT id, name FROM users WHERE id = $1', [id], [{ id, name }]);
const twice = (...between) => [from([3], user(7)), ...between, from([9], user(7))];

test('each further line that asks is a place, which names the first', () => {
  const statements = [...twice(query('BEGIN'), query('COMMIT')), from([12], user(7))];
  const [finding, ...others] = reportOn(request(1, statements, { library: 'rails' })).findings;
  expect(others).toEqual([]);
  expect(finding).toMatchObject({
    rule: 'duplicate-query',
    confidence: 'medium',
    title: 'users.id',
    cost: { statements: 2 },
  });
  const lines = finding.sites.map(({ source, parentSource }) => `${source.line} after ${parentSource.line}`);
  expect(lines.sort()).toEqual(['12 after 3', '9 after 3']);
  expect(finding.cure.options[0].code).toContain('@user ||=');
});

test('two callers of one repository method are placed at the second caller', () => {
  const through = (line) => from(['repository.py:5 find', `app.py:${line} view`], user(7));
  expect(reportOn(request(1, [through(3), through(9)])).findings).toMatchObject([
    { source: { file: 'app.py', line: 9 }, parentSource: { file: 'app.py', line: 3 } },
  ]);
});

test('a write excuses only the read that follows it', () => {
  const statements = [...twice(query('UPDATE users SET name = name')), from([12], user(7))];
  expect(reportOn(request(1, statements)).findings).toMatchObject([
    { source: { line: 12 }, parentSource: { line: 9 } },
  ]);
});

test("in a test, it takes one call of the app's code", () => {
  const call = (line, testLine) => from([`app.py:${line} service`, `tests/test_app.py:${testLine} test`], user(7));
  expect(rulesOn(inTest(1, [call(3, 20), call(9, 20)]))).toEqual(['duplicate-query']);
  expect(rulesOn(inTest(1, [call(3, 20), call(9, 21)]))).toEqual([]);
});

const count = query('SELECT count(*) FROM users WHERE active = $1', [null], [{ count: 0 }]);
const locked = query('SELECT id FROM users WHERE id = $1 FOR UPDATE', [7], [{ id: 7 }]);

test.each([
  ['a write to any table', request(1, twice(query('INSERT INTO visits VALUES (1)')))],
  ['a rollback', request(1, twice(query('ROLLBACK')))],
  ['a setting', request(1, twice(query('SET ROLE tenant')))],
  ['an advisory lock', request(1, twice(query('SELECT pg_advisory_lock(1)')))],
  ['a row lock', request(1, twice(locked))],
  ['locking reads', request(1, [from([3], locked), from([9], locked)])],
  ['other values', request(1, [from([3], user(7)), from([9], user(8))])],
  ['another answer', request(1, [from([3], user(7)), from([9], user(7, 'Bea'))])],
  ['values that cannot be compared', request(1, [from([3], count), from([9], count)])],
  ['two requests', [...request(1, [from([3], user(7))]), ...request(2, [from([9], user(7))])]],
  ['traffic without a hook', [user(7), user(7)]],
  ['a fixture', request(1, twice(), { phase: 'setup' })],
])('is silent on %s', (_, statements) => expect(rulesOn(statements)).toEqual([]));

test('says nothing of what a loop repeats', () => {
  const statements = [from([3], user(7)), ...range(4).map(() => from([9], user(7)))];
  expect(rulesOn(request(1, statements))).toHaveLength(1);
  expect(rulesOn(request(1, statements))).not.toContain('duplicate-query');
});

test('its outer line is not called a loop', () =>
  expect(
    whereOf({ rule: 'duplicate-query', source: { file: 'dao.py', line: 5 }, loopSource: { file: 'app.py', line: 9 } }),
  ).toBe('dao.py:5, called from app.py:9'));
