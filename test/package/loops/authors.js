import pg from 'pg';

const client = new pg.Client(process.env.APP_DATABASE);
await client.connect();
for (const book of (await client.query('SELECT id, author_id FROM books')).rows) {
  await client.query('SELECT id, name FROM authors WHERE id = $1', [book.author_id]);
}
await client.end();
