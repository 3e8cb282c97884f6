import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pgsleuth, scratch } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { installOnce, tool } from './install.js';

const examples = join(import.meta.dirname, '../../examples');

/** Runs a recipe's two tests, which assert on their own scopes, and checks the baseline that they give. */
async function expectScopes(cwd, command, { joined, looped }) {
  const upstream = await createDatabase();
  // The recipes' loops are in the tests themselves.
  writeFileSync(join(cwd, 'pgsleuth.config.json'), JSON.stringify({ failOnOrigins: ['test'] }));
  const result = await pgsleuth(['check', '--upstream', upstream, '--update-baseline', '--', ...command], { cwd });
  expect(result.code, result.stdout + result.stderr).toBe(0);
  const { entries } = JSON.parse(readFileSync(join(cwd, 'pgsleuth.baseline.json'), 'utf8'));
  expect(entries.filter(({ id }) => id)).toMatchObject([
    { rule: 'n-plus-one', table: expect.stringMatching(/authors$/), largest: 5, scopes: [looped] },
  ]);
  expect(entries.filter(({ of }) => of).sort((a, b) => a.statements - b.statements)).toEqual([
    { of: 'scope', name: joined, statements: 1, queries: 1, rows: 5 },
    { of: 'scope', name: looped, statements: 6, queries: 2, rows: 10 },
  ]);
}

test('the pytest recipe gives each test a scope', async () => {
  const folder = join(examples, 'pytest');
  const python = join(folder, '.venv/bin/python');
  await installOnce(folder, ['requirements.txt'], '.venv', async () => {
    await tool(folder, 'python3', ['-m', 'venv', '--clear', '.venv']);
    await tool(folder, python, ['-m', 'pip', 'install', '--quiet', '--no-compile', '-r', 'requirements.txt']);
  });
  const cwd = scratch();
  for (const file of ['conftest.py', 'test_books.py']) cpSync(join(folder, file), join(cwd, file));
  await expectScopes(cwd, [python, '-m', 'pytest'], {
    joined: 'test_books.py::test_a_join_takes_one_statement',
    looped: 'test_books.py::test_a_loop_is_found',
  });
});

test('the JUnit recipe gives each test a scope', async () => {
  const cwd = scratch();
  for (const entry of ['pom.xml', 'src']) cpSync(join(examples, 'junit', entry), join(cwd, entry), { recursive: true });
  await expectScopes(cwd, ['mvn', '--batch-mode', '--quiet', 'test'], {
    joined: 'example.BooksTest.aJoinTakesOneStatement',
    looped: 'example.BooksTest.aLoopIsFound',
  });
});
