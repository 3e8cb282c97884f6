import pg from 'pg';
import { select } from './packages/node_modules/unknown-builder.mjs';

const pool = new pg.Pool({ connectionString: process.env.APP_DATABASE });
await select(pool, 'is-first');
for (let turn = 0; turn < 2; turn++) await select(pool, 'is-awaited');
await Promise.all([1, 2].map(() => select(pool, 'is-together')));
await pool.end();
