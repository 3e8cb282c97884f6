import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { run, scratch } from '../../support/cli.js';
import { builtHooks, hookVariables } from '../support.js';
import { install, python } from './support.js';

beforeAll(install);

/** Runs `main.py` of a new project with the hook and no proxy. `library/` is on PYTHONPATH. */
async function start(files, args = ['main.py']) {
  const cwd = scratch();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const path = join(cwd, 'notes');
  const env = { ...hookVariables(builtHooks, { PYTHONPATH: join(cwd, 'library') }), PGSLEUTH_HOOK_NOTES: path };
  const result = await run(python, args, { cwd, env });
  const lines = existsSync(path) ? readFileSync(path, 'utf8').trim().split('\n') : [];
  return { ...result, notes: lines.map((line) => JSON.parse(line)) };
}

test('a program with no database loads next to nothing, and its path is as it was', async () => {
  const main = 'import sys\nprint(*sorted(sys.modules))\nprint(sys.path[2:])';
  const [plain, hooked] = await Promise.all([run(python, ['-c', main]), start({ 'main.py': main })]);
  const [before, after] = [plain, hooked].map(({ stdout }) => stdout.split('\n')[0].split(' '));
  const added = after.filter(
    (name) => !before.includes(name) && !['__future__', 'sitecustomize', 'types', '_types'].includes(name),
  );
  expect(added).toEqual(['_json']);
  expect(hooked.stdout).not.toContain(builtHooks);
});

test("the app's own sitecustomize runs once, and is the one that it imports", async () => {
  const { stdout, stderr } = await start({
    'library/sitecustomize.py': 'import psycopg2\nprint("theirs")\nWHOSE = "app"',
    'main.py': `import sitecustomize, psycopg2
print(sitecustomize.WHOSE, hasattr(psycopg2.extensions.cursor.execute, "__wrapped__"))`,
  });
  expect(stdout + stderr).toBe('theirs\napp True\n');
});

test("a fault in the app's sitecustomize is still reported", async () => {
  const { stdout, stderr } = await start({ 'library/sitecustomize.py': 'import missing', 'main.py': 'print("ran")' });
  expect(stdout).toBe('ran\n');
  expect(stderr).toContain("No module named 'missing'");
});

test.each([
  ['psycopg', '9.0', 'psycopg 9.0 is not known'],
  ['asyncpg', '0.99', "the hook's part for asyncpg failed with AttributeError"],
])('it steps aside from %s %s', async (name, version, detail) => {
  const { stdout, stderr, notes } = await start({
    [`library/${name}.py`]: `__version__ = "${version}"`,
    'main.py': `import ${name} as driver\nprint(type(driver.__loader__).__name__, driver.__spec__.loader is driver.__loader__)`,
  });
  expect(stdout + stderr).toBe('SourceFileLoader True\n');
  expect(notes).toEqual([{ runtime: 'python', kind: 'stepped-aside', detail }]);
});

test('it steps aside from a library whose version only its metadata tells, and leaves it as it is', async () => {
  const { stdout, notes } = await start({
    'library/rq/__init__.py': '',
    'library/rq/job.py': 'class Job:\n    def perform(self): pass',
    'library/rq-99.1.dist-info/METADATA': '',
    'main.py': 'from rq.job import Job\nprint(hasattr(Job.perform, "__wrapped__"))',
  });
  expect(stdout).toBe('False\n');
  expect(notes).toEqual([{ runtime: 'python', kind: 'stepped-aside', detail: 'rq 99.1 is not known' }]);
});

test('it steps aside from a driver that it does not know', async () => {
  const { notes } = await start({ 'library/pgdb.py': '', 'main.py': 'import pgdb' });
  expect(notes).toEqual([{ runtime: 'python', kind: 'stepped-aside', detail: 'the driver pgdb is not known' }]);
});

test.each([
  ['the app', 'import sqlite3\nsqlite3.connect(":memory:")\nsqlite3.connect(":memory:")'],
  ['SQLAlchemy', 'import sqlalchemy\nsqlalchemy.create_engine("sqlite://").connect()'],
])('SQLite is noted once when %s opens it', async (_, main) => {
  const { notes } = await start({ 'main.py': main });
  expect(notes).toEqual([{ runtime: 'python', kind: 'other-database', detail: 'SQLite' }]);
});

test("coverage.py's own SQLite is not the app's", async () => {
  const result = await start({ 'main.py': 'print("ran")' }, ['-m', 'coverage', 'run', 'main.py']);
  expect(result).toMatchObject({ code: 0, stdout: 'ran\n', stderr: '', notes: [] });
});
