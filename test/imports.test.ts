import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

/** The steps in the order that data flows, as in docs/architecture.md. Each may import those before it. */
const STEPS = ['executions', 'units', 'loops', 'rules', 'cures', 'findings', 'gate', 'formats'];
const GROUND = ['statements', 'sql', 'catalog'];
const upTo = (step) => [...GROUND, ...STEPS.slice(0, STEPS.indexOf(step) + 1)];

const MAY_IMPORT = {
  hooks: [],
  proxy: [],
  wire: [],
  statements: ['wire'],
  sql: [],
  catalog: [],
  ...Object.fromEntries(STEPS.map((step) => [step, upTo(step)])),
  capture: upTo('findings'),
  engine: ['proxy', 'capture', ...upTo('formats')],
  server: upTo('formats'),
  mcp: upTo('formats'),
  client: upTo('gate'),
  cli: ['engine', 'server', 'mcp', 'proxy', 'capture', ...upTo('formats')],
};

const source = join(import.meta.dirname, '..', 'src');

test.each(readdirSync(source).filter((name) => !name.endsWith('.ts')))('src/%s imports only what it may', (folder) => {
  const files = readdirSync(join(source, folder), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const allowed = [folder, 'user-error.js', ...MAY_IMPORT[folder]];
  const forbidden = files.flatMap((name) => {
    const file = join(source, folder, name);
    return [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(\.[^']+)'/g)]
      .map(([, path]) => relative(source, join(dirname(file), path)).replaceAll(sep, '/'))
      .filter((target) => !allowed.some((prefix) => target === prefix || target.startsWith(`${prefix}/`)))
      .map((target) => `${name} imports ${target}`);
  });
  expect(files.length).toBeGreaterThan(0);
  expect(forbidden).toEqual([]);
});
