import { describe, expect, test } from 'vitest';
import { cureFor } from '../../src/cures/cure.js';
import { plural, singular, wordsOf } from '../../src/cures/words.js';
import { ORMS } from '../../src/rules/finding.js';
import { createDatabase, withClient } from '../support/database.js';
import './support.js';

function side(text) {
  const [table, columns] = text.split('.');
  return { schema: 'public', table, columns: columns.split(','), key: 'unknown' };
}

/** `links` read like `books.author_id>authors.id`, with `+` between several sources. */
function subject(rule, form, ...texts) {
  const links = texts
    .map((text) => text.split('>'))
    .map(([from, to]) => ({ from: from ? from.split('+').map(side) : [], to: side(to), basis: 'name' }));
  return {
    rule,
    form,
    plainWrite: true,
    traits: [],
    links,
    table: form === 'cartesian' ? links[0].from[0].table : links[0].to.table,
  };
}

const [TO_ONE, TO_MANY] = ['books.author_id>authors.id', 'authors.id>books.author_id'];
const SUBJECTS = Object.fromEntries(
  [
    ...['natural-key-lookup', 'natural-key-join'].map((form) =>
      subject('eager-non-pk-join', form, 'books.editor_code>authors.code'),
    ),
    ...['already-loaded', 'same-row', 'key-only', 'key-only-join'].map((form) =>
      subject('redundant-fk-fetch', form, TO_ONE),
    ),
    ...['collection', 'count', 'exists'].map((form) => subject('n-plus-one', form, TO_MANY)),
    subject('n-plus-one', 'to-one', TO_ONE),
    subject('n-plus-one', 'reload', 'books.id>books.id'),
    subject('n-plus-one', 'no-lineage', '>authors.id'),
    subject('cartesian-join', 'cartesian', TO_MANY, 'authors.id>awards.author_id'),
    ...['insert', 'update', 'delete'].map((form) => subject('row-by-row-write', form, TO_MANY)),
  ].map((each) => [each.form, each]),
);

const codeOf = (cure) => cure.options.map(({ code }) => code).join('\n');

test.each(ORMS)('%s has a cure for every form, in terms of the tables at hand', (orm) => {
  for (const each of Object.values(SUBJECTS)) {
    const cure = cureFor({ ...each, orm });
    expect(cure).toMatchObject({ orm, guessed: orm !== 'sql', summary: expect.stringMatching(/^[A-Z].+\.$/) });
    expect(codeOf(cure), each.form).toMatch(/book|author/i);
    expect(JSON.stringify(cure), each.form).not.toMatch(/undefined|\[object/);
    expect(cureFor({ ...each, orm, links: [] }).options).not.toEqual([]);
  }
});

test.each(ORMS)('%s writes no statement for a write with more conditions than one key', (orm) => {
  for (const form of ['insert', 'update', 'delete']) {
    const cure = cureFor({ ...SUBJECTS[form], orm, plainWrite: false });
    expect(cure.summary).toContain('Keep every condition');
    expect(codeOf(cure)).not.toMatch(/book|author/i);
  }
});

test.each([
  ['hibernate', 'left join fetch p.author"', 'left join fetch p.books"'],
  ['django', 'Book.objects.select_related("author")', 'Author.objects.prefetch_related("book_set")'],
  ['sqlalchemy', 'joinedload(Book.author)', 'selectinload(Author.books)'],
  ['rails', 'Book.includes(:author)', 'Author.includes(:books)'],
  ['sequelize', "{ model: Author, as: 'author' }", "{ model: Book, as: 'books' }"],
  ['typeorm', 'relations: { author: true }', 'relations: { books: true }'],
  ['prisma', 'include: { author: true }', 'prisma.author.findMany'],
  ['gorm', 'db.Preload("Author").Find(&books)', 'db.Preload("Books").Find(&authors)'],
  ['efcore', 'db.Books.Include(p => p.Author)', 'db.Authors.Include(p => p.Books)'],
  ['sql', 'LEFT JOIN authors c ON c.id = p.author_id', 'FROM books WHERE author_id = ANY($1)'],
])('%s leads with its usual cure', (orm, toOne, collection) => {
  expect(cureFor({ ...SUBJECTS['to-one'], orm }).options[0].code).toContain(toOne);
  expect(cureFor({ ...SUBJECTS.collection, orm }).options[0].code).toContain(collection);
});

test.each([
  ['natural-key-lookup', [], ['no referencedColumnName', 'join fetch p.editor', '@Column(name = "editor_code")']],
  ['to-one', [], ['FetchType.LAZY', '@EntityGraph', '@BatchSize(size = 100)\npublic class Author']],
  ['to-one', ['inverse-one-to-one'], ['@MapsId', 'join fetch']],
  ['collection', [], ['join fetch', '@BatchSize', 'SUBSELECT']],
  [
    'collection',
    ['after-commit', 'cycle'],
    ['Dto', '@JsonIgnore', 'Hibernate6Module', '@JsonBackReference', 'join fetch', '@BatchSize', 'SUBSELECT'],
  ],
  ['collection', ['unindexed'], ['join fetch', '@BatchSize', 'SUBSELECT', 'CREATE INDEX ON books (author_id);']],
  ['already-loaded', [], ['insertable = false', 'getReference', 'join fetch']],
  ['cartesian', [], ['FetchType.LAZY', 'join fetch p.awards', 'SUBSELECT']],
  ['delete', [], ['delete from Book c where c.author.id in :keys', 'jdbc.batch_size']],
])('Hibernate: %s %j', (form, traits, cures) => {
  const { options } = cureFor({ ...SUBJECTS[form], orm: 'hibernate', traits });
  expect(options.map(({ code }) => code)).toEqual(cures.map((cure) => expect.stringContaining(cure)));
});

describe('names', () => {
  test.each([
    ['prisma', 'Course.teacherId>Teacher.id', 'include: { teacher: true }'],
    ['rails', 'order_lines.sku>products.sku', 'OrderLine.includes(:product)'],
    ['rails', 'people.manager_id>people.id', 'Person.includes(:manager)'],
    ['rails', 'edges.source_id+edges.target_id>nodes.id', 'Edge.includes(:source, :target)'],
    ['django', 'shop_book.author_id>shop_author.id', 'Book.objects.select_related("author")'],
    ['django', 'shop_book.owner_id>auth_user.id', 'Book.objects.select_related("owner")'],
    ['efcore', 'a"); b.x_id>9 c!.id', 'db.ABs.Include(p => p.X)'],
  ])('%s: %s', (orm, link, code) =>
    expect(codeOf(cureFor({ ...subject('n-plus-one', 'to-one', link), orm }))).toContain(code),
  );

  test.each([
    ['django', 'shop_book.id>shop_book_tags.book_id', 'shop_tag', 'prefetch_related("tags")'],
    ['django', 'shop_tag.id>shop_book_tags.tag_id', 'shop_book', 'prefetch_related("book_set")'],
    ['typeorm', 'task.id>task_watchers_user.taskId', 'user', 'watchers: true'],
    ['rails', 'books.id>books_tags.book_id', 'tags', 'Book.includes(:tags)'],
    ['rails', 'tasks.id>tasks.parent_id', 'tasks', 'Task.includes(:children)'],
  ])('%s: the collection %s', (orm, link, table, code) => {
    expect(codeOf(cureFor({ ...subject('n-plus-one', 'collection', link), table, orm }))).toContain(code);
  });

  test('Sequelize is not told to load a many-to-many separately, which it refuses', () => {
    const manyToMany = { ...subject('n-plus-one', 'collection', 'posts.id>post_labels.post_id'), table: 'labels' };
    expect(codeOf(cureFor({ ...manyToMany, orm: 'sequelize' }))).not.toContain('separate');
  });

  test('the index goes on the join that lacks one', () => {
    const [indexed, second] = SUBJECTS.cartesian.links;
    const links = [indexed, { ...second, to: { ...second.to, key: 'unindexed' } }];
    const { options } = cureFor({ ...SUBJECTS.cartesian, links, traits: ['unindexed'], orm: 'rails' });
    expect(options.at(-1).code).toBe('CREATE INDEX ON awards (author_id);');
  });

  test("Hibernate's comment replaces the guess", () => {
    const cure = cureFor({ ...SUBJECTS.collection, orm: 'hibernate', association: 'shop.Writer.works' });
    expect(cure.options[0].code).toContain('from Writer p left join fetch p.works');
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

test('Postgres accepts every plain SQL cure, with names that need quotes', async () => {
  const url = await createDatabase(`
    CREATE SCHEMA "My shop";
    CREATE TABLE "My shop"."user" (id int, "Code" text, some_column int, some_value int);
    CREATE TABLE "My shop"."o""rder" ("group" int, "Code" text, some_column int, some_value int)`);
  const [user, order] = [side('user.id,Code'), side('o"rder.group,Code')].map((each) => ({
    ...each,
    schema: 'My shop',
  }));
  await withClient(url, async (client) => {
    for (const each of Object.values(SUBJECTS)) {
      const { options } = cureFor({ ...each, orm: 'sql', traits: ['unindexed'], links: [{ from: [user], to: order }] });
      for (const { code } of options) {
        await expect(
          client.query(code.includes('$1') ? `PREPARE p AS ${code} DEALLOCATE p` : code),
          code,
        ).resolves.toBeDefined();
      }
    }
  });
});
