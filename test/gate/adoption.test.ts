import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { pgsleuth, scratch } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

const SUITE = join(import.meta.dirname, 'shop-suite.js');
const BASELINE = 'pgsleuth.baseline.json';
const LEGACY = ['authors', 'reviews'];

// Each test runs the suite several times.
vi.setConfig({ testTimeout: 600_000 });

/** A team's checkout. Every run gets a new database, new ports and new data. */
function project() {
  const cwd = scratch();
  const read = (file) => readFileSync(join(cwd, file), 'utf8');
  async function judge(args, env = {}) {
    const result = await pgsleuth(args, { cwd, env: { PGSLEUTH_JSON: 'report.json', ...env } });
    return { ...result, report: JSON.parse(read('report.json')) };
  }
  const check = async (loops, flags = [], env = {}) =>
    judge(['check', ...flags, '--', process.execPath, SUITE, ...loops], {
      DATABASE_URL: await createDatabase(),
      ...env,
    });
  return { cwd, read, check, analyze: (...args) => judge(['analyze', ...args]) };
}

const failing = ({ report }) =>
  report.verdict.failures.map(({ id }) => report.findings.find((finding) => finding.id === id).table).sort();

test('a team with existing N+1s adopts the gate, and fails only on what gets worse', async () => {
  const { check, read } = project();

  const first = await check(LEGACY);
  expect(first.code, first.stderr).toBe(1);
  expect(failing(first)).toEqual(LEGACY);
  expect(first.stderr).toContain('--update-baseline');

  expect((await check(LEGACY, ['--update-baseline'])).code).toBe(0);
  const baseline = read(BASELINE);
  expect((await check(LEGACY)).code).toBe(0);

  const worse = await check([...LEGACY, 'publishers']);
  expect(worse.code).toBe(1);
  expect(failing(worse)).toEqual(['publishers']);
  expect(worse.stderr).toContain('books.publisher_id -> publishers.id');
  expect(worse.stderr).toMatch(/lists books with their publishers +statements +1 +9 +\+8/);
  expect(worse.stderr).not.toMatch(/-> (?:authors|reviews)|their (?:authors|reviews)/);

  const mended = await check(['reviews']);
  expect(mended.code, mended.stderr).toBe(0);
  expect(mended.stderr).toMatch(/Fixed since the baseline\n.*books\.author_id -> authors\.id/);
  expect(mended.stderr).toContain('their authors: statements 9 → 1, rows 16 → 8');
  expect(read(BASELINE)).toBe(baseline);
});

test('twenty runs of an unchanged suite give one verdict and one baseline', async () => {
  async function tenRuns() {
    const outcomes = [];
    for (let run = 0; run < 10; run++) {
      const { check, read } = project();
      const { code, report } = await check(LEGACY, ['--update-baseline']);
      outcomes.push({ code, known: report.verdict.known.toSorted(), baseline: read(BASELINE) });
    }
    return outcomes;
  }
  const outcomes = (await Promise.all([tenRuns(), tenRuns()])).flat();
  expect(outcomes).toEqual(Array(20).fill(outcomes[0]));
  expect(outcomes[0].code).toBe(0);
  const { entries } = JSON.parse(outcomes[0].baseline);
  expect(entries.flatMap(({ table }) => table ?? []).sort()).toEqual(LEGACY);
  expect(entries.flatMap(({ statements }) => statements ?? []).sort()).toEqual([1, 1, 9, 9]);
});

test('the config sets budgets and ignores findings, and no file holds a value or a password', async () => {
  const { cwd, check, read } = project();
  const config = {
    budgets: { scopes: { 'lists *': { statements: 50, rows: 20 }, '* their reviews': { rows: 10 } } },
    ignore: [{ table: 'auth*', reason: 'Cached in production' }],
  };
  writeFileSync(join(cwd, 'pgsleuth.config.json'), JSON.stringify(config));
  writeFileSync(join(cwd, 'summary'), 'An earlier step\n');
  const files = ['markdown', 'junit', 'html', 'log', 'record'].flatMap((name) => [`--${name}`, name]);
  const { code, report, stderr } = await check(LEGACY, files, { GITHUB_STEP_SUMMARY: 'summary' });

  expect(code, stderr).toBe(1);
  expect(failing({ report })).toEqual(['reviews']);
  expect(report.ignored).toMatchObject([{ table: 'authors', reason: 'Cached in production' }]);
  expect(stderr).toMatch(/rows +10 +16 +\+6\n +set in pgsleuth.config.json: budgets.scopes\["\* their reviews"\].rows/);
  expect(read('summary')).toBe(`An earlier step\n\n${read('markdown')}`);
  expect(read('junit')).toContain('failures="2"');
  expect(read('html')).toContain('lists books with their reviews');
  for (const file of readdirSync(cwd)) expect(read(file), file).not.toMatch(/private-|secret/);
});

test("a loop in a test's set-up is named as such, and ignoring it does not excuse the same loop in a test", async () => {
  const { cwd, check } = project();
  const both = await check(['set-up', 'authors']);
  expect(both.report.findings).toMatchObject([{ table: 'authors', occurrences: 2, outsideScopes: 1 }]);
  expect(both.stderr).toContain('1 time outside any scope');

  const ignore = [{ outsideScopes: true, reason: 'Fixtures' }];
  writeFileSync(join(cwd, 'pgsleuth.config.json'), JSON.stringify({ ignore }));
  expect(await check(['set-up'])).toMatchObject({ code: 0, report: { ignored: [{ reason: 'Fixtures' }] } });
  const { code, report } = await check(['set-up', 'authors']);
  expect(code).toBe(1);
  expect(report.findings).toMatchObject([{ table: 'authors', occurrences: 1, outsideScopes: 0 }]);
});

test('the captures of shards give one verdict, and a cut one gives none', async () => {
  const { cwd, check, analyze, read } = project();
  const live = [await check(['authors'], ['--record', 'one']), await check(['reviews'], ['--record', 'two'])];

  const combined = await analyze('one', 'two');
  const summary = ({ report }) => report.findings.map(({ id, statements }) => `${id} ${statements}`);
  expect(combined.code, combined.stderr).toBe(1);
  expect(summary(combined).sort()).toEqual(live.flatMap(summary).sort());
  expect(combined.stdout).toContain('2 findings');

  expect((await analyze('one', 'two', '--update-baseline')).code).toBe(0);
  const baseline = read(BASELINE);
  expect((await analyze('two', 'one')).code).toBe(0);

  truncateSync(join(cwd, 'two'), Math.floor(statSync(join(cwd, 'two')).size / 2));
  const cut = await analyze('one', 'two', '--update-baseline');
  expect(cut).toMatchObject({ code: 3, report: { complete: false } });
  expect(cut.report.findings.map(({ table }) => table)).toContain('authors');
  expect(read(BASELINE)).toBe(baseline);
});
