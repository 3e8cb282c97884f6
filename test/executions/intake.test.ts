import { expect, test } from 'vitest';
import { MAX_PREPARED } from '../../src/executions/limits.js';
import { query, range, Simulation } from '../support/simulation.js';

const lastOf = (statements) =>
  new Simulation().run(statements.map((sql) => query(sql))).collector.figures.recent.executions()[0];

// The simulated server reports no path, as those before version 18 do not.
test.each([
  ['BEGIN; SET search_path = b; COMMIT', '"b"'],
  ['BEGIN; SET search_path = b; ROLLBACK', '"a"'],
  ["BEGIN; SELECT set_config('search_path', 'b', false); RESET search_path; ROLLBACK", '"a"'],
  ['BEGIN; SET LOCAL search_path = b; COMMIT', '"a"'],
  ['BEGIN; SET search_path = b; SAVEPOINT s; SET search_path = c; ROLLBACK TO s; COMMIT', '"b"'],
  ['BEGIN; SET LOCAL search_path = b; SAVEPOINT s; SET LOCAL search_path = c; ROLLBACK TO s', '"b"'],
])('after %s, the search path is %s', (script, path) => {
  expect(lastOf(['SET search_path = a', ...script.split('; '), 'SELECT 1']).caller.searchPath).toBe(path);
});

test('a connection that has prepared too many statements still follows its newest', () => {
  const spent = range(MAX_PREPARED).map((n) => `PREPARE p${n} AS SELECT 1`);
  const { shape } = lastOf([...spent, 'PREPARE last AS SELECT * FROM books WHERE id = $1', 'EXECUTE last(7)']);
  expect(shape.text).toBe('SELECT * FROM books WHERE id = $1');
});
