import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scan } from '../../src/sql/scanner.js';

const one = (sql, standardStrings = true) => {
  const statements = scan(sql, standardStrings);
  expect(statements).toHaveLength(1);
  return [statements[0].template, statements[0].slots];
};

describe('literals', () => {
  test.each([
    ['SELECT * FROM t WHERE id = 42', 'SELECT * FROM t WHERE id = $1', ['42']],
    ["select 'it''s', 1.5e3, .5, 0x1F, 1_000", 'select $1, $2, $3, $4, $5', ["it's", '1.5e3', '.5', '0x1F', '1_000']],
    [String.raw`select E'a\'b\n\x41', 'c\'`, 'select $1, $2', ["a'b\nA", 'c\\']],
    ["select $$a'b$$, $x$ $$ $x$", 'select $1, $2', ["a'b", ' $$ ']],
    ["select U&'d', N'e', B'01', x'ff'", 'select $1, $2, $3, $4', ['d', 'e', '01', 'ff']],
    ["select 'one'\n  'two'", 'select $1', ['onetwo']],
    [
      'select a - 1, b-2 from t where c = -3 and d in (-4)',
      'select a - $1, b-$2 from t where c = $3 and d in ($4 /*, ... */)',
      ['1', '2', '-3', ['-4']],
    ],
    ["select 1 limit'5'", 'select $1 limit $2', ['1', '5']],
    ['select t1.c2, "3", "a""\'b", col$1 from t1', 'select t1.c2, "3", "a""\'b", col$1 from t1', []],
    ["select $2, 'x', $1, $2", 'select $1, $2, $3, $1', [1, 'x', 0]],
    ["select 'never closed, secret", 'select $1', ['never closed, secret']],
    ["select \"open, 'secret'", 'select $1', ["\"open, 'secret'"]],
  ])('%s', (sql, template, slots) => expect(one(sql)).toEqual([template, slots]));

  test('a backslash escapes while standard_conforming_strings is off', () => {
    expect(one(String.raw`select 'a\'b', 'c'`, false)).toEqual(['select $1, $2', ["a'b", 'c']]);
  });

  test.each([
    'select a, b from t group by 1, 2 order by 2 desc, 1',
    'select a::numeric(10,2), cast(b as varchar(80)), count(1) from t',
    'create table t (a timestamp(6) with time zone, b character varying(255))',
  ])('numbers that are grammar stay: %s', (sql) => expect(one(sql)).toEqual([sql, []]));

  test('numbers near an ORDER BY are still values', () => {
    expect(one('select f(a order by 1), 7 from t order by g(b, 8) limit 9')[1]).toEqual(['7', '8', '9']);
  });
});

describe('lists', () => {
  test('an IN list has one shape at any length, and differs from =', () => {
    const folded = 'select a from t where id IN ($1 /*, ... */)';
    expect(one('select a from t where id IN (1, 2,3)')).toEqual([folded, [['1', '2', '3']]]);
    expect(one('select a from t where id IN ($1)')).toEqual([folded, [[0]]]);
  });

  test('casts and arrays fold too', () => {
    expect(one('select a in ($1::INTEGER, $2::INTEGER)')[0]).toBe('select a in ($1::INTEGER /*, ... */)');
    expect(one("select ARRAY['a'::uuid,'b'::uuid]")).toEqual(['select ARRAY[$1::uuid /*, ... */]', [['a', 'b']]]);
  });

  test('a list with anything but values is left as it is', () => {
    expect(one('select a in (1, b), a in (select 2)')).toEqual(['select a in ($1, b), a in (select $2)', ['1', '2']]);
  });

  test('the rows of a bulk INSERT fold into the first', () => {
    expect(one("insert into t (a, b) values (1, 'x'), (2, f(')')), (3, null) returning id")).toEqual([
      'insert into t (a, b) values ($1, $2) /*, ... */ returning id',
      ['1', 'x'],
    ]);
  });
});

describe('statements', () => {
  const templates = (sql) => scan(sql).map(({ template }) => template);

  test('are split as Postgres splits them', () => {
    expect(templates("; select ';' ;; /* ; */ select a -- ;\n;")).toEqual(['select $1', 'select a']);
    expect(templates('create rule r as on insert to t do (notify a; notify b); commit')).toHaveLength(2);
    expect(
      templates('create function f() begin atomic select case when a then b end; select c; end; commit'),
    ).toHaveLength(2);
  });

  test('lose their comments and spare spaces', () => {
    const [statement] = scan('/* a /* nested */ b */ select\n\ta/**/, b -- c\n from t; /*d*/');
    expect(statement.template).toBe('select a , b from t');
    expect(statement.comments).toEqual(['/* a /* nested */ b */', '/**/', '-- c', '/*d*/']);
  });
});

test('no string, however it is spelt, reaches a template', () => {
  const spellings = [
    (text) => `'${text.replaceAll("'", "''")}'`,
    (text) => `E'${text.replace(/['\\]/g, '\\$&')}'`,
    (text) => `$quote$${text}$quote$`,
  ];
  const text = fc.string({ unit: fc.constantFrom(...`'"\\$-/*;()\n aé😀`) });
  fc.assert(
    fc.property(text, fc.constantFrom(...spellings), (value, spell) => {
      expect(one(`update t set a = ${spell(value)} where b = 1`)).toEqual([
        'update t set a = $1 where b = $2',
        [value, '1'],
      ]);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
