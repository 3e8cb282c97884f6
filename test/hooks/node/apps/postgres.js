// postgres.js pipelines the statements of four requests on one connection.
import { createServer } from 'node:http';

const { default: postgres } = await import(process.env.DRIVER ?? 'postgres');
const sql = postgres(process.env.APP_DATABASE, { max: 1 });
await sql.begin((tx) => tx`SELECT 1 AS "is-first"`);

const lazy = (n) => sql`SELECT 1 AS "is-together", ${n}::int`;

async function serve() {
  await sql`SELECT 1 AS "is-awaited"`;
  await sql`SELECT nonsense FROM nowhere WHERE id = ${1}`.catch(() => {});
  await Promise.all([1, 2, 3].map(lazy));
  await sql.unsafe('SELECT 1 AS "is-simple"');
  for await (const _ of sql`SELECT 1 AS "is-cursor" FROM generate_series(1, 2)`.cursor());
}

const server = createServer((_, response) => serve().then(() => response.end())).listen(0, '127.0.0.1', async () => {
  await Promise.all([1, 2, 3, 4].map(() => fetch(`http://127.0.0.1:${server.address().port}`)));
  server.close().closeAllConnections();
  await sql.end();
});
