import { Kysely, PostgresDialect } from 'kysely';
import pg from 'pg';

export { default as DataLoader } from 'dataloader';
export { buildSchema, graphql } from 'graphql';

const pool = new pg.Pool({ connectionString: process.env.APP_DATABASE });
export const db = new Kysely({ dialect: new PostgresDialect({ pool }) });
