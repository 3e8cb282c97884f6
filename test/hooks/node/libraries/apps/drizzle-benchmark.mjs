// Times requests to an Express app whose page has an N+1 loop in Drizzle, and prints `elapsed MILLISECONDS`.
import { once } from 'node:events';
import { eq } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable, text } from 'drizzle-orm/pg-core';
import express from 'express';

const authors = pgTable('authors', { id: integer().primaryKey(), name: text() });
const books = pgTable('books', { id: integer().primaryKey(), title: text(), authorId: integer('author_id') });
const db = drizzle(process.env.DATABASE_URL);
await db.execute(`
  CREATE TABLE authors (id int PRIMARY KEY, name text);
  CREATE TABLE books (id int PRIMARY KEY, title text, author_id int REFERENCES authors);
  INSERT INTO authors SELECT n, 'Author ' || n FROM generate_series(1, 20) n;
  INSERT INTO books SELECT n, 'Book ' || n, n FROM generate_series(1, 20) n`);

const app = express().get('/books', async (_, response) => {
  const lines = [];
  for (const book of await db.select().from(books)) {
    const [author] = await db.select().from(authors).where(eq(authors.id, book.authorId));
    lines.push(`${book.title} by ${author.name}`);
  }
  response.json(lines);
});
const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');

async function visit(times) {
  for (let turn = 0; turn < times; turn++)
    await (await fetch(`http://127.0.0.1:${server.address().port}/books`)).json();
}

await visit(50);
const start = performance.now();
await visit(300);
console.log(`elapsed ${performance.now() - start}`);
server.close().closeAllConnections();
await db.$client.end();
