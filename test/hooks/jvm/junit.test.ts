import { beforeAll, describe, expect, test } from 'vitest';
import { createDatabase, jdbcUrl } from '../../support/database.js';
import { check } from '../support.js';
import { buildPlain, java, LIBRARY, loopLines, plain, said, THE_LOOP } from './support.js';

let url: string;
beforeAll(async () => {
  await buildPlain();
  url = jdbcUrl(await createDatabase(LIBRARY));
});

describe('JUnit 6, under its console launcher', () => {
  const junit = (...args) => {
    const main = 'org.junit.platform.console.ConsoleLauncher';
    return check(java(main, ['execute', ...args], { url, jars: ['pgjdbc', 'junit'] }), { cwd: plain });
  };
  const testsOf = (log, label) => said(log, label).map(({ test, origin }) => `${origin} ${test ?? ''}`.trim());

  test('tests have names without values, and fixtures are set-up', async () => {
    const { log, report, stdout } = await junit('-c', 'plain.LibraryTest', '-c', 'plain.VintageTest');
    expect(stdout).toMatch(/ 6 tests successful.*\n.* 1 tests failed/);
    expect(testsOf(log, 'before_all')).toEqual(['setup']);
    expect(testsOf(log, 'after_all')).toEqual(['setup']);
    expect(testsOf(log, 'before_each')).toContain('setup plain.LibraryTest.countsBooks');
    expect(testsOf(log, 'after_each')).toContain('setup plain.LibraryTest$Inner.fails');
    expect(testsOf(log, 'in_thread')).toEqual(['app plain.LibraryTest.startsAThread']);
    expect(testsOf(log, 'in_parameterized')).toEqual(Array(2).fill('app plain.LibraryTest.takes'));
    expect(testsOf(log, 'in_dynamic')).toEqual(['app plain.LibraryTest.makes']);
    expect(testsOf(log, 'before_vintage')).toEqual(['setup plain.VintageTest.runs']);
    expect(testsOf(log, 'in_vintage')).toEqual(['app plain.VintageTest.runs']);
    expect(loopLines(report)).toEqual([THE_LOOP]);
    expect(report.findings[0]).toMatchObject({ origin: 'app', scopes: ['plain.LibraryTest.countsBooks'] });
    expect(report.notices).toEqual([]);
  });

  test('tests that run at once keep their own statements', async () => {
    const parallel = ['enabled=true', 'mode.default=concurrent', 'config.strategy=fixed', 'config.fixed.parallelism=4'];
    const config = parallel.map((setting) => `--config=junit.jupiter.execution.parallel.${setting}`);
    const { log, report } = await junit('-c', 'plain.LibraryTest', ...config);
    expect(testsOf(log, 'in_parameterized').sort()).toEqual(Array(2).fill('app plain.LibraryTest.takes'));
    expect(testsOf(log, 'in_nested')).toEqual(['app plain.LibraryTest$Inner.fails']);
    expect(report.findings.map(({ scopes }) => scopes)).toEqual([['plain.LibraryTest.countsBooks']]);
  });
});
