import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { batchedSql } from '../../src/cures/batched-sql.js';
import { scan } from '../../src/sql/scanner.js';
import { createDatabase } from '../support/database.js';
import { bag, rowsOf } from './support.js';

const SCHEMA = `
  CREATE TABLE authors (id int PRIMARY KEY, code char(3) UNIQUE, "Näme" text, "limit" int);
  CREATE TABLE books (id serial PRIMARY KEY, author_id int, shelf text, price int, day date DEFAULT '2024-03-01');
  CREATE TABLE reviews (id serial, book_id int, stars int);
  CREATE AGGREGATE total(int) (SFUNC = int4pl, STYPE = int);
  INSERT INTO authors SELECT n, 'a' || n, 'name ' || n, n FROM generate_series(1, 5) n;
  INSERT INTO books (author_id, shelf, price, day)
    SELECT n % 3 + 1, chr(97 + n % 2), n % 4, '2024-01-01'::date + n * 40 FROM generate_series(1, 18) n;
  INSERT INTO reviews (book_id, stars) SELECT n % 7, n % 5 FROM generate_series(1, 20) n`;

let client: pg.Client;
beforeAll(async () => {
  client = new pg.Client(await createDatabase(SCHEMA));
  await client.connect();
});
afterAll(() => client.end());

/** Author 4 has no books, 9 does not exist, and author 3 with shelf `a` or `b` tells pairs from a cross product. */
const IDS = { rows: [[1], [2], [4], [9]], types: ['integer'] };
const CODES = { rows: [['a1'], ['a2'], ['zz']], types: ['bpchar'] };
const PAIRS = {
  rows: [
    [1, 'a'],
    [2, 'b'],
    [3, 'a'],
    [4, 'a'],
  ],
  types: ['integer', 'text'],
};

/** Batches the real shape of `sql`, whose own parameters are the loop's keys, and binds the result. */
function batch(sql, { rows, types }, options = {}) {
  const [{ template, slots }] = scan(sql);
  const keyOf = (slot) => [slot].flat().find((origin) => typeof origin === 'number');
  const keys = slots.flatMap((slot, at) =>
    keyOf(slot) === undefined ? [] : [{ parameter: at + 1, type: types[keyOf(slot)] }],
  );
  const batched = batchedSql(template, keys, { types: { price: 'integer' }, ...options });
  if (!batched) return undefined;
  expect(batched.arrayParameters).toEqual(keys.map(({ parameter }) => parameter));
  const values = slots.map((slot) => (keyOf(slot) === undefined ? slot : rows.map((row) => row[keyOf(slot)])));
  return { ...batched, values: values.filter((_, at) => new RegExp(`\\$${at + 1}\\b`).test(batched.sql)) };
}

/** Each key's rows, in the loop and in the batch, must be the same. */
async function expectSameRows(sql, loop, form, options = {}) {
  const batched = batch(sql, loop, options);
  expect(batched?.sql).toMatch(form);
  const { rows, fields } = await client.query({ text: batched.sql, values: batched.values, rowMode: 'array' });
  const names = /(?:parents by|its key,) (.+?)\.(?: |$)/.exec(batched.note)[1].split(' and ');
  const keyAt = names.map((name) => fields.findIndex((field) => field.name === name));
  const skip = batched.sql.includes('LATERAL') ? names.length : 0;
  let total = 0;
  for (const key of loop.rows) {
    const values = /ANY ?\(\$1/.test(sql) ? [key] : key;
    const expected = await client.query({ text: sql, values, rowMode: 'array' });
    const own = rows.filter(
      (row) => String(bag(keyAt.map((at) => String(row[at]).trim()))) === String(bag(key.map(String))),
    );
    const actual = own.map((row) => row.slice(skip, skip + expected.fields.length).map(String));
    const wanted = expected.rows.map((row) => row.map(String));
    expect(/order by [^()]*$/i.test(sql) ? actual : bag(actual), batched.sql).toEqual(
      /order by [^()]*$/i.test(sql) ? wanted : bag(wanted),
    );
    total += wanted.length;
  }
  expect([rows.length, total > 0]).toEqual([total, true]);
}

const untyped = (loop) => ({ ...loop, types: [] });

describe('returns the rows that the loop did', () => {
  test.each([
    'SELECT * FROM books WHERE author_id = $1;',
    'SELECT id, shelf FROM books WHERE author_id = $1 ORDER BY 2, 1 DESC',
    'select b1_0.author_id,b1_0.id from books b1_0 where b1_0.author_id=$1',
    'SELECT "a"."Näme", a.limit AS from FROM authors a WHERE (($1) = ("a"."id")) AND "Näme" <> \'é\'',
    'SELECT books.id AS books_id, books.author_id AS by FROM books WHERE $1::INTEGER = books.author_id',
    'SELECT id FROM books WHERE author_id = CAST($1 AS double precision)',
    "SELECT id FROM books WHERE author_id IN ($1) AND price IN (1, 2) AND shelf NOT IN ('x'::text, 'b'::text)",
    'SELECT id FROM books WHERE author_id = ANY($1::int[]) AND price = ANY(ARRAY[1, 2, 3])',
    'SELECT id FROM books WHERE author_id = ANY(ARRAY[$1::int])',
    'SELECT DISTINCT shelf FROM books WHERE author_id = $1',
    'SELECT FROM books WHERE author_id = $1 FOR UPDATE',
    'SELECT b.id, upper(shelf) FROM books b JOIN authors a ON a.id = b.author_id WHERE a.id = $1 ORDER BY id',
    'SELECT r.* FROM reviews r JOIN books b ON b.id = r.book_id AND b.author_id = $1 LEFT JOIN authors a ON a.id = r.stars',
    "SELECT id FROM books WHERE author_id = $1 AND day > date '2024-02-01' + interval '3 months' AND day < timestamp with time zone '2026-01-01'",
    "SELECT extract('year' FROM day), shelf IS DISTINCT FROM 'a', concat(shelf, '!') FROM books WHERE author_id = $1 AND 'x' IS NOT NULL",
    'WITH cheap AS (SELECT * FROM books ORDER BY price, id LIMIT 9) SELECT id FROM cheap WHERE author_id = $1',
  ])('with ANY: %s', (sql) => expectSameRows(sql, IDS, /= ANY\(\$\d/));

  const PER_PARENT = [
    'SELECT count(*) FROM books WHERE author_id = $1',
    'SELECT COUNT(1) AS "cnt", coalesce(max(price), 0) FROM books b WHERE b.author_id = $1',
    'SELECT total(price) FROM books WHERE author_id = $1',
    'SELECT shelf, sum(price) FROM books WHERE author_id = $1 GROUP BY 1 HAVING count(*) > 1',
    'SELECT EXISTS (SELECT 1 FROM books WHERE author_id = $1)',
    'SELECT 1 AS one FROM books WHERE author_id = $1 LIMIT 1',
    'SELECT * FROM books WHERE author_id = $1 ORDER BY day DESC LIMIT 2 OFFSET 1',
    'select id from books where author_id=$1 order by id fetch first 2 rows only',
    'SELECT DISTINCT ON (shelf) id FROM books WHERE author_id = $1 ORDER BY shelf, day',
    'SELECT id, row_number() OVER (ORDER BY id) FROM books WHERE author_id = $1',
    'SELECT stars FROM reviews WHERE book_id IN (SELECT b.id FROM books b WHERE b.author_id = $1)',
    'SELECT id FROM books WHERE author_id = $1 OR price = $1',
    'SELECT id FROM books WHERE author_id = $1 AND price <> $1',
    'SELECT a.id, b.id FROM authors a LEFT JOIN books b ON b.author_id = $1 AND b.price = a.id',
    '(SELECT b.id FROM books b WHERE b.author_id = $1) UNION SELECT stars FROM reviews WHERE book_id = $1',
    'SELECT batch.id AS batch_key FROM books batch WHERE batch.author_id = $1 ORDER BY 1 LIMIT 1',
  ];
  test.each(PER_PARENT)('with LATERAL: %s', (sql) => expectSameRows(sql, IDS, /LATERAL/));
  test.each(PER_PARENT)('with no type known: %s', (sql) => expectSameRows(sql, untyped(IDS), /LATERAL/));

  test.each([
    ['SELECT id FROM books WHERE author_id = $1 AND shelf = $2', /\(author_id, shelf\) IN .*\)$/],
    ['SELECT * FROM books b WHERE (b.author_id=$1) AND price > 0 AND (b.shelf=$2::text)', / IN /],
    ['SELECT id FROM books WHERE author_id = $1 AND (shelf = $2 AND price > 0)', / IN /],
    ['SELECT count(*) FROM books WHERE author_id = $1 AND shelf = $2', /LATERAL/],
  ])('with a composite key: %s', async (sql, form) => {
    await expectSameRows(sql, PAIRS, form);
    await expectSameRows(sql, untyped(PAIRS), form);
  });

  test('with a row comparison', () =>
    expectSameRows('SELECT id FROM books WHERE (author_id, shelf) IN (($1, $2))', PAIRS, /LATERAL/));
  test('with keys of fixed length', () =>
    expectSameRows('SELECT count(*) FROM authors WHERE code = $1', CODES, /bpchar/));

  test.each([
    ['SELECT * FROM authors WHERE id = $1 LIMIT 21', /ANY\(\$1\)$/],
    ['SELECT code FROM authors WHERE id = $1 ORDER BY id FETCH FIRST 1 ROW ONLY FOR SHARE', /ORDER BY id FOR SHARE$/],
    ['SELECT * FROM authors WHERE id = $1 LIMIT 1 OFFSET 0', /LATERAL/],
    ['SELECT b.id FROM authors a JOIN books b ON b.author_id = a.id WHERE a.id = $1 ORDER BY 1 LIMIT 1', /LATERAL/],
  ])('with a unique key: %s', (sql, form) => expectSameRows(sql, IDS, form, { unique: true }));
});

describe('leaves the table as the loop did', () => {
  async function after(work) {
    await client.query('BEGIN; ALTER SEQUENCE books_id_seq RESTART 100');
    try {
      await work();
      return bag(await rowsOf(client, 'SELECT * FROM books'));
    } finally {
      await client.query('ROLLBACK');
    }
  }

  test.each([
    ['DELETE FROM books WHERE author_id = $1 AND price > 1 RETURNING *', IDS],
    ['delete from books where author_id=$1 and shelf=$2', PAIRS],
    ['DELETE FROM books WHERE id IN (SELECT r.book_id FROM reviews r WHERE r.stars = $1)', IDS],
    ['UPDATE books SET price = price + 1 WHERE author_id = $1', IDS],
    ['update books set author_id=null where author_id=$1', IDS],
    ['UPDATE books b SET shelf = $2, price = 7 WHERE id = $1 RETURNING b.*', PAIRS],
    ["INSERT INTO books (author_id, shelf, price, day) VALUES ($1, $2, 5, '2020-02-02') RETURNING id", PAIRS],
    [
      'INSERT INTO "books" ("id","author_id","day","shelf") VALUES (DEFAULT,$1,DEFAULT,$2) ON CONFLICT DO NOTHING',
      PAIRS,
    ],
  ])('%s', async (sql, loop) => {
    const expected = await after(async () => {
      for (const key of loop.rows) await client.query(sql, key);
    });
    expect(expected).not.toEqual(await after(() => {}));
    for (const batched of [batch(sql, loop), batch(sql, untyped(loop))]) {
      expect(await after(() => client.query(batched.sql, batched.values)), batched.sql).toEqual(expected);
    }
  });
});

test.each([
  'UPDATE books SET author_id = author_id + 1 WHERE author_id = $1',
  'UPDATE books SET price = (SELECT max(price) + $2 FROM books) WHERE id = $1',
  'UPDATE books SET price = price + $2 WHERE id > $1',
  'DELETE FROM books WHERE id = (SELECT min(id) FROM books WHERE author_id = $1)',
  'INSERT INTO books (id) VALUES ($1) ON CONFLICT (id) DO UPDATE SET price = $2',
  'INSERT INTO books (id) VALUES ($1) /*, ... */',
  'WITH gone AS (DELETE FROM books WHERE id = $1 RETURNING *) SELECT * FROM gone',
  'SELECT * INTO copy FROM books WHERE id = $1',
  'SELECT id FROM books WHERE author_id = $1 ORDER BY $2',
  'SELECT id FROM books WHERE author_id = $2',
  'SELECT id FROM books WHERE author_id = $1; SELECT $2',
  'SELECT id FROM books WHERE author_id = $1 AND day > now() - interval $2 month',
  'CALL refresh($1)',
  'SELECT FROM WHERE $1',
  '',
])('gives none for: %s', (sql) => expect(batchedSql(sql, [{ parameter: 1, type: 'integer' }])).toBeUndefined());

test('gives none where a needed type can be neither known nor inferred', () => {
  expect(batchedSql('SELECT price_of($1)', [{ parameter: 1, type: undefined }])).toBeUndefined();
});

test('keeps the spelling, and says how to use the result', () => {
  expect(
    batchedSql('select b.title from books b where b.author_id=$1 and b.kind in ($2 /*, ... */)', [
      { parameter: 1, type: undefined },
    ]),
  ).toEqual({
    sql: 'select b.title, b.author_id from books b where b.author_id = ANY($1) and b.kind = ANY($2)',
    arrayParameters: [1],
    note: "Bind $1 to an array with an element for each distinct key. Bind $2 (kind) to what the loop's statement has there, be it a parameter or a literal. $2 takes its whole list as an array. Match rows to parents by author_id.",
  });
});
