// Draws tables and loops over them. The ranges are small, so that keys repeat, miss and meet NULLs.
import fc from 'fast-check';

export const TYPES = {
  id: 'integer',
  a: 'integer',
  b: 'text',
  n: 'integer',
  x: 'numeric',
  tags: 'integer[]',
  up: 'integer',
};
export const SCHEMA = `CREATE TABLE items (id serial PRIMARY KEY, a int, b text, n int, x numeric(6, 1), tags int[], up int);
  CREATE TABLE kinds (id int PRIMARY KEY, b text); INSERT INTO kinds VALUES (1, 'p'), (2, 'q'), (3, NULL)`;

const orNull = (value) => fc.option(value, { freq: 6 });
const small = fc.integer({ min: 1, max: 3 });
const VALUES = {
  id: fc.integer({ min: 1, max: 9 }),
  a: orNull(small),
  b: orNull(fc.constantFrom('p', 'q', 'a "b", {c}', 'NULL', '')),
  n: orNull(fc.integer({ min: -2, max: 5 })),
  x: orNull(fc.constantFrom('0.25', '1.5', '2')),
  tags: orNull(fc.constantFrom('{}', '{1}', '{1,2}')),
  up: orNull(fc.integer({ min: 1, max: 9 })),
};

export const rows = fc.array(fc.record({ ...VALUES, id: fc.constant(0) }), { minLength: 4, maxLength: 9 });

// `:name` is a value of that column's kind, which changes from one execution to the next.
const keys = fc.constantFrom(
  'id = :id',
  'a = :a',
  ':a = a',
  'a IN (:a)',
  'b = :b',
  'a = :a AND b = :b',
  'id = :id AND n = :n',
  'tags = :tags',
  'a = :a::bigint',
);
const filter = fc.constantFrom(
  '',
  '',
  ' AND n > 0',
  ' AND n > 0.5',
  " AND b <> 'q'",
  ' AND n IS NULL',
  ' AND a IN (1, 3)',
  ' AND (n < 2 OR x > 1)',
  ' OR n = 5',
  ' AND tags && ARRAY[1, 3]',
  ' AND EXISTS (SELECT FROM kinds k WHERE k.id = items.n)',
  ' AND n < (SELECT max(n) FROM items)',
);
const where = fc.tuple(keys, filter).map(([key, rest]) => `WHERE ${key}${rest}`);
const text = (...parts) =>
  fc.tuple(...parts.map((part) => (Array.isArray(part) ? fc.constantFrom(...part) : part))).map((all) => all.join(' '));

export const reads = fc.oneof(
  text(
    [
      'SELECT *',
      'SELECT id, n',
      'SELECT id, n AS a',
      'SELECT id, n * 0.5, tags',
      'SELECT id, CASE WHEN n > 1 THEN 1 ELSE 0 END',
      'SELECT id, rank() OVER (ORDER BY n)',
    ],
    ['FROM items'],
    where,
    ['', 'ORDER BY n DESC, id', 'ORDER BY id LIMIT 1', 'ORDER BY n, id LIMIT 2 OFFSET 1'],
  ),
  text(
    ['SELECT count(*)', 'SELECT sum(CASE WHEN n > 1 THEN 1 ELSE 0 END), max(b)', 'SELECT DISTINCT b'],
    ['FROM items'],
    where,
  ),
  text(['SELECT b, count(*) FROM items'], where, ['GROUP BY b', 'GROUP BY b HAVING count(*) > 1']),
  text(
    ['SELECT *', 'SELECT k.*', 'SELECT k.id, i.id'],
    ['FROM kinds k'],
    ['JOIN', 'LEFT JOIN'],
    ['items i ON i.a = k.id'],
    ['WHERE i.id = :id', 'AND i.id = :id', 'WHERE k.id = :a AND i.b = :b'],
  ),
);

export const writes = fc.oneof(
  {
    weight: 4,
    arbitrary: text(
      ['UPDATE items SET'],
      [
        'n = 7',
        'n = n + 1',
        'n = n - :n',
        "n = n + 2, b = 'seen'",
        'n = n + 1, b = :b',
        'n = n * 2',
        'n = :n',
        'b = :b, n = :n',
        'x = x + 0.25',
        'x = :x',
        'x = n * 0.5',
        'a = :a',
        'a = 2',
        'a = a + 1',
        'n = a, a = n',
        'tags = :tags',
        'tags = tags || 1',
        'tags[:id] = 4',
        "b = b || 'x'",
      ],
      where,
    ),
  },
  text(['DELETE FROM items'], where),
  text(
    ['INSERT INTO items'],
    [
      '(a, b) VALUES (:a, :b)',
      '(a, n, x) VALUES (:a, 3, 0.25)',
      '(id, n) VALUES (:id, :n) ON CONFLICT DO NOTHING',
      '(id, n) VALUES (:id, 1) ON CONFLICT (id) DO UPDATE SET n = items.n + 1',
      '(a, tags) VALUES (:a, :tags)',
      '(a, n) VALUES (:a, (SELECT count(*) FROM items))',
      '(a, x, n) VALUES (:a, :x, DEFAULT)',
    ],
  ),
);

/** A statement with `$n` for what changes, the column that each `$n` is like, and the values of each execution. */
export const loopsOf = (statements) =>
  statements.chain((template) => {
    const columns = [];
    const sql = template.replace(/(?<!:):([a-z]+)/g, (_, column) => `$${columns.push(column)}`);
    const execution = fc.tuple(...columns.map((column) => VALUES[column]));
    return fc.record({
      sql: fc.constant(sql),
      columns: fc.constant(columns),
      executions: fc.array(execution, { minLength: 2, maxLength: 7 }),
    });
  });
