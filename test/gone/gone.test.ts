import { describe, expect, test } from 'vitest';
import { compareWith } from '../../src/report/comparison.js';
import { from, request, within } from '../by-call-site/hooked.js';
import { App, against, listing } from '../places/app.js';
import { author, authors, books, loop, tagged } from '../support/library.js';
import { query, range } from '../support/simulation.js';

const session = query('SELECT id, book_id FROM reviews WHERE id = $1', [5], [{ id: 5, book_id: 77 }]);
const index = (authorIds) => listing('index', 5, authorIds);
const cured = [index(range(4))[0], from(['views.py:6 index'], authors(range(4)))];
const joined = query(
  'SELECT b.id, a.name FROM books b JOIN authors a ON a.id = b.author_id',
  [],
  range(4).map((id) => ({ id, name: 'A' })),
);
const sidebar = query(
  'SELECT id FROM books ORDER BY id LIMIT 5',
  [],
  range(5).map((id) => ({ id })),
);

/** What the baseline, and the comparison after a Clear, make of a place. They must agree. */
function fateOf(first, again) {
  const app = new App();
  first(app);
  const { verdict, coverage } = against(app.accepted(), again);
  app.collector.reset(0);
  again(app);
  const report = app.report();
  const { gone, unconfirmed } = compareWith(report.before, report);
  expect([gone.length, unconfirmed.length]).toEqual([verdict.fixed.length, verdict.notRun.length]);
  expect(gone.length + unconfirmed.length).toBe(1);
  return gone[0] ? 'gone' : (coverage.reruns[0]?.outcome ?? 'not run');
}

const RERUNS = [
  ['a second query for all keys', cured, {}, 'gone'],
  ['a join', [joined], {}, 'gone'],
  ['no SQL at all', [], {}, 'gone'],
  [
    'a lookup by the same statement outside the loop',
    [...cured, from(['db.py:2 query', 'dao.py:20 find_author', 'views.py:9 index'], author(9))],
    {},
    'gone',
  ],
  ['a 500 after the parent', cured.slice(0, 1), { failed: true }, 'failed'],
  ['a 401', [session], { failed: true }, 'failed'],
  ['a 401 with no SQL', [], { failed: true }, 'failed'],
  ['an empty list', index([]), {}, 'too-few-rows'],
  ['an empty list beside another of the same table', [sidebar, ...index([])], {}, 'too-few-rows'],
  [
    'an empty page that was only counted',
    [query('SELECT count(*) FROM books', [], [{ count: 0 }])],
    {},
    'too-few-rows',
  ],
  ['a list of one', index([1]), {}, 'still-sent'],
  ['a loop that ran once for four rows', index([1, 1, 1, 1]).slice(0, 2), {}, 'still-sent'],
];

describe('a place on a route', () => {
  const first = (app) => app.request('GET /books', index(range(4)));

  test.each(RERUNS)('after %s', (_, statements, how, fate) =>
    expect(fateOf(first, (app) => app.request('GET /books', statements, how))).toBe(fate),
  );

  test.each([
    ['a redirect to a login page', [session], 'not run'],
    ['a redirect with no SQL', [], 'not run'],
    ['a cured form that redirects', cured, 'gone'],
  ])('after %s', (_, statements, fate) =>
    expect(fateOf(first, (app) => app.request('GET /books', statements, { redirected: true }))).toBe(fate),
  );

  test('is not gone because another route reads its tables', () =>
    expect(fateOf(first, (app) => app.request('GET /other', cured))).toBe('not run'));

  test('is not gone while its request is under way', () => {
    const app = first(new App());
    app.collector.reset(0);
    app.request('GET /status', [session]);
    app.simulation.run(request(99, cured.slice(0, 1)));
    expect(compareWith(app.report().before, app.report()).gone).toEqual([]);
  });

  test('is not gone for its silence if some work went around the proxy', () => {
    const note = { kind: 'hook-note', note: { runtime: 'python', kind: 'other-database', detail: 'SQLite' } };
    expect(fateOf(first, (app) => app.request('GET /books', []).collector.event(note))).toBe('not run');
  });
});

describe('a place in a request that a test sends', () => {
  const inTest = (statements, how) => (app) =>
    app.test('lists', (test) => app.request('GET /books', statements, { ...test, ...how }));

  test.each(RERUNS)('after %s, in a test that passes', (_, statements, how, fate) =>
    expect(fateOf(inTest(index(range(4))), inTest(statements, how))).toBe(fate),
  );
});

describe("a place in a test's own unit", () => {
  const running = (statements, how) => (app) =>
    app.test('lists', (test) => app.simulation.run(within(test, statements)), how);

  test.each(RERUNS)('after %s', (_, statements, how, fate) =>
    expect(fateOf(running(index(range(4))), running(statements, how))).toBe(fate),
  );
});

describe.each([
  ['with a route', (statements) => tagged(statements, "route='/books'")],
  ['with none', (statements) => statements],
])('from the wire alone, %s', (_, tag) => {
  const keys = range(8, 500);
  const sending = (statements) => (app) => app.simulation.run(tag(statements));

  test.each([
    ['a batch', [books(keys), authors(keys)], 'gone'],
    ['an empty list', loop([]), 'too-few-rows'],
    ['a list of one', loop([500]), 'still-sent'],
    ['only a session', [session], 'not run'],
  ])('after %s', (_, statements, fate) => expect(fateOf(sending(loop(keys)), sending(statements))).toBe(fate));
});

test('the cure of one of two places leaves the other, whether that ran or not', () => {
  const feed = (app) => app.request('GET /feed', listing('feed', 30, range(4)));
  const app = feed(new App().request('GET /books', index(range(4))));
  const baseline = app.accepted();
  const cure = (it) => it.request('GET /books', cured);
  const routesOf = (places) => places.flatMap(({ routes }) => routes);
  const { fixed, notRun } = against(baseline, cure).verdict;
  expect([fixed, notRun].map(routesOf)).toEqual([['GET /books'], ['GET /feed']]);

  app.collector.reset(0);
  const before = cure(app).report();
  const { gone, unconfirmed } = compareWith(before.before, before);
  expect([gone, unconfirmed].map(routesOf)).toEqual([['GET /books'], ['GET /feed']]);
  const after = compareWith(before.before, feed(app).report());
  expect([after.gone, after.remaining.map(({ place }) => place)].map(routesOf)).toEqual([
    ['GET /books'],
    ['GET /feed'],
  ]);
});

test('a place is compared over any number of Clears, until it is gone', () => {
  const visit = (name, line) => app.request(`GET /${name}`, listing(name, line, range(4)));
  const app = new App();
  const fates = () => {
    const report = app.report();
    const { gone, unconfirmed, remaining, added } = compareWith(report.before, report);
    return [gone, unconfirmed, remaining.map(({ place }) => place), added].map((places) =>
      places
        .flatMap(({ routes }) => routes)
        .sort()
        .join(),
    );
  };
  for (const [at, name] of ['a', 'b', 'c'].entries()) visit(name, 10 * at + 10);
  app.collector.reset(0);
  app.request('GET /a', []);
  expect(fates()).toEqual(['GET /a', 'GET /b,GET /c', '', '']);
  for (const now of [1, 2]) app.collector.reset(now);
  visit('b', 20);
  expect(fates()).toEqual(['', 'GET /c', 'GET /b', '']);
  app.collector.reset(3);
  app.request('GET /c', cured);
  visit('a', 10);
  expect(fates()).toEqual(['GET /c', 'GET /b', '', 'GET /a']);
  expect(app.report().before.work.routes).toContainEqual(expect.objectContaining({ name: 'GET /c', statements: 5 }));
});
