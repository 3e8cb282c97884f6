import { expect, test } from 'vitest';
import { query } from '../support/simulation.js';
import { after, cureOf, REVIEWS } from './marked.js';

const modelsWith = (reviews = '') => `class Book < ApplicationRecord
  belongs_to :author
  has_many :reviews${reviews}
  scope :cheap, -> { where(price: 1) }
  scope :listed, -> { order(:id).to_a }
end
`;
const HINT = '«.preload(:author)»';
const EACH = '.each do |book| # PARENT\n  puts book.author.name # LOOP\nend';
const VIEW = {
  'app/views/books/index.html.erb': '<% @books.each do |book| # PARENT %>\n<%= book.author.name # LOOP %>\n',
};

const app = (body, more = {}) => ({
  'app/models/book.rb': modelsWith(),
  'app/controllers/books_controller.rb': `class BooksController\n  def index\n    ${body.replaceAll('\n', '\n    ')}\n  end\nend\n`,
  ...more,
});

test.each([
  ['a chain', `Book.cheap.order(:id)${HINT}${EACH}`],
  ['a class', `Book${HINT}.find_each { |book| book.author } # PARENT LOOP`],
  ['a variable that is refined', `books = Book.all${HINT}\nbooks = books.cheap if params[:a]\nbooks${EACH}`],
  ['each branch', `if a\n  books = Book.all${HINT}\nelse\n  books = Book.cheap${HINT}\nend\nbooks${EACH}`],
  ['a chain on several lines', `books = Book\n  .cheap«\n  .preload(:author)»\nbooks${EACH}`],
  ['an includes', `Book.includes(:reviews«, :author»).limit(9)${EACH}`],
  ['an includes of a hash', `Book.includes(«:author, »reviews: :book)${EACH}`],
  ['an includes that may join', `Book.includes(:reviews).references(:reviews)${HINT}${EACH}`],
  ['a refined association', `current_author.books.order(:id)${HINT}${EACH}`],
  ['an argument', `render json: Book.cheap${HINT}, include: :author # PARENT LOOP`],
  ["a view's action", `@books = Book.cheap.page(params[:page])${HINT}`, VIEW],
  ["Pagy's argument", `@pagy, @books = pagy(Book.all${HINT})`, VIEW],
  ['the call of a method that builds it', `newest${HINT}${EACH}\nend\ndef newest\nBook.order(:id)`],
  [
    'the caller of a helper',
    `names(Book.all${HINT}) # PARENT2`,
    { 'lib/names.rb': 'def names(rows)\n  rows.map { |row| row.author } # PARENT1 LOOP\nend\n' },
  ],
])('a preload is safe on %s', async (_, body, more) => {
  const files = app(body, more);
  const cure = await cureOf('rails', files);
  expect(cure.files).toEqual(after(files));
  expect(cure.safety).toBe('safe');
});

test.each([
  [
    'a relation that a view builds',
    'head :ok',
    { 'app/views/books/index.html.erb': '<% Book.all.each { |it| it.author } # PARENT LOOP %>' },
  ],
  ['a model that a branch chooses', `books = Book.all\nbooks = Review.all if a\nbooks${EACH}`],
  ['a branch that gives an array', `books = Book.all\nbooks = [] if a\nbooks${EACH}`],
  ['a scope that gives an array', `Book.listed${EACH}`],
  ['a model that is not named', `model.order(:id)${EACH}`],
  ['arguments without parentheses', `books = Book.where shelf: 7\nbooks${EACH}`],
  ['a receiver that may be nil', `books = user&.books&.order(:id)\nbooks${EACH}`],
  ["the app's own lookups", 'Book.all.each do |book| # PARENT\n  Author.find(book.author_id) # LOOP\nend'],
])('there is no edit for %s', async (_, body, more) => {
  expect(await cureOf('rails', app(body, more))).toMatchObject({ safety: 'advice', edits: [] });
});

test.each([
  ['not yet saved', `current_author.books${EACH}`],
  ['same preloads', `books = Book.cheap\nbooks = books.or(other) if a\nbooks${EACH}`],
  ['its own columns', `books = Book.all\nbooks = books.select(:id) if a\nbooks${EACH}`],
  ['share one instance', "Book.all.each do |book| # PARENT\n  book.author.name += '!' # LOOP\nend"],
  ['writes to authors', `Book.all${EACH}`, [query('UPDATE authors SET name = $1 WHERE id = $2', ['A', 1])]],
])('an edit is for review where it says "%s"', async (words, body, more) => {
  const { safety, summary } = await cureOf('rails', app(body), { more });
  expect([safety, summary]).toEqual(['review', expect.stringContaining(words)]);
});

const withReviews = (relation, reading, more, lookups = REVIEWS) =>
  cureOf('rails', app(`${relation}.each do |book| # PARENT\n  book.reviews.${reading} # LOOP\nend`, more), { lookups });

test('a preload that is bypassed is named', async () => {
  const { summary, edits, options } = await withReviews('Book.includes(:reviews)', 'where(a: 1).first');
  expect(summary).toContain('reviews is preloaded already, and .where bypasses that');
  expect([edits, options.filter(({ language }) => language === 'ruby')]).toEqual([[], []]);
  expect((await withReviews('Book.all', 'order(:id)')).summary).toContain('.order sends its own query');
});

test('a count of preloaded records becomes size', async () => {
  const counts = [1000, 1001, 1002].map((id) =>
    query('SELECT count(*) FROM reviews WHERE book_id = $1', [id], [{ count: 2 }]),
  );
  const { safety, diff } = await withReviews('Book.preload(:reviews)', 'count', {}, counts);
  expect([safety, diff]).toEqual(['review', expect.stringContaining('+      book.reviews.size')]);
});

test("a collection's scope and its other readers decide whether it may be preloaded", async () => {
  const safetyWith = async (more) => (await withReviews('Book.all', 'select { |it| it }', more)).safety;
  const first = { 'lib/top.rb': 'book.reviews.first\n' };
  expect(await safetyWith({})).toBe('safe');
  expect(await safetyWith(first)).toBe('review');
  expect(await safetyWith({ ...first, 'app/models/book.rb': modelsWith(', -> { order(:id) }') })).toBe('safe');
  expect(await safetyWith({ 'app/models/book.rb': modelsWith(', ->(book) { where(a: book.a) }') })).toBe('advice');
});
