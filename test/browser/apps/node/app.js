import { fastify } from 'fastify';
import { db } from './models.js';
import * as pages from './pages.js';

const app = fastify();
for (const [name, page] of Object.entries(pages)) app.get(`/${name}`, page);

// Sends the statement that the test gives it.
app.get('/sql', async ({ query }) => {
  const bind = query.values && JSON.parse(query.values);
  return (await db.query(query.text, { bind }))[0];
});

// Two loops, each after many statements that all differ.
app.get('/long', async () => {
  for (const start of [0, 30]) {
    await Promise.all(Array.from({ length: 30 }, (_, at) => db.query(`SELECT name AS n${start + at} FROM countries`)));
    await (start === 0 ? pages.authors() : pages.books());
  }
  return 'done';
});

await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) });
