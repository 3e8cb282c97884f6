// So many statements that the log forgets the first, in so many requests that a report cannot hold them all.
import { fastify } from 'fastify';
import { db } from './models.js';
import { books } from './pages.js';

const app = fastify();
app.get('/books', books);
app.get('/count', async () => {
  for (const table of ['countries', 'authors', 'books', 'reviews']) {
    await db.query(`SELECT min(id) FROM ${table}; SELECT max(id) FROM ${table}`);
  }
  return 'counted';
});

const site = await app.listen({ host: '127.0.0.1', port: 0 });
for (const path of ['/books', ...Array(260).fill('/count')]) await (await fetch(site + path)).text();
await Promise.all([app.close(), db.close()]);
