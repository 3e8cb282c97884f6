import { as, books, client, db, kysely, pool } from '../../../../lib/database.js';

const started = (tx) => tx.selectFrom('books').select('id as is-kysely').execute();

export async function GET() {
  await db.select(as('is-drizzle')).from(books);
  await Promise.all([1, 2].map(() => db.select(as('is-drizzle-all')).from(books)));
  await pool.query('SELECT 1 AS "is-pg"');
  await client`SELECT 1 AS "is-postgres-js"`;
  await kysely.transaction().execute(started);
  return new Response('done');
}
