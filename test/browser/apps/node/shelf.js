import { fastify } from 'fastify';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.APP_URL });
const query = async (sql, ...values) => (await pool.query(sql, values)).rows;
const app = fastify();
const featured = [];

app.get('/books', async () => {
  const names = [];
  for (const book of await query('SELECT id, author_id FROM books')) {
    names.push(await query('SELECT name FROM authors WHERE id = $1', book.author_id)); // in books
  }
  return names;
});

app.get('/featured', async () => {
  if (featured.length > 0) return featured;
  for (const book of await query('SELECT id, author_id FROM books LIMIT 4')) {
    featured.push(await query('SELECT name FROM authors WHERE id = $1', book.author_id)); // in featured
  }
  return featured;
});

await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) });
