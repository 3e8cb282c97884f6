import fastify from 'fastify';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.APP_DATABASE });
const app = fastify();
app.setNotFoundHandler(() => pool.query('SELECT 1 AS "is-not-found"').then(() => 'none'));
app.register(
  async (shop) => {
    shop.addHook('onRequest', () => pool.query('SELECT 1 AS "is-on-request"'));
    shop.post('/books/:id', async () => (await pool.query('SELECT 1 AS "is-handler"')).rows);
  },
  { prefix: '/shops/:shop' },
);

const address = await app.listen({ port: 0, host: '127.0.0.1' });
await fetch(`${address}/shops/private/books/1`, { method: 'POST', body: 'text' });
await Promise.all([2, 3].map((id) => app.inject({ method: 'POST', url: `/shops/private/books/${id}`, body: {} })));
await app.inject('/private');
await pool.query('SELECT 1 AS "is-afterwards"');
await Promise.all([app.close(), pool.end()]);
