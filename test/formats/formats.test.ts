import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, test } from 'vitest';
import { renderAnnotations } from '../../src/formats/annotations.js';
import { renderJunit } from '../../src/formats/junit.js';
import { renderMarkdown } from '../../src/formats/markdown.js';
import { styleFor } from '../../src/formats/style.js';
import { renderTerminal } from '../../src/formats/terminal.js';
import { duration, size } from '../../src/formats/text.js';
import { accepting, finding, judged, scope } from '../gate/fixtures.js';
import { scratch } from '../support/cli.js';

const plain = styleFor({}, {});

const red = judged(
  {
    findings: [
      finding('editor', { routes: ['/books'], source: { file: '/app/src/books.js', line: 12 } }),
      finding('author'),
      finding('owner', { confidence: 'medium' }),
    ],
    scopes: [scope('lists books', { statements: 41 })],
  },
  {
    budgets: { run: { rows: 4000, bytes: 1e6 } },
    baseline: accepting({
      findings: [finding('author'), finding('agent')],
      scopes: [scope('lists books', { statements: 1 })],
    }),
  },
);

const ODD = 'a`b|<i>&"\x1b[2J\n::error::x\u202e ##[error]';
const odd = judged(
  {
    findings: [
      finding('x', {
        title: ODD,
        message: `@all ${ODD}`,
        routes: [ODD],
        source: { file: `a,b:${ODD}` },
        stack: [{ file: `::error::${ODD}`, function: ODD }],
        parentSource: { file: `::error::${ODD}` },
      }),
    ],
    scopes: [scope(ODD, { rows: 2 })],
  },
  { budgets: { scopes: { '*': { rows: 1 } } } },
);

test('the terminal summary', () => {
  expect(renderTerminal(red, plain)).toMatchInlineSnapshot(`
    "
    pgsleuth  1,200 statements, 1,100 round trips, 5,000 rows, 250.0 kB

    Fixed since the baseline
    ✓ n-plus-one  books.agent_id -> authors.id

    Shown only
    ● n-plus-one  books.owner_id -> authors.id  medium  owner

    ● n-plus-one  books.editor_id -> authors.id  high
      1 query returned 40 books, then 40 queries fetched their authors, 31 ms; one query would do

          1 ×  SELECT id, author_id FROM books
         40 ×  SELECT id, name FROM authors WHERE id = $1
        where  /app/src/books.js:12
               route /books
        waste  39 statements, 31 ms (70 ms at a 1 ms round trip)
         cure  Load the authors with the books.
                 Book.findAll({ include: Author });
               Class and association names are guessed from the tables.
           id  editor

    Over the limit                   limit  actual  excess
    ● whole run          rows        4,000   5,000  +1,000
      set in pgsleuth.config.json: budgets.run.rows
    ● scope lists books  statements     20      41     +21
      set in pgsleuth.baseline.json

    ✗ Failed  1 new finding, 2 limits exceeded, 1 finding in the baseline, 1 fixed, 1 shown only  (exit 1)
      Cut the queries down, or raise the budget where it is set.
    "
  `);
});

test('colour is for terminals, and NO_COLOR has the last word', () => {
  const render = (isTTY, env) => renderTerminal(red, styleFor({ isTTY }, env));
  const bare = render(false, {});
  expect(render(true, {})).not.toBe(bare);
  expect(stripVTControlCharacters(render(true, {}))).toBe(bare);
  expect(render(false, { FORCE_COLOR: '1' })).toBe(render(true, {}));
  expect(render(true, { NO_COLOR: '1', FORCE_COLOR: '1' })).toBe(bare);
});

test('hundreds of long findings take a few lines each, and still fit a pull request comment', () => {
  const long = 'x'.repeat(5000);
  const evidence = { chain: [{ sql: `SELECT ${long} FROM books WHERE id = $1`, executions: 1 }], joins: [] };
  const findings = Array.from({ length: 300 }, (_, n) => finding(`f${n}`, { title: long.slice(-250), evidence }));
  const text = renderTerminal(judged({ findings }), plain);
  expect(text.split('\n').length).toBeLessThan(8 * findings.length);
  expect(text).toContain('SELECT … FROM books WHERE id = $1');
  const markdown = renderMarkdown(judged({ findings }));
  expect(markdown.length).toBeLessThan(65_536);
  expect(markdown).toMatch(/Also failing.*and \d+ more/s);
});

test('Markdown has the limits, the new finding and the fixed one', () => {
  const text = renderMarkdown(red);
  expect(text).toContain(
    '| `whole run` | rows | 4,000 | 5,000 | **+1,000** | `pgsleuth.config.json: budgets.run.rows` |',
  );
  expect(text).toContain('### n-plus-one: `books.editor_id -> authors.id`');
  expect(text).toContain('### Fixed since the baseline\n\n- `n-plus-one  books.agent_id -> authors.id`');
  expect(text).not.toContain('books.author_id');
});

test('JUnit XML fails exactly where the run does', () => {
  const xml = renderJunit(red);
  expect(xml).toContain('<testsuite name="pgsleuth" tests="8" failures="3" errors="0" skipped="2">');
  expect([...xml.matchAll(/name="([^"]*)">\s*<failure/g)].map(([, name]) => name)).toEqual([
    'books.editor_id -&#62; authors.id (editor)',
    'whole run: rows',
    'scope lists books: statements',
  ]);
  expect(renderJunit(judged({ complete: false }))).toContain('tests="1" failures="0" errors="1"');
});

test('an annotation points into the checkout', () => {
  const workspace = scratch();
  mkdirSync(join(workspace, 'src'));
  writeFileSync(join(workspace, 'src/books.js'), '');
  expect(renderAnnotations(red, workspace)).toMatch(/^::error file=src\/books.js,line=12,title=n-plus-one%3A .*\n$/);
});

test("users' text stays text in every format", () => {
  const texts = [renderTerminal(odd, plain), renderMarkdown(odd), renderJunit(odd), renderAnnotations(odd, scratch())];
  const [, markdown, xml, annotation] = texts;
  for (const text of texts) expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  for (const text of texts) expect(text).not.toMatch(/^\s*::error::|##\[/m);
  expect(markdown).toContain('@&#8288;all a\\`b\\|\\<i\\>\\&');
  expect(markdown).toContain('| `` scope a`b\\|<i>');
  expect(xml).not.toMatch(/<i>|&(?!#\d+;)/);
  expect(annotation).toMatch(/^::error file=a%2Cb%3A[^\n]*\n$/);
});

test('a figure takes the next unit where it would round up to a thousand, and a short time is not zero', () => {
  expect([999, 999_940, 999_960, 999_960_000].map(size)).toEqual(['999 B', '999.9 kB', '1.0 MB', '1.0 GB']);
  expect([0, 0.04, 9, 999.4, 999.6].map(duration)).toEqual(['0 ms', '0.04 ms', '9 ms', '999 ms', '1.0 s']);
});
