import { load, loadDefault, pool, url } from './common.mjs';

const { sql } = await load('drizzle-orm');
const { integer, pgTable, text } = await load('drizzle-orm/pg-core');
const books = pgTable('books', { id: integer('id').primaryKey(), title: text('title') });
const db = (await load('drizzle-orm/node-postgres')).drizzle(pool, { schema: { books } });
const as = (label) => ({ one: sql`1`.as(label) });

await db.select(as('is-drizzle')).from(books);
const built = [1, 2].map(() => db.select(as('is-drizzle-built')).from(books).limit(1));
await Promise.all(built);
await db.query.books.findFirst({ extras: as('is-drizzle-found') });
await db.execute(sql`SELECT 1 AS "is-drizzle-raw"`).then(() => {
  return pool.query('SELECT 1 AS "is-after-drizzle"');
});
await db.transaction(async (tx) => {
  const writes = [tx.update(books).set({ title: 'new' }).returning(as('is-drizzle-write'))];
  await Promise.all(writes);
});

const client = (await loadDefault('postgres'))(url);
const other = (await load('drizzle-orm/postgres-js')).drizzle(client);
const lazy = () => other.select(as('is-drizzle-postgres-js')).from(books);
await lazy();
await client.end();
