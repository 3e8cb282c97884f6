import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

const ANALYSIS = ['statements', 'sql', 'catalog'];
const REPORT = ['rules', 'analysis', ...ANALYSIS];
const ENGINE = ['report', 'proxy', ...REPORT];

/** The table in docs/architecture.md. */
const MAY_IMPORT = {
  proxy: [],
  wire: [],
  statements: ['wire'],
  sql: [],
  catalog: [],
  analysis: ANALYSIS,
  rules: ['analysis', ...ANALYSIS],
  report: REPORT,
  engine: ENGINE,
  server: ['report', 'rules/finding.js'],
  client: ['report', 'rules/finding.js'],
  cli: ['engine', 'server', ...ENGINE],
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
