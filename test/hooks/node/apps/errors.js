// Prints results and errors, with their stacks, for comparing runs with and without the hook.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { Sequelize } from 'sequelize';

const { default: postgres } = await import(process.env.DRIVER ?? 'postgres');
const url = process.env.APP_DATABASE;
const changed = (parts) => Object.assign(new URL(url), parts).href;

async function show(work) {
  try {
    console.log(JSON.stringify(await work()));
  } catch (error) {
    // Node's own frames depend on how the bytes arrived.
    console.log(error.code, error.stack.replace(/\n.*node:.*/g, ''));
  }
}

const closed = createServer().listen(0, '127.0.0.1');
await once(closed, 'listening');
const nowhere = changed({ port: closed.address().port });
await once(closed.close(), 'close');
const code = (error) => error.code;

console.log('BEGIN');
const pool = new pg.Pool({ connectionString: url });
const client = new pg.Client(url);
await client.connect();
await show(async () => (await pool.query('SELECT $1::int AS n, current_query()', [1])).rows);
await show(async () => await pool.query('SELECT 1 / 0'));
await show(async () => await client.query('SELECT nonsense'));
await show(() => client.query(null));
await show(() => [client.host, client.port, client.ssl, Object.keys(client), Object.keys(pool)]);
await show(() => new pg.Client(changed({ password: 'wrong' })).connect());
await show(() => new pg.Client(nowhere).connect().catch(code));
await show(() => {
  const ended = new pg.Client(url);
  const events = [];
  ended.on('error', (error) => events.push(error.message)).on('end', () => events.push('end'));
  ended.connect().catch((error) => events.push(error.message));
  return ended.end().then(() => sleep(100).then(() => events));
});

const sql = postgres(url, { max: 1 });
await show(() => sql`SELECT ${1}::int AS n, current_query()`);
await show(async () => await sql`SELECT 1 / 0`);
await sql`CREATE TEMP TABLE copied (n int)`;
await pipeline(Readable.from(['1\n', '2\n']), await sql`COPY copied FROM STDIN`.writable());
await show(() => sql`SELECT sum(n) FROM copied`);
for (const address of [changed({ password: 'wrong' }), nowhere]) {
  const failing = postgres(address);
  await show(() => failing`SELECT 1`.catch(code));
  await failing.end({ timeout: 0 });
}

const sequelize = new Sequelize(url, { logging: false });
await show(async () => await sequelize.define('missing', {}).findAll());
await Promise.all([pool.end(), client.end(), sql.end(), sequelize.close()]);
console.log('END');
