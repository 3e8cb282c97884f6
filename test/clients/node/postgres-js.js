import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import postgres from 'postgres';

const sql = postgres(process.env.DATABASE_URL, { max: 1, onnotice: ({ message }) => console.log(message) });
const show = (rows) => console.log(JSON.stringify(rows));

const books = await sql`SELECT author_id, publisher_id FROM books ORDER BY id`;
show(await Promise.all(books.map((book) => sql`SELECT name FROM authors WHERE id = ${book.author_id}`)));
for (const book of books) show(await sql`SELECT name FROM publishers WHERE id = ${book.publisher_id}`);

const quotients = await Promise.allSettled([2, 1, 0, 5].map((divisor) => sql`SELECT 10 / ${divisor}::int AS n`));
show(quotients.map(({ value, reason }) => value ?? reason.code));
for await (const rows of sql`SELECT title FROM books ORDER BY title`.cursor(3)) show(rows);
show((await sql`SELECT id FROM notes`.describe()).columns.map(({ name }) => name));

await sql.begin(async (transaction) => {
  await transaction`INSERT INTO notes VALUES (${1}, ${null})`;
  await transaction.savepoint((inner) => inner`INSERT INTO notes (id) VALUES (${1})`).catch(({ code }) => show(code));
});
await pipeline(Readable.from(['2\ttwo\n', '3\tthree\n']), await sql`COPY notes FROM STDIN`.writable());
show(await text(await sql`COPY notes TO STDOUT`.readable()));
await sql`DO $$ BEGIN RAISE NOTICE 'a notice'; END $$`;
await sql.end();
