// What the hook reads from frames and bytecode, which differ in each version of Python.
import { expect, test } from 'vitest';
import { recorded } from './support.js';

/** Numbers each distinct `call` in the order of its first use. */
function calls(statements) {
  const distinct = [...new Set(statements.map(({ call }) => call))];
  return statements.map(({ call }) => distinct.indexOf(call));
}

export function testCallPaths(interpreter: string) {
  test('loops, and the separate calls of a package that is not known', async () => {
    const run = await recorded('paths', ['program.py'], { interpreter });
    const labelled = run.statements.filter(({ sql }) => / (in|out)_/.test(sql));
    const inLoop = Object.fromEntries(labelled.map(({ sql, places }) => [sql, places.flat().includes('loop')]));
    expect(Object.keys(inLoop)).toHaveLength(19);
    expect(inLoop).toEqual(Object.fromEntries(labelled.map(({ sql }) => [sql, sql.includes(' in_')])));
    expect(labelled.map(({ places }) => places).filter((places) => places.flat().includes('callback'))).toEqual([]);

    for (const label of ['drained', 'polled']) expect(calls(run.sent(label, 6)), label).toEqual([0, 0, 1, 1, 2, 2]);
    for (const label of ['retried', 'applied']) expect(calls(run.sent(label, 6)), label).toEqual(Array(6).fill(0));
    expect(run.sent('applied', 6)[0].call).toBeDefined();
    expect(run.sent('no_fixture')[0].phase).toBeUndefined();
    expect(run.stdout).toContain('events call line line return\n');
    expect(run.stdout).toContain('lines 1\n');
  });

  test("a test's separate calls of the app, whose variables live no longer", async () => {
    const run = await recorded('paths', ['-m', 'unittest', 'test_calls'], { interpreter });
    for (const label of ['looped', 'gathered']) expect(calls(run.sent(label, 6)), label).toEqual([0, 0, 1, 1, 2, 2]);
    expect(run.sent('lifetime')[0].call).toBeDefined();
    for (const each of run.sent('in_subtest', 2)) expect(each.test.name).toBe('test_calls.Calls.test_subtests');
    expect(run.ends.map(({ failed }) => failed)).toEqual(Array(4).fill(false));
  });
}
