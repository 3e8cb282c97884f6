// The process exits as soon as its last request has been answered.
import fastify from 'fastify';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.APP_DATABASE });
const app = fastify();
let late;
app.get('/fine', () => pool.query('SELECT 1 AS "is-fine"'));
app.get('/injected', () => pool.query('SELECT 1 AS "is-injected"'));
app.get('/late', async () => {
  late = pool.query('SELECT pg_sleep(0.05) AS "is-late"');
  return 'sent';
});
app.get('/refused', async (_, reply) => {
  await pool.query('SELECT 1 AS "is-refused"');
  return reply.code(401).send();
});

const address = await app.listen({ port: 0, host: '127.0.0.1' });
for (const path of ['/fine', '/late']) await fetch(address + path);
await late;
await app.inject('/injected');
await fetch(`${address}/refused`);
process.exit();
