import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { findCheckout, inCheckout } from '../../src/formats/checkout.js';
import { renderSarif } from '../../src/formats/sarif.js';
import { accepting, finding, judged, site } from '../gate/fixtures.js';
import { FIRST_LOOP_LINE, SCHEMA, writeProject } from '../server/big-run.js';
import { pgsleuth, scratch } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { runOf } from './sarif-run.js';

const placeOf = ({ physicalLocation: { artifactLocation, region } }) => [artifactLocation.uri, region?.startLine];

test('each result has its line and a fingerprint, and a run with no verdict says so', () => {
  const source = { file: 'src/books.js', line: 12 };
  const stack = [{ ...source, function: 'list' }, { file: 'src/app.js' }];
  const findings = [
    finding('new', { source, stack, parentSource: { ...source, line: 10 } }),
    finding('unsure', { confidence: 'medium', source: { file: 'C:\\my app\\a#1.js' } }),
    finding('seed', {
      origin: 'setup',
      source: { file: '/srv/seed [1]\ud800.js', line: 3 },
      title: '[a](b) {0}\u202e',
    }),
    finding('lineless'),
  ];
  const baseline = accepting({ findings: [] });
  const settings = { baseline, failOn: 'medium', origins: ['app', 'setup'] };
  const { results } = runOf(renderSarif(judged({ findings }, settings), scratch(), '1.0.0'));
  expect(
    results.map((it) => [
      it.partialFingerprints['pgsleuthFinding/v1'],
      it.level,
      it.baselineState,
      ...placeOf(it.locations[0]),
    ]),
  ).toEqual([
    ['new', 'error', 'new', 'src/books.js', 12],
    ['unsure', 'error', 'new', 'file:///C:/my%20app/a%231.js', undefined],
    ['seed', 'error', 'new', 'file:///srv/seed%20%5B1%5D%EF%BF%BD.js', 3],
    ['lineless', 'error', 'new', 'pgsleuth.baseline.json', 1],
  ]);
  expect(results[0].message.text).toMatch(/Cure: Load the authors.*Book\.findAll/s);
  expect(results[0].stacks[0].frames.map(({ location }) => placeOf(location))).toEqual([
    ['src/books.js', 12],
    ['src/app.js', undefined],
  ]);
  expect(results[0].relatedLocations.map(placeOf)).toEqual([['src/books.js', 10]]);
  expect(results[2].message.text).toContain('\\[a\\](b) {{0}}\ufffd');

  const { invocations } = runOf(renderSarif(judged({ complete: false }), scratch(), '1.0.0'));
  expect(invocations).toMatchObject([{ executionSuccessful: false, toolExecutionNotifications: [{ level: 'error' }] }]);
});

test('only a place that fails the run is a result, since code scanning opens an alert for each', () => {
  const harmless = [finding('old'), finding('unsure', { confidence: 'medium' }), finding('seed', { origin: 'setup' })];
  const ignored = [finding('ignored', { reason: 'Pages of ten rows' })];
  const baseline = accepting({ findings: [finding('old'), finding('grown')] });
  const resultsOf = (findings, settings) =>
    runOf(renderSarif(judged({ findings, ignored }, { baseline, ...settings }), scratch(), '1.0.0')).results.map(
      ({ partialFingerprints, baselineState }) => [partialFingerprints['pgsleuthFinding/v1'], baselineState],
    );
  const worse = [...harmless, finding('added'), finding('grown', { sites: [site({ largestRun: 400 })] })];
  expect(resultsOf(worse)).toEqual([
    ['added', 'new'],
    ['grown', 'updated'],
  ]);
  // An empty list, unlike a missing one, closes the alerts of an earlier run.
  expect(resultsOf(harmless)).toEqual([]);
  expect(resultsOf(worse, { update: true })).toEqual([]);
  expect(resultsOf(worse, { failOn: 'none' })).toEqual([]);
});

test('a path is given from the root of the repository, wherever the app ran', () => {
  const root = scratch();
  for (const file of ['.git/HEAD', 'src/a.js', 'api/src/a.js']) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), '');
  }
  const project = join(root, 'api');
  expect(findCheckout(project, {})).toBe(root);
  expect(inCheckout('src/a.js', root, project)).toBe('api/src/a.js');
  expect(inCheckout('/container/src/a.js', root, project)).toBe('api/src/a.js');
  expect(inCheckout('src/a.js', root, root)).toBe('src/a.js');
  expect(inCheckout('src/gone.js', root, project)).toBeUndefined();
});

test('check --sarif writes a valid file for a run with 300 findings', async () => {
  const cwd = scratch();
  writeProject(cwd);
  // The app speaks for itself, so the Node hook is kept out.
  const app = ['env', 'NODE_OPTIONS=', process.execPath, join(import.meta.dirname, '../server/big-run.js')];
  const { code, stderr } = await pgsleuth(
    ['check', '--upstream', await createDatabase(SCHEMA), '--sarif', 'out.sarif', '--', ...app],
    { cwd },
  );
  expect(code, stderr).toBe(1);
  const { results } = runOf(readFileSync(join(cwd, 'out.sarif'), 'utf8'));
  expect(results).toHaveLength(300);
  expect(results.map(({ locations }) => placeOf(locations[0]))).toContainEqual([
    'fleet/views/claims.py',
    FIRST_LOOP_LINE,
  ]);
});
