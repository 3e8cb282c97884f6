import { describe, expect, test } from 'vitest';
import { cureFor } from '../../src/cures/cure.js';
import { plural, singular, wordsOf } from '../../src/cures/words.js';
import { ORMS } from '../../src/rules/finding.js';
import { createDatabase, withClient } from '../support/database.js';
import { codeOf, loop, TO_MANY, TO_ONE } from './findings.js';

const MAPPERS = ORMS.filter((orm) => orm !== 'sql');
/** Hibernate's settings leave the statements to it, and so hold whatever those say. */
const statementsOf = (cure) => cure.options.filter(({ language }) => language !== 'properties');

test.each([
  ['hibernate', 'default_batch_fetch_size=100', 'left join fetch p.books'],
  ['django', 'select_related("author")', 'prefetch_related("book_set")'],
  ['sqlalchemy', 'joinedload(Book.author)', 'selectinload(Author.books)'],
  ['rails', 'includes(:author)', 'includes(:books)'],
  ['sequelize', "{ association: 'author', required: false }", "{ association: 'books', separate: true }"],
  ['typeorm', 'relations: { author: true }', 'relations: { books: true }'],
  ['prisma', 'include: { author: true }', 'include: { books: true }'],
  ['gorm', 'Preload("Author")', 'Preload("Books")'],
  ['eloquent', "with('author')", "with('books')"],
  ['doctrine', "leftJoin('p.author', 'p_author')->addSelect('p_author')", "leftJoin('p.books', 'p_books')"],
  ['efcore', 'Include(p => p.Author)', 'Include(p => p.Books)'],
])('%s leads with its usual cure', (orm, toOne, collection) => {
  expect(cureFor(loop(orm, 'to-one', TO_ONE)).options[0].code).toContain(toOne);
  const cure = cureFor(loop(orm, 'collection', TO_MANY));
  expect(cure.options[0].code).toContain(collection);
  expect([cure.guessed, cure.untested]).toEqual([true, orm === 'efcore' || undefined]);
});

test.each(MAPPERS)('%s has words for every form, and no holes in its code', (orm) => {
  const forms = {
    [TO_ONE]: ['natural-key-lookup', 'natural-key-join', 'already-loaded', 'same-row', 'key-only', 'key-only-join'],
    [TO_MANY]: ['count', 'exists', 'cartesian', 'insert', 'update', 'delete'],
    'books.id>books.id': ['reload'],
    '>authors.id': ['no-lineage'],
  };
  for (const [link, each] of Object.entries(forms)) {
    for (const form of each) {
      const cure = cureFor(loop(orm, form, link));
      expect(cure.summary).toMatch(/^[A-Z].+\.$/);
      expect(JSON.stringify(cure), form).not.toMatch(/undefined|\[object|some_?field/i);
    }
  }
});

describe.each(MAPPERS)('%s gives words and no code', (orm) => {
  test.each([
    ['collection', 'SELECT * FROM books WHERE author_id = $1 AND state = $2', 'conditions'],
    [
      'collection',
      'SELECT * FROM books b JOIN shops s ON s.id = b.shop_id AND s.open WHERE author_id = $1',
      'conditions',
    ],
    ['collection', 'SELECT * FROM books WHERE author_id = $1 AND sold = printed', 'conditions'],
    ['collection', 'SELECT * FROM books WHERE author_id::date = $1', 'conditions'],
    ['collection', 'SELECT * FROM books WHERE $1 = ANY(author_id)', 'conditions'],
    ['collection', 'SELECT * FROM books WHERE author_id = $1 ORDER BY lower(title)', 'order'],
    ['collection', 'SELECT * FROM books WHERE author_id = $1 LIMIT $2', 'limit'],
    ['collection', 'SELECT * FROM books WHERE author_id = $1 ORDER BY title DESC LIMIT $2', 'order and limit'],
    ['collection', 'SELECT * FROM books WHERE author_id = $1 AND sold ORDER BY title', 'conditions and order'],
    ['collection', 'SELECT * FROM books WHERE author_id = $1 ORDER BY title FOR UPDATE', 'order and lock'],
    [
      'delete',
      'DELETE FROM books WHERE id IN (SELECT id FROM books WHERE author_id = $1 ORDER BY day LIMIT $2)',
      'order and limit',
    ],
    ['collection', 'SELECT * FROM books WHERE author_id = $1 FOR UPDATE', 'lock'],
    ['collection', 'SELECT DISTINCT state FROM books WHERE author_id = $1', 'grouping'],
    ['count', 'SELECT count(*) FROM books WHERE author_id = $1 AND price > $2', 'conditions'],
    ['count', 'SELECT sum(price) FROM books WHERE author_id = $1', 'figure'],
    ['exists', 'SELECT EXISTS (SELECT FROM books WHERE author_id = $1 AND state IS NULL)', 'conditions'],
    ['delete', 'DELETE FROM books WHERE author_id = $1 AND shop_id = $2', 'every condition'],
    ['delete', 'DELETE FROM books WHERE author_id = $1 OR editor_id = $1', 'every condition'],
    ['delete', 'DELETE FROM books USING shops WHERE author_id = $1 AND shops.id = books.shop_id', 'every condition'],
    ['update', 'UPDATE books SET sold = sold + $2 WHERE author_id = $1', 'key that repeats'],
    ['update', 'UPDATE books SET state = $2 WHERE author_id = $1 AND deleted_at IS NULL', 'every condition'],
    ['insert', 'INSERT INTO books (author_id) VALUES ($1) ON CONFLICT DO NOTHING', 'every condition'],
    ['insert', 'INSERT INTO books (author_id, day) VALUES ($1, now())', 'every condition'],
  ])('for %s: %s', (form, sql, words) => {
    const cure = cureFor(loop(orm, form, TO_MANY, { sql }));
    // A query builder can widen the loop's own query, which keeps its other conditions and its order.
    const widens =
      ['drizzle', 'kysely'].includes(orm) && /^SELECT \* FROM books WHERE author_id = \$1 (?!.*(LIMIT|FOR))/.test(sql);
    expect(statementsOf(cure).map(({ title }) => title)).toEqual(widens ? ['The same query, for all keys'] : []);
    expect(cure.summary).toContain(words);
  });

  test('for a row by its primary key, joined to the first of its children', () => {
    const sql = 'SELECT * FROM authors a JOIN prizes p ON p.author_id = a.id WHERE a.id = $1 ORDER BY p.day LIMIT $2';
    for (const [form, link] of [
      ['to-one', TO_ONE],
      ['no-lineage', '>authors.id'],
    ]) {
      const cure = cureFor(loop(orm, form, link, { sql }));
      expect([statementsOf(cure), cure.summary]).toEqual([[], expect.stringContaining('order and limit')]);
    }
  });
});

test("Django restates the order of the loop's rows", () => {
  const cure = cureFor(
    loop('django', 'collection', TO_MANY, { sql: 'SELECT * FROM books WHERE author_id = $1 ORDER BY day DESC, id' }),
  );
  expect(codeOf(cure)).toContain('Prefetch("book_set", Book._default_manager.order_by("-day", "id"))');
});

test.each([
  ['SELECT * FROM books LIMIT $1', 'prefetch_related'],
  ['SELECT * FROM books FOR UPDATE', 'prefetch_related'],
  ['SELECT * FROM books ORDER BY id LIMIT $1', 'select_related'],
])('Django joins only where the parents stay as they are: %s', (parent, title) => {
  expect(cureFor(loop('django', 'to-one', TO_ONE, { parent })).options[0].title).toBe(title);
});

test('plain SQL gets the batched statement, and nothing that could differ from it', () => {
  const batched = 'SELECT title, author_id FROM books WHERE author_id = ANY($1)';
  expect(cureFor({ ...loop('sql', 'collection', TO_MANY), batched })).toMatchObject({
    options: [{ code: batched }],
    guessed: false,
  });
  expect(cureFor(loop('sql', 'update', TO_MANY)).options).toEqual([]);
});

describe('guessed names', () => {
  test.each([
    ['prisma', 'Course.teacherId>Teacher.id', 'include: { teacher: true }'],
    ['rails', 'order_lines.sku>products.sku', 'OrderLine relation is built\nrelation = relation.includes(:product)'],
    ['rails', 'people.manager_id>people.id', 'Person relation is built\nrelation = relation.includes(:manager)'],
    ['rails', 'edges.source_id+edges.target_id>nodes.id', 'includes(:source, :target)'],
    [
      'django',
      'shop_book.author_id>shop_author.id',
      'the Book queryset is built\nqueryset = queryset.select_related("author")',
    ],
    ['django', 'shop_book.owner_id>auth_user.id', 'select_related("owner")'],
    ['efcore', 'a"); b.x_id>9 c!.id', 'the AB query is built\nquery = query.Include(p => p.X)'],
  ])('%s: %s', (orm, link, code) => expect(codeOf(cureFor(loop(orm, 'to-one', link)))).toContain(code));

  test.each([
    ['django', 'shop_book.id>shop_book_tags.book_id', 'shop_tag', 'prefetch_related("tags")'],
    ['django', 'shop_tag.id>shop_book_tags.tag_id', 'shop_book', 'prefetch_related("book_set")'],
    ['typeorm', 'task.id>task_watchers_user.taskId', 'user', 'watchers: true'],
    ['rails', 'books.id>books_tags.book_id', 'tags', 'includes(:tags)'],
    ['rails', 'tasks.id>tasks.parent_id', 'tasks', 'includes(:children)'],
    ['sequelize', 'posts.id>post_labels.post_id', 'labels', "{ association: 'labels', required: false }"],
  ])('%s: the collection %s', (orm, link, table, code) => {
    expect(codeOf(cureFor(loop(orm, 'collection', link, { table })))).toContain(code);
  });

  test("Hibernate's comment replaces the guess", () => {
    const cure = cureFor({ ...loop('hibernate', 'collection', TO_MANY), association: 'shop.Writer.works' });
    expect(codeOf(cure)).toMatch(/from Writer p.*left join fetch p.works/s);
    expect(cure.guessed).toBe(false);
  });

  test.each([
    ['category', 'categories'],
    ['status', 'statuses'],
    ['address', 'addresses'],
    ['warehouse', 'warehouses'],
    ['key', 'keys'],
    ['child', 'children'],
    ['menu', 'menus'],
    ['api', 'apis'],
    ['cache', 'caches'],
    ['batch', 'batches'],
    ['cookie', 'cookies'],
  ])('%s and %s', (one, many) => {
    expect([singular(wordsOf(many)), singular(wordsOf(one)), plural(wordsOf(one))]).toEqual([[one], [one], [many]]);
  });
});

test('the index is one that Postgres accepts, and is left out where another serves', async () => {
  const finding = loop('sql', 'collection', 'user.id>o"rder.group,Code');
  const links = finding.links.map((link) => ({ ...link, to: { ...link.to, schema: 'My shop', key: 'unindexed' } }));
  const index = links[0].to.columns.map((column) => ({ column }));
  const unindexed = { ...finding, links, index, traits: ['unindexed'], batched: 'SELECT' };
  const url = await createDatabase(
    'CREATE SCHEMA "My shop"; CREATE TABLE "My shop"."o""rder" ("group" int, "Code" text)',
  );
  const { command } = await withClient(url, (client) => client.query(cureFor(unindexed).options[1].code));
  expect(command).toBe('CREATE');
  expect(cureFor({ ...unindexed, served: true }).options).toHaveLength(1);
});

test.each(['insert', 'update', 'delete', 'count'])(
  "SQLAlchemy's %s is awaited as the app's was, or given in both forms",
  (form) => {
    const awaits = (awaited) =>
      cureFor({ ...loop('sqlalchemy', form, TO_MANY), awaited }).options.map(({ code }) =>
        code.includes('await session.'),
      );
    expect([true, false, undefined].map(awaits)).toEqual([[true], [false], [false, true]]);
  },
);

test('a question whether there are more than some rows keeps its offset', () => {
  const cure = cureFor(
    loop('django', 'exists', TO_MANY, { sql: 'SELECT 1 FROM books WHERE author_id = $1 LIMIT $2 OFFSET $3' }),
  );
  expect([cure.options, cure.summary]).toEqual([[], expect.stringContaining('limit')]);
});

test("SQLAlchemy's loader for a collection says that a dynamic relationship refuses it", () => {
  const { options } = cureFor(loop('sqlalchemy', 'collection', TO_MANY));
  expect(options.map(({ code }) => code)).toEqual([
    expect.stringContaining('raises if Author.books is lazy="dynamic"'),
  ]);
  expect(codeOf(cureFor(loop('sqlalchemy', 'to-one', TO_ONE)))).not.toContain('dynamic');
});

test.each([
  ['sqlalchemy', 'id, title', 'expired, as they do at a commit'],
  ['sqlalchemy', 'id, blurb', 'missing columns'],
  ['django', 'id, title', 'had all these columns'],
  ['rails', 'id, title', 'had all these columns'],
])('%s, for rows of which %s are read again: %s', (orm, columns, words) => {
  const given = { parent: 'SELECT id, title FROM books', sql: `SELECT ${columns} FROM books WHERE id = $1` };
  expect(cureFor(loop(orm, 'reload', 'books.id>books.id', given)).summary).toContain(words);
});

test.each([
  ['books.author_id = $1 AND books.author_id IS NOT NULL AND books.deleted_at IS NULL', "with('books')"],
  ['books.author_id = $1 AND books.isbn IS NOT NULL', undefined],
])("Eloquent's own conditions are none of the loop's: %s", (where, code) => {
  const { options } = cureFor(loop('eloquent', 'collection', TO_MANY, { sql: `SELECT * FROM books WHERE ${where}` }));
  expect(options[0]?.code).toEqual(code && expect.stringContaining(code));
});

test('Doctrine fetches the collections of a page in a second query', () => {
  const { options } = cureFor(loop('doctrine', 'collection', TO_MANY, { parent: 'SELECT * FROM authors LIMIT $1' }));
  expect(options.map(({ code }) => code)).toEqual([expect.stringContaining('p.books p_books WHERE p IN (:parents)')]);
});
