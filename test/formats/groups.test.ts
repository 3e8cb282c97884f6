import { expect, test } from 'vitest';
import { renderAnnotations } from '../../src/formats/annotations.js';
import { renderMarkdown } from '../../src/formats/markdown.js';
import { styleFor } from '../../src/formats/style.js';
import { renderTerminal } from '../../src/formats/terminal.js';
import { describeGroup, groupFindings } from '../../src/places/groups.js';
import { finding, judged } from '../gate/fixtures.js';
import { scratch } from '../support/cli.js';

const at = (line, file = 'app.py') => (line === undefined ? undefined : { file, line });

/** `chain` names the statements from the outermost parent down. */
function loop(id, chain, { line, parent, timeMs = 10, ...changes } = {}) {
  const steps = chain
    .split(' ')
    .map((table) => ({ shapeId: table, table, sql: `SELECT * FROM ${table}`, executions: 5 }));
  const cost = { ...finding(id).cost, statements: 4, timeMs };
  return finding(id, {
    evidence: { chain: steps, joins: [] },
    cost,
    source: at(line),
    parentSource: at(parent),
    ...changes,
  });
}

const ids = (findings) => groupFindings(findings).map((group) => group.findings.map(({ id }) => id).join(''));
const terminal = (findings) => renderTerminal(judged({ findings }), styleFor({}, {}));

test('the loops under one parent are one item, nested ones too, ranked by their joint saving', () => {
  const findings = [
    loop('x', 'shops owners', { timeMs: 25 }),
    loop('c', 'books authors countries', { timeMs: 12 }),
    loop('a', 'books authors'),
    loop('b', 'books reviews', { timeMs: 11 }),
  ];
  expect(ids(findings)).toEqual(['bac', 'x']);
  const [group] = groupFindings(findings);
  expect(group.saved).toMatchObject({ statements: 12, timeMs: 33 });
  expect(describeGroup(group)).toBe('3 loops under one query on books');
});

test('one statement is two parents where its lines differ, or with no lines its routes', () => {
  expect(
    ids([
      loop('a', 'books authors', { parent: 1, line: 2 }),
      loop('n', 'books authors countries', { parent: 2, line: 3 }),
      loop('b', 'books reviews', { parent: 20, line: 21 }),
    ]),
  ).toEqual(['an', 'b']);
  expect(
    ids([
      loop('a', 'books authors', { routes: ['/a'] }),
      loop('b', 'books reviews', { routes: ['/b'], timeMs: 1 }),
      loop('c', 'books prices', { routes: ['/a', '/c'] }),
    ]),
  ).toEqual(['ac', 'b']);
});

test('one line is one parent, whichever statements it builds', () => {
  const [a, b] = [loop('a', 'books authors', { parent: 1 }), loop('b', 'books reviews', { parent: 1 })];
  b.evidence.chain[0].shapeId = 'books with a filter';
  expect(ids([a, b])).toEqual(['ab']);
});

test('findings on one line are one item, and a shared helper does not tie pages together', () => {
  const onOneLine = [loop('a', 'books authors', { line: 5 }), loop('b', 'shops authors', { line: 5 })];
  expect(groupFindings(onOneLine)).toMatchObject([{ shares: 'line', source: at(5) }]);
  const pages = [
    loop('c', 'books reviews', { line: 8, timeMs: 11 }),
    loop('d', 'shops owners', { line: 9, timeMs: 1 }),
  ];
  expect(ids([...onOneLine, ...pages])).toEqual(['ca', 'bd']);
  expect(ids([...onOneLine, loop('e', 'prices authors', { line: 6 })])).toEqual(['ab', 'e']);
  const noLine = { source: { file: 'app.py' } };
  expect(ids([loop('a', 'books authors', noLine), loop('b', 'shops authors', noLine)])).toEqual(['a', 'b']);
});

test("a fixture's loop never joins the app's", () => {
  const place = { parent: 1, line: 2 };
  expect(ids([loop('a', 'books authors', place), loop('b', 'books reviews', { ...place, origin: 'setup' })])).toEqual([
    'a',
    'b',
  ]);
});

test('every failing item gets its place and its cure, and the list ends with where to start', () => {
  const findings = Array.from({ length: 34 }, (_, n) => {
    const cure = { summary: `Cure number ${n}.`, options: [{ language: 'py', code: `prefetch(${n})` }] };
    return loop(`f${n}`, `parent${n} child`, { line: n + 1, timeMs: n + 1, cure });
  });
  for (const text of [terminal(findings), renderMarkdown(judged({ findings }))]) {
    const places = [
      ...text.matchAll(/here:? +`?app\.py:(\d+)[\s\S]*?Cure number (\d+)\.\s+(?:```py\n)?prefetch\(\2\)/g),
    ];
    expect(places.map(([, line, cure]) => [+line, +cure])).toEqual(findings.map((_, n) => [34 - n, 33 - n]));
  }
  expect(terminal(findings)).toMatch(/Start with these, of 34 places to fix\n1\. books\.f33_id.* app\.py:34 /);
});

test('an edit that cures several findings is printed once, with its line', () => {
  const cure = {
    summary: 'Batch them.',
    key: 'k',
    options: [{ language: 'ini', code: 'batch=100', at: at(3, 'app.ini') }],
  };
  const findings = [loop('a', 'books authors', { cure }), loop('b', 'shops owners', { cure })];
  for (const text of [terminal(findings), renderMarkdown(judged({ findings }))]) {
    expect(text).toMatch(/2 findings with one cure.*app\.ini:3.*8 statements, 20 ms/);
    expect(text.match(/batch=100/g)).toHaveLength(1);
    expect(text).toMatch(/At `?app\.ini:3.*The same edit as for `?books\.a_id/s);
  }
});

test('each output names the line, the stack, the route and the test, and keeps set-up apart', () => {
  const stack = [
    { ...at(2), function: 'row' },
    { ...at(40, 'views.py'), function: 'index' },
  ];
  const findings = [
    loop('a', 'books authors', { line: 2, parent: 1, stack, routes: ['GET /books'], scopes: ['test_index'] }),
    loop('s', 'shops owners', { line: 9, origin: 'migration' }),
  ];
  const report = judged({ findings });
  const annotations = renderAnnotations(report, scratch());
  for (const text of [terminal(findings), renderMarkdown(report), annotations]) {
    for (const part of ['app.py:2', 'app.py:1', 'views.py:40 in index', 'GET /books', 'test_index'])
      expect(text).toContain(part);
    expect(text).not.toContain('Shown only');
  }
  expect(terminal(findings)).toMatch(/Outside the app's code +1 in a migration\n.*books\.s_id.*app\.py:9/);
  expect(renderMarkdown(report)).toMatch(/<details><summary>1 in a migration<\/summary>.*books\.s_id/s);
  expect(annotations).toMatch(/^::error file=app.py,line=2.*\n::notice file=app.py,line=9/);
});

test('a cure in words comes with the batched SQL', () => {
  const sql = 'SELECT * FROM authors WHERE id = ANY($1)';
  const findings = [finding('a', { cure: { summary: 'Keep the conditions.', options: [] }, batched: { sql } })];
  for (const text of [terminal(findings), renderMarkdown(judged({ findings }))]) expect(text).toContain(sql);
});
