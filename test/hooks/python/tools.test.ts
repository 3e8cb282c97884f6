// Tools that measure a program, or that start it with an environment of their own.
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratch } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { hooked, install, python } from './support.js';

beforeAll(install);

const pytest = ['-m', 'pytest', '-q', '-p', 'no:cacheprovider'];

function expectHooked(run) {
  expect(run.stdout, run.stderr).toContain('1 passed');
  run.expectOwnLines(['read']);
  expect(run.saying('at:read')).toMatchObject(Array(2).fill({ test: 'test_books.py::test_read', origin: 'app' }));
  expect(run.notes).toEqual([]);
}

// With a module's name, coverage.py imports its package, and so the drivers, and then forgets them.
test.each(['--cov', '--cov=shop.books'])('pytest %s counts only the app, and keeps the hook', async (flag) => {
  const run = await hooked('measured', [...pytest, flag], { env: { COVERAGE_FILE: join(scratch(), 'data') } });
  expectHooked(run);
  expect(run.stdout).toMatch(/^TOTAL .* 100%$/m);
  expect(run.stdout).not.toMatch(/pgsleuth_hook|sitecustomize/);
});

test('opentelemetry-instrument keeps the hook, and its own start-up', async () => {
  const interpreter = join(dirname(python), 'opentelemetry-instrument');
  const both = 'import sitecustomize, pytest; print(sitecustomize.__file__); pytest.main(["-p", "no:cacheprovider"])';
  const run = await hooked('measured', [python, '-c', both], { interpreter });
  expectHooked(run);
  expect(run.stdout).toContain('auto_instrumentation');
});

test('tox keeps the hook with no setting', async () => {
  expectHooked(await hooked('measured', ['-m', 'tox', '--workdir', scratch(), '-e', 'py', '--', python, ...pytest]));
});

test('every kind of child keeps the hook and sees its variables as they were, and one with no hook is seen', async () => {
  const url = await createDatabase();
  const run = await hooked('drivers', ['children.py'], { env: { APP_URL: url, DATABASE_URL: url } });
  const ways = ['subprocess', 'execl', 'execve', 'posix_spawn', 'system', 'spawn', 'forkserver'];
  expect(run.stdout, run.stderr).toBe(`${ways.map((way) => `${way} True\n`).join('')}unhooked\nfrom a shell\n`);
  expect(run.saying('at:child')).toHaveLength(ways.length);
  run.expectOwnLines(['child']);
  for (const label of ['unhooked', 'from a shell']) expect(run.saying(label)).toHaveLength(1);
});
