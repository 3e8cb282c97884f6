import { expect, test } from 'vitest';
import { query } from '../support/simulation.js';
import { after, cureOf, REVIEWS } from './marked.js';

const modelsWith = (reviews = 'reviews = relationship("Review")', more = '') =>
  `class Book(Base):\n    author = relationship("Author")\n    ${reviews}\n\n\nclass Review(Base):\n    id = Column()\n    ${more}\n`;
const HINT = '«.options(selectinload(Book.author))»';
const READ = 'return [book.author.name for book in books]  # LOOP';

function app(body, more = {}) {
  const loader = body.includes('«') ? '«from sqlalchemy.orm import selectinload\n»' : '';
  const lines = body.replaceAll(/\n(?!def |@|»|\n)/g, '\n    ');
  const views = `from sqlalchemy import select\n${loader}from .models import Book\n\n\ndef page(db, flag):\n    ${lines}\n`;
  return { 'models.py': modelsWith(), 'views.py': views, ...more };
}

const PAGER = 'def paged(db, query):\n    return db.scalars(query.limit(9)).all()  # PARENT1\n';
const repository = (parameter, option) => ({
  'store.py': `class Store:\n    def page(self, ${parameter}):\n        return self.db.scalars(select(self.model)${option}).all()  # PARENT1\n`,
});

test.each([
  ['a select()', `books = db.scalars(select(Book).limit(9)${HINT}).all()  # PARENT\n${READ}`],
  ['a Query', `books = db.query(Book).filter_by(shelf=7)${HINT}.all()  # PARENT\n${READ}`],
  ['a slice', `books = Book.query${HINT}[:9]  # PARENT\n${READ}`],
  ['a loop over a Query', `for book in db.query(Book)${HINT}:  # PARENT\n    print(book.author)  # LOOP`],
  ['an awaited query', `books = (await db.execute(select(Book)${HINT})).scalars()  # PARENT\n${READ}`],
  ['a variable', `rows = select(Book)${HINT}\nbooks = db.scalars(rows)  # PARENT\n${READ}`],
  [
    'a variable that is refined and counted',
    `rows = select(Book)\nif flag:\n    rows = rows.where(flag)\ntotal(rows)\nbooks = db.scalars(rows${HINT})  # PARENT\n${READ}`,
  ],
  [
    'a chain on several lines',
    `books = (  # PARENT\n    db.query(Book)\n    .limit(9)«\n    .options(selectinload(Book.author))»\n    .all()\n)\n${READ}`,
  ],
  [
    'a query with options',
    `books = db.scalars(select(Book).options(undefer(Book.id)«, selectinload(Book.author)»))  # PARENT\n${READ}`,
  ],
  [
    'the call of a function that builds it',
    `books = db.scalars(newest()${HINT})  # PARENT\n${READ}\n\ndef newest():\nreturn select(Book)`,
  ],
  ['the caller of a pager', `books = paged(db, select(Book)${HINT})  # PARENT2\n${READ}`, { 'pager.py': PAGER }],
  [
    'the caller of a generic repository',
    `books = Store(db, Book).page(«selectinload(Book.author)»)  # PARENT2\n${READ}`,
    repository('*options', '.options(*options)'),
  ],
  [
    'a keyword of a generic repository',
    `books = book_store.page(3«, loaders=[selectinload(Book.author)]»)  # PARENT2\n${READ}`,
    repository('number, loaders=()', '.options(*loaders)'),
  ],
])('an option is safe on %s', async (_, body, more) => {
  const files = app(body, more);
  const cure = await cureOf('sqlalchemy', files);
  expect(cure.files).toEqual(after(files));
  expect(cure.safety).toBe('safe');
});

test.each([
  ['a repository that takes no options', `books = Store(db, Book).page(1)  # PARENT2\n${READ}`, repository('n', '')],
  [
    'a caller that is generic too',
    `books = Store(db, flag).page()  # PARENT2\n${READ}`,
    repository('*o', '.options(*o)'),
  ],
  [
    'a model that a branch chooses',
    `rows = select(Book)\nif flag:\n    rows = select(Review)\nbooks = db.scalars(rows)  # PARENT\n${READ}`,
  ],
  [
    'a branch that selects columns',
    `rows = db.query(Book)\nif flag:\n    rows = rows.with_entities(Book.id)\nbooks = rows.all()  # PARENT\n${READ}`,
  ],
  ['a query of columns', `books = db.execute(select(Book.id, Book.author_id))  # PARENT\n${READ}`],
  ['a union', `books = db.query(Book).union(flag).all()  # PARENT\n${READ}`],
  [
    'an option for the same attribute',
    `books = db.scalars(select(Book).options(lazyload(Book.author)))  # PARENT\n${READ}`,
  ],
  ["the app's own lookups", 'for book in db.query(Book):  # PARENT\n    db.get(Author, book.author_id)  # LOOP'],
  ['a name that is taken', `selectinload = 1\nbooks = db.scalars(select(Book))  # PARENT\n${READ}`],
])('there is no edit for %s', async (_, body, more) => {
  expect(await cureOf('sqlalchemy', app(body, more))).toMatchObject({ safety: 'advice', edits: [] });
});

const LIST = 'books = db.scalars(select(Book)).all()  # PARENT';
const ROUTE = { 'api.py': '@app.get("/raw")\ndef raw(db):\n    return page(db, True)\n' };

test.each([
  ['other options', `books = db.scalars(select(Book).options(*flag))  # PARENT\n${READ}`],
  ['assigns to author_id', `${LIST}\nbooks[0].author_id = 2\n${READ}`],
  ['every attribute', `${LIST}\nprint(vars(books[0]))\n${READ}`],
  ['every attribute', `${LIST}\n${READ}`, ROUTE],
  ['writes to authors', `${LIST}\n${READ}`, {}, [query('UPDATE authors SET name = $1 WHERE id = $2', ['A', 1])]],
])('an edit is for review where it says "%s"', async (words, body, files, more) => {
  const { safety, summary } = await cureOf('sqlalchemy', app(body, files), { more });
  expect([safety, summary]).toEqual(['review', expect.stringContaining(words)]);
});

const withReviews = (models) =>
  cureOf('sqlalchemy', app(`${LIST}\nreturn [list(book.reviews) for book in books]  # LOOP`, { 'models.py': models }), {
    lookups: REVIEWS,
  });

test.each([
  modelsWith('reviews = relationship("Review", lazy="dynamic")'),
  modelsWith('reviews: WriteOnlyMapped["Review"] = relationship()'),
  modelsWith('', 'book = relationship(Book, backref=backref("reviews", lazy="dynamic"))'),
])('a relationship that is a query gets no loader option: %#', async (models) => {
  const { edits, summary, options } = await withReviews(models);
  expect([edits, options.filter(({ language }) => language === 'python')]).toEqual([[], []]);
  expect(summary).toContain('dynamic or write-only');
});

test('a backref may not exist yet, and a loader that is not spelt out is unknown', async () => {
  expect((await withReviews(modelsWith())).safety).toBe('safe');
  const backref = modelsWith('', 'book = relationship(Book, backref="reviews")');
  expect((await withReviews(backref)).summary).toContain('configure_mappers()');
  expect((await withReviews(`${backref}\nconfigure_mappers()\n`)).safety).toBe('safe');
  expect((await withReviews(modelsWith('reviews = relationship("Review", lazy=HOW)'))).edits).toEqual([]);
});
