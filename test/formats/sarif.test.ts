import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { findCheckout, inCheckout } from '../../src/formats/checkout.js';
import { renderSarif } from '../../src/formats/sarif.js';
import { accepting, finding, judged } from '../gate/fixtures.js';
import { FIRST_LOOP_LINE, SCHEMA, writeProject } from '../server/big-run.js';
import { pgsleuth, scratch } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { runOf } from './sarif-run.js';

const placeOf = ({ physicalLocation: { artifactLocation, region } }) => [artifactLocation.uri, region?.startLine];

test('each finding has its level, its line and a fingerprint, and a run with no verdict says so', () => {
  const source = { file: 'src/books.js', line: 12 };
  const stack = [{ ...source, function: 'list' }, { file: 'src/app.js' }];
  const findings = [
    finding('new', { source, stack, parentSource: { ...source, line: 10 } }),
    finding('old'),
    finding('unsure', { confidence: 'medium', source: { file: 'C:\\my app\\a#1.js' } }),
    finding('seed', {
      origin: 'setup',
      source: { file: '/srv/seed [1]\ud800.js', line: 3 },
      title: '[a](b) {0}\u202e',
    }),
  ];
  const baseline = accepting({ findings: [finding('old')] });
  const { results } = runOf(renderSarif(judged({ findings }, { baseline }), scratch(), '1.0.0'));
  expect(
    results.map((it) => [
      it.partialFingerprints['pgsleuthFinding/v1'],
      it.level,
      it.baselineState,
      ...placeOf(it.locations[0]),
    ]),
  ).toEqual([
    ['new', 'error', 'new', 'src/books.js', 12],
    ['unsure', 'warning', undefined, 'file:///C:/my%20app/a%231.js', undefined],
    ['seed', 'note', undefined, 'file:///srv/seed%20%5B1%5D%EF%BF%BD.js', 3],
    ['old', 'note', 'unchanged', 'pgsleuth.baseline.json', 1],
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
  const errors = runOf(readFileSync(join(cwd, 'out.sarif'), 'utf8')).results.filter(({ level }) => level === 'error');
  expect(errors).toHaveLength(300);
  expect(errors.map(({ locations }) => placeOf(locations[0]))).toContainEqual([
    'fleet/views/claims.py',
    FIRST_LOOP_LINE,
  ]);
});
