// Connects with each driver in each way that the settings in WAYS describe, and prints what the server saw.
import { readFileSync } from 'node:fs';
import pg from 'pg';

const { default: postgres } = await import(process.env.DRIVER ?? 'postgres');
const QUESTION = 'SELECT current_database() AS name, ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';

console.log('BEGIN');
for (const way of JSON.parse(process.env.WAYS)) {
  const settings = { user: 'postgres', password: async () => 'secret', database: 'postgres', ...way };
  if (way.ssl?.ca) settings.ssl.ca = readFileSync(way.ssl.ca, 'utf8');
  const [pool, sql] = [new pg.Pool(settings), postgres(settings)];
  console.log(await pool.query(QUESTION).then(({ rows }) => rows[0], String));
  console.log(await sql.unsafe(QUESTION).then((rows) => rows[0], String));
  await Promise.all([pool.end(), sql.end()]);
}
console.log('END');
