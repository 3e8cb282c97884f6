import { expect, test } from 'vitest';
import { renderAnnotations } from '../../src/formats/annotations.js';
import { renderMarkdown } from '../../src/formats/markdown.js';
import { styleFor } from '../../src/formats/style.js';
import { renderTerminal } from '../../src/formats/terminal.js';
import { describeGroup, groupByEdit } from '../../src/places/groups.js';
import { placesOf } from '../../src/places/place.js';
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

const ids = (findings) =>
  groupByEdit(placesOf(findings)).map(({ places }) => places.map((it) => it.findingId).join(''));
const terminal = (findings) => renderTerminal(judged({ findings }), styleFor({}, {}));
const shared = { cure: { ...finding('a').cure, key: 'preload' } };

test('the places that one edit cures are one item, outer loops first, ranked by their joint saving', () => {
  const findings = [
    loop('x', 'shops owners', { timeMs: 25 }),
    loop('c', 'books authors countries', { timeMs: 12, ...shared }),
    loop('a', 'books authors', shared),
    loop('b', 'books reviews', { timeMs: 11, ...shared }),
  ];
  expect(ids(findings)).toEqual(['bac', 'x']);
  const [group] = groupByEdit(placesOf(findings));
  expect(group.saved).toMatchObject({ statements: 12, timeMs: 33 });
  expect(describeGroup(group)).toBe('3 places with one cure');
});

test('places that only share a line or a parent each promise their own saving', () => {
  const lines = { parent: 1, line: 5 };
  expect(ids([loop('a', 'books authors', lines), loop('b', 'books reviews', lines)])).toEqual(['a', 'b']);
});

test("a fixture's loop never joins the app's", () => {
  const findings = [loop('a', 'books authors', shared), loop('b', 'books reviews', { ...shared, origin: 'setup' })];
  expect(ids(findings)).toEqual(['a', 'b']);
});

test("a library's loop is shown apart, and fails nothing", () => {
  expect(terminal([loop('a', 'books authors', { line: 9, origin: 'library' })])).toMatch(
    /Outside the app's code +1 in a library\n.*app\.py:9.*Passed +1 in a library/s,
  );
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
    expect(text).toMatch(/2 places with one cure.*app\.ini:3.*8 statements, 20 ms/);
    expect(text.match(/batch=100/g)).toHaveLength(1);
    expect(text).toMatch(/At `?app\.ini:3/);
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
  const findings = [
    finding('a', { cure: { summary: 'Keep the conditions.', options: [] }, batched: { sql, note: 'Bind $1.' } }),
  ];
  for (const text of [terminal(findings), renderMarkdown(judged({ findings }))]) expect(text).toContain(sql);
});
