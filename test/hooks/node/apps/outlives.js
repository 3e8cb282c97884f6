// Goes on when its connections are cut.
import { once } from 'node:events';
import pg from 'pg';
import postgres from 'postgres';

const pool = new pg.Pool({ connectionString: process.env.APP_DATABASE }).on('error', () => {});
const sql = postgres(process.env.APP_DATABASE);
const attempt = () => Promise.allSettled([pool.query('SELECT 1'), sql`SELECT 1`]);

console.log((await attempt()).map(({ status }) => status).join());
await once(process.stdin.resume(), 'end');
console.log((await attempt()).map(({ status }) => status).join());
await Promise.all([pool.end(), sql.end({ timeout: 0 })]);
process.exitCode = 7;
