import { expect, test } from 'vitest';
import { author, authors, books } from '../support/library.js';
import { query, range } from '../support/simulation.js';
import { from, request, titles } from './hooked.js';

const rowsFrom = (id) => range(3, id).map((it) => ({ id: it }));
const pages = (sql, args) => range(6).map((at) => query(sql, args(at), rowsFrom(3 * at)));
const status = (name) => query('SELECT name FROM authors WHERE id = $1', [1], [{ name }]);
const write = (sql, args, rowCount) => ({ ...query(sql, args), rowCount });
const BY_OFFSET = pages('SELECT id FROM books WHERE shelf = $1 LIMIT 3 OFFSET $2', (at) => [7, 3 * at]);

test.each([
  ['paging by offset', BY_OFFSET],
  ['paging by key', pages('SELECT id FROM books WHERE id > $1 ORDER BY id LIMIT 3', (at) => [3 * at - 1])],
  [
    'paging by two keys',
    pages('SELECT id FROM books WHERE shelf > $1 OR (shelf = $1 AND id > $2) LIMIT 3', (at) => [at, 3 * at]),
  ],
  [
    'paging by a row',
    pages('SELECT id FROM books WHERE (shelf, id) > ($1, $2) ORDER BY shelf, id LIMIT 3', (at) => [1, 3 * at - 1]),
  ],
  ['ranges of a key', pages('SELECT id FROM books WHERE id BETWEEN $1 AND $2', (at) => [3 * at, 3 * at + 2])],
  ['one more statement for each page', BY_OFFSET.flatMap((page, at) => [page, authors(range(1 + (at % 3), at))])],
  [
    'ranges that a list of ids gives',
    [
      query(
        'SELECT id FROM books',
        [],
        range(18).map((id) => ({ id })),
      ),
      ...pages('SELECT shelf FROM books WHERE id BETWEEN $1 AND $2', (at) => [3 * at + 1, 3 * at + 3]),
    ],
  ],
  [
    "a loader's batches",
    [
      [1, 2, 3],
      [4, 5],
      [6, 7, 8, 9],
    ].map(authors),
  ],
  ['polling for a change', ['new', 'new', 'new', 'done'].map(status)],
  [
    'a lookup for each job of a queue',
    range(6).flatMap((id) => [
      query('SELECT id FROM reviews LIMIT 1 FOR UPDATE SKIP LOCKED', [], [{ id }]),
      author(id),
    ]),
  ],
  ['polling a queue', range(6).map(() => query('SELECT id FROM reviews LIMIT 1 FOR UPDATE SKIP LOCKED'))],
  ['chunks of keys', [...range(4).map((at) => authors(range(3, 3 * at))), authors([99])]],
  ['chunks of rows', range(12).map((id) => write('INSERT INTO authors (id) VALUES ($1), ($2)', [id, -id], 2))],
  [
    'deleting in chunks',
    range(12).map(() => write('DELETE FROM books WHERE id IN (SELECT id FROM books LIMIT 9)', [], 9)),
  ],
  [
    'a retry after a lost update',
    range(4).flatMap((at) => [
      status('a'),
      write('UPDATE authors SET name = $1 WHERE id = 1', ['b'], Number(at === 4)),
    ]),
  ],
])('%s is no loop', (_, statements) => expect(titles(request(1, statements))).toEqual([]));

test('the same question is polling after a sleep, and a loop without one', () => {
  const same = request(1, ['new', 'new', 'new'].map(status));
  expect(titles(same, { pause: 50 })).toEqual([]);
  expect(titles(same)).toEqual(['high authors.id 3']);
});

test.each([
  [
    'a key in an expression, with a limit',
    range(3).map((id) => query("SELECT id FROM authors WHERE name || '' = $1 LIMIT 1", [`n${id}`], [{ id }])),
  ],
  [
    'one row at a time by its offset',
    range(3).map((id) => query('SELECT id FROM authors LIMIT 1 OFFSET $1', [10 * id], [{ id }])),
  ],
  [
    'a count for each bound',
    range(3).map((id) => query('SELECT count(*) FROM books WHERE shelf > $1', [id], [{ count: 9 }])),
  ],
  [
    'short lists of different lengths',
    [[1, 2], [3], [4, 5, 6]].map((ids) => from(['app.py:7 view loop'], authors(ids))),
  ],
  [
    'equal short lists, one for each row',
    [
      books(range(3)),
      ...[
        [11, 12],
        [13, 14],
        [15, 16],
      ].map(authors),
    ],
  ],
])('%s is a loop', (_, statements) =>
  expect(titles(request(1, statements))).toEqual([expect.stringMatching(/^high .* 3$/)]),
);

test('a slow loop that asks the same for each row does not poll', () => {
  const statements = [books(range(3)), ...range(3).flatMap((id) => [author(id), status('a')])];
  expect(titles(request(1, statements), { pause: 50 })).toContain('high authors.id 3');
});

test('a heartbeat is no loop, and the same write for one row after another is', () => {
  const beat = (id, at) => write('UPDATE authors SET name = $1 WHERE id = $2', [`t${at}`, id], 1);
  expect(
    titles(
      request(
        1,
        range(12).map((at) => beat(1, at)),
      ),
      { pause: 50 },
    ),
  ).toEqual([]);
  expect(
    titles(
      request(
        1,
        range(12).map((at) => beat(at, at)),
      ),
      { pause: 50 },
    ),
  ).toEqual(['high authors.id 12']);
});

test('a loop is not excused by the long list that each of its rounds loads', () => {
  const reviews = (id) => query('SELECT id FROM reviews WHERE book_id = ANY($1)', [range(12, 100 * id)]);
  expect(
    titles(
      request(
        1,
        range(4).flatMap((id) => [author(id), reviews(id)]),
      ),
    ),
  ).toEqual(['high authors.id 4']);
});

test("one statement in each tenant's schema is no loop", () => {
  const schema = range(3).map(
    (id) => `CREATE SCHEMA t${id}; CREATE TABLE t${id}.authors (id int PRIMARY KEY, name text)`,
  );
  const statements = range(3).flatMap((id) => [query(`SET search_path TO t${id}`), author(1)]);
  expect(titles(request(1, statements), { schema: schema.join(';') })).toEqual([]);
});
