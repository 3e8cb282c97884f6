import { load, pool } from './common.mjs';

const { Kysely, PostgresDialect, sql } = await load('kysely');
const db = new Kysely({ dialect: new PostgresDialect({ pool }) });

await db.selectFrom('books').select('id as is-kysely').execute();
const started = [1, 2].map(() => db.selectFrom('books').select('id as is-kysely-started').executeTakeFirst());
await Promise.all(started);
const inTransaction = (tx) => sql`SELECT 1 AS "is-kysely-transaction"`.execute(tx);
await db.transaction().execute(inTransaction);
