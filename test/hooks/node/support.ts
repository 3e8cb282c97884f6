import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { run, scratch } from '../../support/cli.js';
import { adminUrl } from '../../support/database.js';
import { check, lineAt } from '../support.js';

/** What the query log leaves out: each statement's whole context, and the ends of units. */
function readCapture(file) {
  const records = readFileSync(file, 'utf8').trim().split('\n').map(JSON.parse);
  const known = {};
  const contexts = [];
  for (const record of records) {
    if (record.kind) known[`${record.kind} ${record.ref}`] = record;
    if (!Array.isArray(record)) continue;
    const { test, stack } = known[`context ${record.at(-1)}`] ?? {};
    contexts.push({ testId: test?.id, ...known[`stack ${stack}`] });
  }
  return { contexts, ends: records.filter(({ kind }) => kind === 'unit-ended') };
}

/**
 * Runs a command under `check` with no upstream. The programs label a statement by selecting `1 AS "is-LABEL"`, on the
 * line that must be named. `seen` has the contexts of each label's statements.
 */
export async function observeCommand(cwd, command, env = {}, { code = 0 } = {}) {
  const capture = join(scratch(), 'capture');
  const options = { cwd, args: ['--record', capture], env: { APP_DATABASE: adminUrl(), ...env } };
  const result = await check(command, options);
  expect(result.code, result.stdout + result.stderr).toBe(code);
  expect(result.stdout + result.stderr).not.toContain('stepped aside');
  const { contexts, ends } = readCapture(capture);
  const seen = {};
  for (const [at, { shape, context }] of result.log.entries()) {
    const label = /"is-([\w-]+)"/.exec(shape)?.[1];
    if (!label) continue;
    const { testId, path, frames } = contexts[at];
    const end = ends.find(({ id }) => id === (context?.unit ?? testId));
    seen[label] ??= [];
    seen[label].push({ ...context, testId, path, frames, end, line: context?.source && lineAt(context.source, cwd) });
  }
  return { ...result, seen, ends };
}

export const observe = (cwd, args, env = {}, options = {}) =>
  observeCommand(cwd, [process.execPath, ...args], env, options);

/** Each of these labels was seen, and all its statements name the line that holds it. */
export function expectLines(seen, labels) {
  const lines = Object.fromEntries(labels.map((label) => [label, [...new Set(seen[label]?.map(({ line }) => line))]]));
  expect(lines).toEqual(Object.fromEntries(labels.map((label) => [label, [expect.stringMatching(`is-${label}["']`)]])));
}

/** The distinct values of one part of the context. */
export const valuesOf = (contexts, part) => [...new Set(contexts.map((context) => context[part]))];

/** How many statements each request had. */
export const perRequest = (contexts) =>
  valuesOf(contexts, 'request').map((id) => contexts.filter(({ request }) => id && request === id).length);

/** A program prints the same with the hook, through the proxy, as it does with neither. */
export async function expectUnharmed(cwd, args, env = {}) {
  const options = { cwd, env: { APP_DATABASE: adminUrl(), ...env } };
  const [plain, hooked] = await Promise.all([
    run(process.execPath, args, options),
    check([process.execPath, ...args], options),
  ]);
  const printed = ({ stdout }) => /^BEGIN$.*^END$/ms.exec(stdout)?.[0];
  expect(printed(plain), plain.stderr).toBeDefined();
  expect(printed(hooked), hooked.stderr).toBe(printed(plain));
  return hooked;
}

/** What each runner's copy of the same small suite must give. */
export function expectSuite(seen, file) {
  const test = (name) => expect.stringMatching(new RegExp(`shop.*${name}$`));
  expectLines(seen, ['in-app', 'in-test']);
  expect(seen['in-test'][0].source.file).toContain(file);
  expect(seen['before-all']).toMatchObject([{ origin: 'setup' }]);
  expect(seen['before-all'][0].test).toBeFalsy();
  expect(seen['before-each'][0]).toMatchObject({ origin: 'setup', test: test('lists') });
  expect(seen['after-each'][0]).toMatchObject({ origin: 'setup', test: test('lists') });
  expect(seen['in-app']).toMatchObject([{ origin: 'app', test: test('lists') }]);
  expect(seen['in-test']).toMatchObject([{ origin: 'test', test: test('lists') }]);
  expect(seen['in-app'][0].end).toMatchObject({ unitKind: 'test', failed: false });
  // What a fixture has left running is the app's.
  expect(seen['left-running']).toMatchObject([{ origin: 'app' }]);
  for (const name of ['left', 'right']) {
    const { testId } = seen[name][0];
    expect(seen[name]).toMatchObject(Array(3).fill({ origin: 'app', testId, test: test('serves \\$\\{name\\}') }));
    expect(seen[`served-${name}`]).toMatchObject([{ testId, request: expect.anything() }]);
  }
  expect(seen.left[0].testId).not.toBe(seen.right[0].testId);
}

/** The lines of JSON that apps/report.cjs has printed, behind whatever a task runner has put before them. */
export const printedBy = (stdout) => (stdout.match(/\{"label".*\}/g) ?? []).map((line) => JSON.parse(line));

/** apps/report.cjs had a hook when it sent each of these labels. */
export function expectHooked(seen, labels) {
  const lines = labels.map((label) => seen[label]?.[0].line);
  expect(lines).toEqual(labels.map(() => expect.stringContaining('client.query')));
}
