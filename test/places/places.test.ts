import { expect, test } from 'vitest';
import { lineOf } from '../../src/places/labels.js';
import { placesOf } from '../../src/places/place.js';
import { from } from '../by-call-site/hooked.js';
import { author, book, books } from '../support/library.js';
import { range } from '../support/simulation.js';
import { App, HELPER, listing, reviews } from './app.js';

const placesIn = (app) => placesOf(app.report().findings);
const linesIn = (app) =>
  placesIn(app)
    .map((it) => [it.source, it.loopSource, it.parentSource].map((line) => (line ? lineOf(line) : '-')).join(' '))
    .sort();

test('two loops through one DAO are two places, each with its own lines, routes, cost and cure', () => {
  const app = new App()
    .request('GET /books', listing('index', 5, range(9)), { library: 'sql' })
    .request('GET /feed', listing('feed', 30, range(4)), { library: 'django' });
  const [finding, ...others] = app.report().findings;
  expect(others).toEqual([]);
  expect(finding).toMatchObject({ statements: 13, cost: { statements: 11 }, source: { file: 'dao.py', line: 20 } });
  expect(linesIn(app)).toEqual(['dao.py:20 views.py:31 dao.py:10', 'dao.py:20 views.py:6 dao.py:10']);
  expect(finding.sites).toMatchObject([
    {
      routes: ['GET /books'],
      cost: { statements: 8 },
      message: expect.stringContaining('9 queries'),
      cure: { orm: 'sql' },
    },
    {
      routes: ['GET /feed'],
      cost: { statements: 3 },
      message: expect.stringContaining('4 queries'),
      cure: { orm: 'django' },
    },
  ]);
  expect(finding.sites.map(({ cure }) => lineOf(cure.options[0].at))).toEqual(['dao.py:20', 'dao.py:10']);
  expect(JSON.stringify(finding)).not.toContain('"loop"');
});

test('seven loops with no parent, through one helper, are seven places that name their own lines', () => {
  const app = new App();
  for (const n of range(7)) {
    const lookup = n % 2 ? author : (id) => book(id, 1);
    app.request(
      `GET /${n}`,
      [71, 12, 43].map((id) => from([HELPER, 'db.py:9 one', `views.py:${n} view${n} loop`], lookup(id))),
    );
  }
  expect(linesIn(app)).toEqual(range(7).map((n) => `views.py:${n} - -`));
  expect(new Set(placesIn(app).map(({ id }) => id)).size).toBe(7);
});

test('a line that loads two associations is no helper, whoever calls it', () => {
  const app = new App();
  for (const view of ['views.py:5 index', 'views.py:30 feed']) {
    const row = (statement) => from(['rows.py:3 row', 'rows.py:9 table loop', view], statement);
    const list = from(['rows.py:8 table', view], books([1, 2, 3]));
    app.request('GET /books', [list, ...range(3).flatMap((n) => [row(author(n)), row(reviews(999 + n))])]);
  }
  expect(linesIn(app)).toEqual(['rows.py:3 rows.py:9 rows.py:8', 'rows.py:3 rows.py:9 rows.py:8']);
  expect(placesIn(app).map(({ occurrences }) => occurrences)).toEqual([2, 2]);
});

test("a wrapper's own loop, which retries, is not the place's", () => {
  const through = (line, statement) => from(['db.py:4 execute loop', line], statement);
  const app = new App().request('GET /books', [
    through('views.py:5 index', books([1, 2, 3])),
    ...range(3).map((id) => through('views.py:7 index loop', author(id))),
  ]);
  expect(linesIn(app)).toEqual(['views.py:7 - views.py:5']);
});

test("with no frame known to loop, the loop is where the stack parts from the parent's", () => {
  const app = new App().request('GET /books', [
    from(['views.py:5 index'], books([1, 2, 3])),
    ...range(3).map((id) => from(['serializers.py:3 get_author callback', 'views.py:6 index'], author(id))),
  ]);
  expect(linesIn(app)).toEqual(['serializers.py:3 views.py:6 views.py:5']);
});

test('a place keeps its id when its lines shift', () => {
  const idAt = (line) => placesIn(new App().request('GET /books', listing('index', line, range(3))))[0].id;
  expect(idAt(5)).toBe(idAt(50));
});

test.each([
  ['sql', 45],
  ['django', 59],
])('an inner loop in %s is promised what its own edit saves', (library, statements) => {
  const shelves = range(15).flatMap((id) => {
    const own = { ...books([]), sql: 'SELECT id, author_id FROM books WHERE author_id = $1', args: [id] };
    own.rows = range(4, id * 10).map((bookId) => ({ id: bookId, author_id: id }));
    const inner = own.rows.map((row) => from(['views.py:8 index loop'], reviews(row.id)));
    return [from(['views.py:7 index loop'], own), ...inner];
  });
  const all = { sql: 'SELECT id, name FROM authors', args: [], rows: range(15).map((id) => ({ id, name: `A${id}` })) };
  const app = new App().request('GET /authors', [from(['views.py:6 index'], all), ...shelves], { library });
  const saved = Object.fromEntries(placesIn(app).map(({ table, cost }) => [table, cost.statements]));
  expect(saved).toEqual({ books: 14, reviews: statements });
});

test("loads that a test's session answered are reported as such, and count in no total", () => {
  const loads = range(3).map((id) => from(['views.py:6 index loop'], author(id), { fromSession: true }));
  const empty = new App().report();
  const report = new App().request('GET /books', [from(['views.py:5 index'], books([1, 2, 3])), ...loads]).report();
  expect(report.findings[0].sites).toMatchObject([{ statements: 3, sessionLoads: 3 }]);
  expect(report.totals.statements - empty.totals.statements).toBe(1);
  expect(report.databases[0].statements).toBe(report.totals.statements);
  expect([report.routes[0].peak.statements, report.coverage.routes[0].statements]).toEqual([1, 1]);
});
