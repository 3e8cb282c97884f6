// A project's life with the gate in its CI. Every run has a schema with a new name.
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pgsleuth, run, scratch, succeed } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

const ROOT = join(import.meta.dirname, '../..');
const BASELINE = 'pgsleuth.baseline.json';

const DB = `import pg from 'pg';
export const schema = 't_' + Math.random().toString(36).slice(2);
export const client = new pg.Client(process.env.DATABASE_URL);
await client.connect();
export async function query(text, ...values) {
  return (await client.query(text.replaceAll('@', schema + '.'), values)).rows;
}`;

/** With hooks a test is plain, and without them it opens a scope. Its name is a literal, as a computed one is a parameter. */
const testOf = (hooks, name) =>
  `if ((process.env.SHARD ?? '${name}') === '${name}')
  test('${name}', () => ${hooks ? `app.${name}()` : `withScope('${name}', app.${name})`});`;

const suite = (hooks, names, rows) => `import { after, before, test } from 'node:test';
import { withScope } from ${JSON.stringify(join(ROOT, 'dist/client/index.js'))};
import { client, query, schema } from './db.js';
import * as app from './app.js';
before(async () => {
  await query(\`CREATE SCHEMA \${schema};
    CREATE TABLE @authors (id int PRIMARY KEY, name text); CREATE TABLE @presses (id int PRIMARY KEY, name text);
    CREATE TABLE @books (id int PRIMARY KEY, author_id int REFERENCES @authors, press_id int REFERENCES @presses);
    INSERT INTO @authors SELECT n + 1000 FROM generate_series(1, ${rows}) n;
    INSERT INTO @presses SELECT n + 2000 FROM generate_series(1, ${rows}) n;
    INSERT INTO @books SELECT n, n + 1000, n + 2000 FROM generate_series(1, ${rows}) n\`);
});
after(() => client.end());
${names.map((name) => testOf(hooks, name)).join('\n')}`;

const loop = (name, table, tail = '') => `export async function ${name}() {
  const books = await query('SELECT * FROM @books ${tail}');
  for (const book of books) await query('SELECT * FROM @${table} WHERE id = $1', book.${table === 'authors' ? 'author' : 'press'}_id);
}`;
const joined = (name) =>
  `export const ${name} = () => query('SELECT * FROM @books b JOIN @authors a ON a.id = b.author_id');`;

async function project(hooks) {
  const cwd = scratch();
  const DATABASE_URL = await createDatabase();
  const write = (file, text) => writeFileSync(join(cwd, file), text);
  const read = (file) => readFileSync(join(cwd, file), 'utf8');
  const identity = ['-c', 'user.name=ci', '-c', 'user.email=ci@example.com', '-c', 'commit.gpgsign=false'];
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(join(ROOT, 'node_modules/pg'), join(cwd, 'node_modules/pg'));
  write('package.json', '{ "type": "module" }');
  write('db.js', DB);
  await succeed('git', ['init', '-q', '-b', 'main'], { cwd });
  return {
    cwd,
    write,
    read,
    git: (...args) => run('git', [...identity, ...args], { cwd }),
    /** The app is these functions, each with a test of its name. */
    code(functions, rows = 5) {
      write('app.js', ["import { query } from './db.js';", ...functions].join('\n'));
      const names = functions.flatMap((text) => /export (?:async function|const) (\w+)/.exec(text)?.[1] ?? []);
      write('app.test.js', suite(hooks, names, rows));
    },
    /** Gives the summary on one line. */
    async check(code, flags = [], env = {}) {
      const args = ['check', hooks ? '--hooks' : '--no-hooks', ...flags, '--', process.execPath, 'app.test.js'];
      const result = await pgsleuth(args, { cwd, env: { DATABASE_URL, ...env } });
      expect(result.code, result.stdout + result.stderr).toBe(code);
      return result.stderr.replace(/\s+/g, ' ');
    },
  };
}

const UPDATE = ['--update-baseline'];

test.for([
  ['with hooks', true],
  ['without hooks', false],
])("a project's history, %s", { timeout: 600_000 }, async ([, hooks]) => {
  const { cwd, write, read, git, code, check } = await project(hooks);
  const [shelf, imprints] = [loop('shelf', 'authors'), loop('imprints', 'presses')];

  // Adopt.
  code([shelf, imprints]);
  expect(await check(1)).toContain('run once with --update-baseline');
  expect(await check(0, UPDATE)).toMatch(/Accepted into the baseline.*books\.author_id -> authors\.id, in .*shelf/);
  const adopted = read(BASELINE);
  rmSync(join(cwd, BASELINE));
  await check(0, UPDATE);
  expect(read(BASELINE)).toBe(adopted);

  // A fixture gains a row, and other code gets a second loop over a known association.
  code([shelf, imprints, loop('feed', 'authors', 'ORDER BY id DESC')], 6);
  const second = await check(1);
  expect(second).toMatch(hooks ? /in a new place.*where app\.js:12 test .*feed/ : /in a new place.*DESC/s);
  expect(second).toContain('Failed 1 new finding, 1 finding in the baseline');

  // That is cured, and the known loops grow.
  code([shelf, imprints, joined('feed')], 60);
  expect(await check(1)).toContain('grew from 5 to 60 statements');

  // A known loop is moved to another file, renamed and reformatted.
  const moved = loop('listAll', 'authors').replaceAll('SELECT *', 'select  *').replace('books) ', 'books)\n    ');
  write('books.js', `import { query } from './db.js';\n\n${moved}`);
  const refactored = ["import { listAll } from './books.js';", 'export const shelf = () => listAll();', imprints];
  code(refactored, 6);
  expect(await check(0)).toMatch(/Passed 2 findings in the baseline $/);

  // One shard runs.
  code([shelf, imprints]);
  const shard = { SHARD: 'shelf' };
  expect(await check(0, UPDATE, shard)).toMatch(/Not run, and kept in the baseline.*presses\.id.*1 not run/);
  expect(read(BASELINE)).toBe(adopted);
  expect(await check(0, [...UPDATE, '--prune-baseline'], shard)).toMatch(/Dropped from .*presses\.id.*\(not run/);
  expect(read(BASELINE)).not.toContain('presses');
  write(BASELINE, adopted);

  // One branch cures a loop and accepts a new one. Another accepts its own.
  const commit = async (branch) => {
    await git('checkout', '-qb', branch);
    await git('add', BASELINE);
    await git('commit', '-qm', branch);
    await git('checkout', '-q', 'base');
  };
  await commit('base');
  const [feed, colophon] = [loop('feed', 'authors', 'ORDER BY id DESC'), loop('colophon', 'presses', 'ORDER BY id')];
  code([joined('shelf'), imprints]);
  expect(await check(0)).toMatch(/Fixed since the baseline.*books\.author_id -> authors\.id/);
  code([joined('shelf'), imprints, feed]);
  expect(await check(0, UPDATE)).toMatch(/Accepted into .*feed.*Dropped from .*shelf \(fixed/);
  await commit('one');
  code([shelf, imprints, colophon]);
  await check(0, UPDATE);
  await commit('two');
  expect((await git('merge', '-q', 'one')).code).toBe(0);
  expect(await git('merge', '-qm', 'Merge', 'two')).toMatchObject({ code: 0 });
  code([joined('shelf'), imprints, feed, colophon]);
  expect(await check(0)).toMatch(/Passed 2 findings in the baseline $/);

  // Two branches that change one entry are refused.
  const merged = read(BASELINE);
  for (const largest of [50, 70]) {
    write(BASELINE, merged.replace('"largest": 5', `"largest": ${largest}`));
    await commit(`to-${largest}`);
  }
  await git('merge', '-q', 'to-50');
  expect((await git('merge', '-qm', 'Merge', 'to-70')).code).toBe(1);
  expect(await check(2)).toMatch(/baseline\.json:\d+:1: This is a merge conflict\. Keep one side/);
});

test('with hooks, a team can budget every test from the baseline, and ignore a source path', async () => {
  const { write, code, check } = await project(true);
  const ignore = [
    { source: './app.js', reason: 'Legacy' },
    { source: 'old/', reason: 'Gone' },
  ];
  write('pgsleuth.config.json', JSON.stringify({ baseline: { budgets: true }, ignore }));
  const counts = (times) =>
    `export async function counts() {${"await query('SELECT count(*) FROM @books');".repeat(times)}}`;
  code([loop('shelf', 'authors'), counts(1)]);
  const adopted = await check(0, UPDATE);
  expect(adopted).toMatch(/Nothing in this run matches ignore\[1\] \("Gone"\).* 1 ignored/);
  expect(adopted).not.toContain('Legacy');
  code([loop('shelf', 'authors'), counts(2)], 6);
  expect(await check(1)).toMatch(/counts statements 1 2 \+1 .* 1 limit exceeded/);
}, 120_000);
