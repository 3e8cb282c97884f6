import { expect, test } from 'vitest';
import { JUNIT, perform } from './works.js';

test("beside Jupiter, TestNG's tests are tests and only its fixtures are set-up", async () => {
  const classes = ['-c', 'testng.MixedTests$Ng', '-c', 'testng.MixedTests$Jupiter'];
  const played = await perform('testng', [...JUNIT, ...classes]);
  const told = (label, count = 1) =>
    played.sent(label, count).map((statement) => {
      const { name, failed } = played.endOf(statement, 'test');
      return [name.replace('testng.MixedTests$', ''), failed, statement.phase];
    });
  expect(told('in_rows', 2)).toEqual(Array(2).fill(['Ng.takes', false, undefined]));
  expect(told('in_failing')).toEqual([['Ng.fails', true, undefined]]);
  expect(told('in_skipped')).toEqual([['Ng.skips', true, undefined]]);
  expect(told('in_jupiter')).toEqual([['Jupiter.passes', false, undefined]]);
  expect(told('in_fixture', 4)).toContainEqual(['Ng.fails', true, 'setup']);
  expect(played.sent('after_class').map((statement) => [statement.test, statement.phase])).toEqual([
    [undefined, 'setup'],
  ]);
  expect(played.notes).toEqual([]);
});
