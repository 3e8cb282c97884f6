import { once } from 'node:events';
import pg from 'pg';

const client = new pg.Client(process.env.DATABASE_URL);
await client.connect();
const rows = async (...query) => (await client.query(...query)).rows;
const show = async (...query) => console.log(await rows(...query).catch((error) => error.code));

for (const book of await rows('SELECT author_id, publisher_id FROM books ORDER BY id')) {
  await show('SELECT name FROM authors WHERE id = $1', [book.author_id]);
  await show({ name: 'publisher', text: 'SELECT name FROM publishers WHERE id = $1', values: [book.publisher_id] });
}

await show('INSERT INTO notes VALUES ($1, $2) RETURNING *', [1, null]);
await show('INSERT INTO notes VALUES ($1, $2) RETURNING *', [1, 'again']);
await show('SELECT $1::bytea, $2::int[]', [Buffer.of(0, 200, 255), [1, null]]);
await show({ text: 'SELECT title FROM books ORDER BY title', rows: 3 });
await show('');
console.log((await client.query('SELECT count(*) FROM notes; DELETE FROM notes')).map(({ rowCount }) => rowCount));

const many = Array.from({ length: 40_000 }, (_, index) => index);
await show(`SELECT cardinality(ARRAY[${many.map((index) => `$${index + 1}::int`)}])`, many);

const notified = once(client, 'notification');
await client.query(`LISTEN news; NOTIFY news, 'extra'`);
console.log((await notified)[0].payload);
await client.end();
