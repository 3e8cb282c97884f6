// Next.js bundles all of these.
import { sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import { Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';
import postgres from 'postgres';

export const pool = new pg.Pool({ connectionString: process.env.APP_DATABASE });
export const client = postgres(process.env.APP_DATABASE);
export const db = drizzle(pool);
export const kysely = new Kysely({ dialect: new PostgresDialect({ pool }) });
export const books = pgTable('books', { id: integer().primaryKey() });
export const as = (label) => ({ one: sql`1`.as(label) });
