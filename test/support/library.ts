import { query, range } from './simulation.js';

export const SCHEMA = `
  CREATE TABLE authors (id int PRIMARY KEY, name text);
  CREATE TABLE books (id int PRIMARY KEY, shelf int, author_id int REFERENCES authors);
  CREATE TABLE reviews (id int PRIMARY KEY, book_id int REFERENCES books)`;

export const author = (id) => query('SELECT id, name FROM authors WHERE id = $1', [id], [{ id, name: `A${id}` }]);

export const authors = (ids) =>
  query(
    'SELECT id, name FROM authors WHERE id = ANY($1)',
    [ids],
    [...new Set(ids)].map((id) => ({ id, name: `A${id}` })),
  );

/** A list of books by these authors. */
export const books = (authorIds) =>
  query(
    'SELECT id, author_id FROM books WHERE shelf = $1',
    [7],
    authorIds.map((id, at) => ({ id: 1000 + at, author_id: id })),
  );

export const book = (id, authorId) =>
  query('SELECT id, author_id FROM books WHERE id = $1', [id], [{ id, author_id: authorId }]);

export const loop = (authorIds) => [books(authorIds), ...authorIds.map(author)];

export const someOf = (random, count, among) => range(count).map(() => 1 + Math.floor(random() * among));

export const tagged = (statements, comment) => statements.map((it) => ({ ...it, sql: `${it.sql} /*${comment}*/` }));

export const inTransaction = (statements) => [query('BEGIN'), ...statements, query('COMMIT')];
