import { pool } from './common.mjs';

export default async () => void (await pool.query('SELECT 1 AS "is-bullmq-sandboxed"'));
