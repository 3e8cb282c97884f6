import { expect } from 'vitest';
import { check, lineAt } from '../hooks/support.js';
import { run } from '../support/cli.js';
import { adminUrl } from '../support/database.js';

/**
 * Runs Node under `check` with no upstream. The programs label a statement by selecting `1 AS "is-LABEL"`, on the
 * line that must be named. `seen` has the contexts of each label's statements.
 */
export async function observe(cwd, args, env = {}) {
  const result = await check([process.execPath, ...args], { cwd, env: { APP_DATABASE: adminUrl(), ...env } });
  expect(result.code, result.stdout + result.stderr).toBe(0);
  expect(result.stdout + result.stderr).not.toContain('stepped aside');
  const seen = {};
  for (const { shape, context } of result.log) {
    const label = /"is-([\w-]+)"/.exec(shape)?.[1];
    if (!label) continue;
    seen[label] ??= [];
    seen[label].push({ ...context, line: context?.source && lineAt(context.source, cwd) });
  }
  return { ...result, seen };
}

/** Each of these labels was seen, and all its statements name the line that holds it. */
export function expectLines(seen, labels) {
  const lines = Object.fromEntries(labels.map((label) => [label, [...new Set(seen[label]?.map(({ line }) => line))]]));
  expect(lines).toEqual(Object.fromEntries(labels.map((label) => [label, [expect.stringContaining(`"is-${label}"`)]])));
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
  for (const name of ['left', 'right']) {
    expect(seen[name]).toMatchObject(Array(3).fill({ origin: 'app', test: test(name) }));
    expect(seen[`served-${name}`]).toMatchObject([{ test: test(name), request: expect.anything() }]);
  }
}
