import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, test } from 'vitest';

/** The steps in the order that data flows, as in docs/architecture.md. Each may import those before it. */
const STEPS = [
  'executions',
  'units',
  'parent',
  'loops',
  'by-call-site',
  'by-values',
  'rules',
  'cures',
  'policy',
  'places',
  'gone',
  'why',
  'report',
  'edits',
  'views',
  'gate',
  'formats',
];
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
  capture: upTo('report'),
  engine: ['proxy', 'capture', ...upTo('formats')],
  server: upTo('formats'),
  mcp: upTo('formats'),
  client: upTo('gate'),
  fix: upTo('formats'),
  cli: ['hooks', 'fix', 'engine', 'server', 'mcp', 'proxy', 'capture', ...upTo('formats')],
};

const source = join(import.meta.dirname, '..', 'src');

const filesIn = (folder) => readdirSync(folder, { recursive: true }).filter((name) => /(?<!\.d)\.ts$/.test(name));
const modules = new Map(filesIn(source).map((name) => [join(source, name), readFileSync(join(source, name), 'utf8')]));
const nameOf = (file) => relative(source, file).replaceAll(sep, '/');

/** Types count too. */
const importsOf = (file) =>
  [...(modules.get(file) ?? '').matchAll(/(?:from |import\(?\s?)'(\.[^']+)'/g)].map(([, path]) =>
    join(dirname(file), path),
  );

test('no file imports itself, however indirectly', () => {
  const done = new Set();
  const circles = [];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].map(nameOf).join(' > '));
    else if (!done.has(file)) for (const next of importsOf(file)) visit(next.replace(/\.js$/, '.ts'), [...path, file]);
    done.add(file);
  };
  for (const file of modules.keys()) visit(file, []);
  expect(done.size).toBeGreaterThan(100);
  expect(circles).toEqual([]);
});

test.each(readdirSync(source).filter((name) => !name.endsWith('.ts')))('src/%s imports only what it may', (folder) => {
  const files = filesIn(join(source, folder));
  const allowed = [folder, 'user-error.js', ...MAY_IMPORT[folder]];
  const forbidden = files.flatMap((name) =>
    importsOf(join(source, folder, name))
      .map(nameOf)
      .filter((target) => !allowed.some((prefix) => target === prefix || target.startsWith(`${prefix}/`)))
      .map((target) => `${name} imports ${target}`),
  );
  expect(files.length).toBeGreaterThan(0);
  expect(forbidden).toEqual([]);
});
