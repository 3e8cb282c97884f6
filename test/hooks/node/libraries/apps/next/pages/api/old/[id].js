import { pool } from '../../../lib/database.js';

export default async function handler(_, response) {
  await pool.query('SELECT 1 AS "is-pages-router"');
  response.end();
}
