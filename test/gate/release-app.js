// The app that the files in `release` were recorded from. With `speak`, it also says what a hook would.
import { speaker } from '../support/speaker.js';

export const SCHEMA = `
  CREATE TABLE authors (id int PRIMARY KEY, name text);
  CREATE TABLE books (id int PRIMARY KEY, author_id int REFERENCES authors);
  CREATE TABLE reviews (id int PRIMARY KEY, book_id int REFERENCES books);
  INSERT INTO authors SELECT n + 100, 'a' FROM generate_series(1, 6) n;
  INSERT INTO books SELECT n, n + 100 FROM generate_series(1, 6) n;
  INSERT INTO reviews SELECT n + 200, n FROM generate_series(1, 6) n`;

async function inScope(name, work) {
  const scopes = `${process.env.PGSLEUTH_URL}/api/scopes`;
  const headers = { 'content-type': 'application/json' };
  const { id } = await (await fetch(scopes, { method: 'POST', headers, body: JSON.stringify({ name }) })).json();
  await work();
  await fetch(`${scopes}/${id}`, { method: 'DELETE' });
}

async function main(speaks) {
  const app = await speaker(process.env.DATABASE_URL, speaks ? undefined : null);
  let requests = 0;
  const request = (route, name) =>
    speaks && app.say({ unit: { id: ++requests, kind: 'request', name: route }, test: { id: ++requests, name } });

  await inScope('lists books', async () => {
    request('GET /books', 'test_lists_books');
    for (const book of await app.sql('SELECT * FROM books'))
      await app.sql('SELECT * FROM authors WHERE id = $1', book.author_id);
  });
  await inScope('lists reviews', async () => {
    request('GET /reviews/:page', 'test_lists_reviews');
    const tag = "/*route='/reviews/2024-01-31'*/";
    for (const book of await app.sql(`SELECT id FROM books ${tag}`))
      await app.sql(`SELECT * FROM reviews WHERE book_id = $1 ${tag}`, book.id);
  });
  // More statements than any budget allows, in work that only a hook can name.
  request('GET /health', 'test_health');
  for (let n = 0; n < 9; n++) await app.sql(`SELECT count(*) AS c${n} FROM authors`);
  await app.end();
}

if (process.argv[1] === import.meta.filename) await main(process.argv[2] === 'speak');
