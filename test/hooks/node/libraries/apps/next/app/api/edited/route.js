import { pool } from '../../../lib/database.js';

export async function POST() {
  const { fields } = await pool.query('SELECT 1 AS "is-before-edit"');
  return new Response(fields[0].name);
}
