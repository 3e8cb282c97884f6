// The format-1 files in `release` were written by release 06ee5d0, from release-app.js and with that config. The format-2
// files were written by release 5866f11, from release/shop.js under its Node hook.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { showProgress } from '../../src/cli/progress.js';
import { bin, pgsleuth, run, scratch } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { SCHEMA } from './release-app.js';

const stored = (kind) => join(import.meta.dirname, 'release', `format-1.${kind}`);
const RELEASE = join(import.meta.dirname, 'release');
const APP = join(import.meta.dirname, 'release-app.js');

function checkout() {
  const cwd = scratch();
  for (const kind of ['config', 'baseline']) copyFileSync(stored(kind), join(cwd, `pgsleuth.${kind}.json`));
  const read = (file) => readFileSync(join(cwd, file), 'utf8');
  async function judge(args, env = {}, code = 0) {
    const result = await pgsleuth(args, { cwd, env: { PGSLEUTH_JSON: 'report.json', ...env } });
    expect(result.code, result.stdout + result.stderr).toBe(code);
    return JSON.parse(read('report.json'));
  }
  return { cwd, read, judge };
}

/** Each field's path and type. */
const fieldsOf = (value, path = '') =>
  typeof value === 'object' && value !== null
    ? Object.entries(value).flatMap(([key, it]) => fieldsOf(it, `${path}.${Array.isArray(value) ? '' : key}`))
    : [`${path} ${typeof value}`];

test('its capture, config and baseline give its verdict, in a report with all its fields', async () => {
  const { judge, read } = checkout();
  const old = JSON.parse(readFileSync(stored('report'), 'utf8'));
  const report = await judge(['analyze', stored('capture')]);
  expect(fieldsOf(report)).toEqual(expect.arrayContaining(fieldsOf(old)));
  const essence = ({ totals, scopes, routes, findings, verdict }) => ({
    ...{ totals, scopes, routes, limits: verdict.limits },
    findings: findings.map(({ id, statements, title }) => [id, statements, title]).sort(),
    known: verdict.known.toSorted(),
  });
  expect(essence(report)).toMatchObject(essence(old));
  expect(report.verdict.warnings).toEqual([expect.stringMatching(/is of format 1.*--update-baseline/)]);

  const { verdict } = await judge(['analyze', stored('capture'), '--update-baseline']);
  expect(verdict).toMatchObject({ accepted: [{ why: 'placed' }, { why: 'placed' }], dropped: [] });
  expect(JSON.parse(read('pgsleuth.baseline.json')).version).toBe(3);
});

test('the routes, tests and requests that hooks name are held to its budgets, and do not fail its baseline', async () => {
  const { judge } = checkout();
  const env = { DATABASE_URL: await createDatabase(SCHEMA), NODE_OPTIONS: '' };
  const { routes, scopes, verdict } = await judge(
    ['check', '--', 'env', 'NODE_OPTIONS=', 'node', APP, 'speak'],
    env,
    1,
  );
  expect(routes.map(({ route }) => route)).toEqual(['/reviews/:id', 'GET /books', 'GET /health']);
  expect(scopes.map(({ name }) => name)).toEqual(['lists books', 'lists reviews', 'test_health']);
  expect(verdict.known).toHaveLength(2);
  expect(
    verdict.limits.filter(({ of, excess }) => of !== 'run' && excess > 0).map(({ of, name }) => `${of} ${name}`),
  ).toEqual(['unit GET /health', 'route GET /health', 'scope test_health']);
});

test('a budget and an ignore entry with no method hold for the routes that hooks name', async () => {
  const { cwd, judge } = checkout();
  const config = {
    budgets: { routes: { '/health': { statements: 8 } } },
    ignore: [{ route: '/book*', reason: 'Small' }],
  };
  writeFileSync(join(cwd, 'pgsleuth.config.json'), JSON.stringify(config));
  const env = { DATABASE_URL: await createDatabase(SCHEMA), NODE_OPTIONS: '' };
  const { ignored, verdict } = await judge(['check', '--', 'env', 'NODE_OPTIONS=', 'node', APP, 'speak'], env, 1);
  expect(ignored).toMatchObject([{ routes: ['GET /books'], reason: 'Small' }]);
  expect(verdict.limits).toMatchObject([{ name: 'GET /health', excess: 1 }]);
});

test('a baseline of format 2 goes on matching its loops, in its capture and under the present hook', async () => {
  const { cwd, read } = checkout();
  const file = join(cwd, 'stored.json');
  copyFileSync(join(RELEASE, 'format-2.baseline'), file);
  const env = { DATABASE_URL: await createDatabase(SCHEMA), NODE_OPTIONS: '' };
  async function verdictOf(code, command, ...args) {
    const flags = ['--baseline', file, '--json', join(cwd, 'report.json')];
    const { stdout, stderr, ...result } = await pgsleuth([command, ...flags, ...args], { cwd: RELEASE, env });
    expect(result.code, stdout + stderr).toBe(code);
    return JSON.parse(read('report.json')).verdict;
  }
  const app = ['--', process.execPath, 'shop.js'];
  const holds = { fixed: [], notRun: [], warnings: [expect.stringContaining('is of format 2')] };
  expect(await verdictOf(0, 'analyze', 'format-2.capture')).toMatchObject(holds);
  expect(await verdictOf(0, 'check', ...app)).toMatchObject(holds);

  await verdictOf(0, 'check', '--update-baseline', ...app);
  expect(read('stored.json')).toMatch(/^{\n {2}"version": 3,/);
  expect(read('stored.json')).not.toContain('partial');
  const verdict = await verdictOf(1, 'check', ...app, 'one-more');
  expect(verdict).toMatchObject({ failingPlaces: [{ why: 'new-place' }], fixed: [], notRun: [], warnings: [] });
});

test('a gzipped capture is read from a file or a pipe, and one that is cut or damaged gives no pass', async () => {
  const { cwd } = checkout();
  const packed = gzipSync(readFileSync(stored('capture')));
  const analyze = (bytes) => {
    writeFileSync(join(cwd, 'run.gz'), bytes);
    return pgsleuth(['analyze', 'run.gz'], { cwd });
  };
  const passed = { code: 0, stdout: expect.stringContaining('23 statements') };
  expect(await analyze(packed)).toMatchObject(passed);
  const piped = ['-c', 'cat run.gz | "$0" "$1" analyze /dev/stdin', process.execPath, bin];
  expect(await run('sh', piped, { cwd })).toMatchObject(passed);
  expect(await analyze(packed.subarray(0, -100))).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/cut short/),
  });
  const damaged = Buffer.from(packed).fill(7, packed.length - 8, packed.length - 4);
  expect(await analyze(damaged)).toMatchObject({ code: 2, stderr: expect.stringContaining('run.gz is damaged') });
});

test('progress on a pipe gives the bytes so far, and no share of nothing', () => {
  const lines = [];
  const times = [0, 2000, 2000];
  showProgress({ write: (line) => lines.push(line) }, () => times.shift()).update(589_824, 0);
  expect(lines).toEqual(['Analysing: 589.8 kB so far\n']);
});
