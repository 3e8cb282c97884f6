// The parts of the browser app that need no browser.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bytes, duration } from '../../dashboard/src/format.js';
import { gist, layOut } from '../../dashboard/src/sql/layout.js';
import { codeTokens, sqlTokens } from '../../dashboard/src/sql/tokens.js';
import { barsPath, fold, transactionSpans, visibleRows } from '../../dashboard/src/units/timeline.js';
import { selectLog } from '../../src/views/queries.js';

const joined = (tokens) => tokens.map(({ text }) => text).join('');
const formatted = (sql) => layOut(sql).map(({ indent, tokens }) => '  '.repeat(indent) + joined(tokens));

describe('SQL', () => {
  test('gives each clause a line, and indents subqueries', () => {
    const sql = `select a,left(b, 1), extract(year from c), sum(d) over (order by a) from t left outer join u on u.id=t.from
      where a between 1 and 2 and b in (select b from v where 'x from y' is distinct from b) order by a limit $1`;
    expect(formatted(sql)).toEqual([
      'select a, left(b, 1), extract(year from c), sum(d) over (order by a)',
      'from t',
      'left outer join u on u.id=t.from',
      'where a between 1 and 2',
      '  and b in (',
      '  select b',
      '  from v',
      "  where 'x from y' is distinct from b",
      ')',
      'order by a',
      'limit $1',
    ]);
  });

  test('shortens only a long select list', () => {
    expect(joined(gist('SELECT count(*)\n FROM t'))).toBe('SELECT count(*) FROM t');
    expect(joined(gist('SELECT "id", "title", (SELECT 1 FROM u) AS "one" FROM t'))).toBe('SELECT … FROM t');
  });

  test('loses no character of any text', () => {
    const piece = fc.constantFrom(
      ...`' " $$ $a$ $1 ( ) /* */ -- \n \\ E' select from and ; , é 😀 \ud800`.split(' '),
      ' ',
    );
    const solid = (text) => text.replace(/\s/g, '');
    const keepsAll = (text) => {
      expect(joined(sqlTokens(text))).toBe(text);
      expect(joined(codeTokens(text))).toBe(text);
      expect(solid(formatted(text).join(''))).toBe(solid(text));
    };
    fc.assert(fc.property(fc.string({ unit: piece, maxLength: 40, size: 'max' }), keepsAll), { seed: 1, numRuns: 500 });
    keepsAll(`select '${'long '.repeat(10_000)}' from t`);
  });
});

test('a search of the log overlooks case, spacing, quotes and the tables before columns', () => {
  const entries = [{ time: 1, sent: `SELECT 1 FROM "books" AS "b"\n  WHERE "b"."id"='2981' AND name = 'O''Brien'` }];
  const finds = (search) => selectLog(entries, { search, offset: 0, limit: 1 }).total === 1;
  expect(
    ['where id = 2981', 'b.id = 2981', 'FROM books', "'O''Brien'", 'id = 2982', 'a.id'].filter(finds),
  ).toHaveLength(4);
});

describe('the waterfall', () => {
  const timeline = (...statements) =>
    statements.map(([shape, loop, transaction = 0], at) => ({
      shape,
      loop,
      transaction,
      connection: 1,
      offsetMs: at,
      durationMs: 0.5,
    }));
  const offsets = (groups) => groups.map((group) => group.map(({ offsetMs }) => offsetMs));

  test('folds interleaved loops, and long runs of one shape', () => {
    const groups = fold(timeline([0], [0], [1, 0], [2, 1], [1, 0], [2, 1], [3], [3], [3], [3]));
    expect(offsets(groups)).toEqual([[0], [1], [2, 4], [3, 5], [6, 7, 8, 9]]);
    expect(visibleRows(groups, new Set(['2'])).map(({ key }) => key)).toEqual(['0', '1', '2', '2-0', '2-1', '3', '4']);
  });

  test('spans each transaction', () => {
    const spans = transactionSpans(timeline([0], [1, undefined, 7], [2, undefined, 7], [0]));
    expect([...spans.values()]).toEqual([{ offsetMs: 1, durationMs: 1.5 }]);
  });

  test('merges bars that touch', () => {
    const spans = Array.from({ length: 20_000 }, (_, at) => ({ offsetMs: at, durationMs: 0.1 }));
    expect(barsPath([...spans, { offsetMs: 39_000, durationMs: 1 }], 40_000).match(/M/g)).toHaveLength(2);
  });
});

test('rounds figures without crossing a unit', () => {
  expect([0, 0.004, 0.999, 9.96, 999.7, 150_000].map(duration)).toEqual([
    '0 ms',
    '0.00 ms',
    '1.0 ms',
    '10 ms',
    '1.0 s',
    '2.5 min',
  ]);
  expect([999, 1500, 999_900].map(bytes)).toEqual(['999 B', '1.5 kB', '1.0 MB']);
});
