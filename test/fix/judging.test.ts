import { describe, expect, test } from 'vitest';
import { SteadyOutput } from '../../src/fix/output.js';
import { Judge } from '../../src/fix/trial.js';
import { beforeOf } from '../../src/report/comparison.js';
import { from } from '../by-call-site/hooked.js';
import { App, reviews } from '../places/app.js';
import { author, authors, books } from '../support/library.js';
import { query, range } from '../support/simulation.js';

const IDS = [1, 2, 3, 4];
const parent = (line) => from([`views.py:${line} page`], books(IDS));
const looping = (line, view = 'page') => [
  from([`views.py:${line} ${view}`], books(IDS)),
  ...IDS.map((id) => from([`views.py:${line + 1} ${view} loop`], author(id))),
];
const CURED = [parent(1), from(['views.py:1 page'], authors(IDS))];
const SIBLING = [from(['views.py:9 other'], books(IDS))];

/** Each argument maps routes to their statements. Gives what speaks against the edit, or else why the first loop is not gone. */
function judged(before, after, { failed } = {}) {
  const runOf = (number, routes, knownPlaces) => {
    const app = new App({ knownPlaces });
    for (const [route, statements] of Object.entries(routes))
      app.request(route, statements, { failed: knownPlaces !== undefined && route === failed });
    return { number, report: app.report(), output: '', problems: [] };
  };
  const reference = runOf(2, before);
  const { places } = beforeOf(reference.report, 0);
  const { objection, whyNotGone } = new Judge(runOf(1, before), reference, true).judge(
    reference,
    runOf(3, after, places),
  );
  return objection ?? whyNotGone(places.find(({ routes }) => routes.includes('a')).key);
}

describe('an edit', () => {
  const before = { a: looping(1), b: SIBLING };
  const write = from(['views.py:9 other'], query('UPDATE books SET shelf = 1 WHERE id = $1', [1], [{}]));
  const many = from(['views.py:1 page'], authors(range(300)));

  test('is confirmed if its place ran and the loop is gone', () => {
    expect(judged(before, { a: CURED, b: SIBLING })).toBeUndefined();
  });

  test('may move the lines of a loop that stays', () => {
    expect(judged({ ...before, b: looping(9, 'other') }, { a: CURED, b: looping(12, 'other') })).toBeUndefined();
  });

  test('may uncover a loop that hung on the one that it ends', () => {
    const nested = [1, 2, 3].map((id) =>
      from(['views.py:3 page loop'], query('SELECT id FROM books WHERE author_id = $1', [id], [{ id }])),
    );
    expect(judged(before, { a: [...CURED, ...nested], b: SIBLING })).toBeUndefined();
  });

  test.each([
    ['the loop stayed', { a: looping(2), b: SIBLING }],
    ['too few rows', { a: [from(['views.py:1 page'], books([]))], b: SIBLING }],
    ['b no longer reached the database', { a: CURED }],
    ['the statements of b went from 1 to 2', { a: CURED, b: [...SIBLING, from(['views.py:9 other'], authors(IDS))] }],
    ['the rows of a went from 8 to 304', { a: [parent(1), many], b: SIBLING }],
    [
      'got a new finding',
      { a: [parent(1), ...range(3, 1000).map((id) => from(['x.py:1 f loop'], reviews(id)))], b: SIBLING },
    ],
    ['rows written to books went from 0 to 1', { a: [...CURED, write], b: SIBLING }],
  ])('is not, as %s', (why, after) => expect(judged(before, after)).toContain(why));

  test('is not if another route fails, though the command succeeds', () => {
    expect(judged(before, { a: CURED, b: SIBLING }, { failed: 'b' })).toBe('b failed');
  });
});

describe("the command's output", () => {
  const difference = (first, second, third, ranTests = false) =>
    new SteadyOutput(first, second, ranTests).difference(third);

  test('must keep its order', () => {
    expect(difference('[1,2]\n', '[1,2]\n', '[2,1]\n')).toEqual({ was: '[1,2]', now: '[2,1]' });
    expect(difference('a\nb\n', 'a\nb\n', 'b\na\n')).toBeDefined();
    expect(difference('a', 'a', 'a\nb')).toEqual({ was: '', now: 'b' });
  });

  test('must keep the lines that did not vary', () => {
    expect(difference('pid 1\nok', 'pid 2\nok', 'pid 3\nok')).toBeUndefined();
    expect(difference('pid 1\nok', 'pid 2\nok', 'pid 3\nno')).toEqual({ was: 'ok' });
  });

  test('may differ in timings, line numbers, logs and echoed SQL', () => {
    const before =
      '[INFO] Nothing to compile\nHibernate:\n    select\n      a\nok in 1.5s at views.py:7\nSELECT a FROM b\n';
    expect(difference(before, before, '[INFO] Compiling\nok in 20 ms at views.py:8\n')).toBeUndefined();
  });

  test("is not compared where it is a test runner's, and varies", () => {
    expect(difference('seed 1\nTOTAL 10', 'seed 2\nTOTAL 10', 'seed 3\nTOTAL 11', true)).toBeUndefined();
  });
});
