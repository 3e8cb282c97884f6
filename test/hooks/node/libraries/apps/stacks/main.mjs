import { pool } from './common.mjs';

for (const part of process.argv.slice(2)) await import(`./${part}.mjs`);
await pool.end();
