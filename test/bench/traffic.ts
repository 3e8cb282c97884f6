import { createDatabase } from '../support/database.js';
import { pgbench, script } from './measure.js';

export const createLibrary = () =>
  createDatabase(`
    CREATE TABLE authors (id int PRIMARY KEY, name text);
    CREATE TABLE books (id int PRIMARY KEY, title text, author_id int REFERENCES authors);
    INSERT INTO authors SELECT n, 'Author ' || n FROM generate_series(1, 100000) n;
    INSERT INTO books SELECT n, 'Book ' || n, n FROM generate_series(1, 100000) n;
    ANALYZE`);

const lookups = [0, 1, 2, 3, 4, 5].map((row) => `\\set id :first + ${row}\nSELECT * FROM authors WHERE id = :id;`);

/** Ten statements: a list, a loop of six over it, a join, a count and a lookup of its own. */
const REQUEST = String.raw`\set first random(1, 99000)
SELECT * FROM books WHERE id BETWEEN :first AND :first + 5 ORDER BY id;
${lookups.join('\n')}
SELECT b.id, b.title, a.name FROM books b JOIN authors a ON a.id = b.author_id WHERE b.id BETWEEN :first AND :first + 2;
SELECT count(*) FROM books WHERE id BETWEEN :first AND :first + 9;
\set other random(1, 99000)
SELECT title FROM books WHERE id = :other;`;

/** The share of the mixed traffic that is in loops. */
export const LOOPED = 0.6;

const PIECE = 50_000;

/** Sends untagged mixed traffic from eight clients. It comes faster than analysis, so `sidecar` may catch up in between. */
export async function mixedTraffic(url, statements, sidecar) {
  for (let sent = 0; sent < statements; sent += PIECE) {
    await pgbench(url, ['-f', script(REQUEST), '-M', 'prepared', '-c', 8, '-t', PIECE / 80]);
    await sidecar.report();
  }
}
