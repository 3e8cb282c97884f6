import { pool } from '../../../../lib/database.js';

export const generateStaticParams = () => ['1', '2', '3', '4'].map((id) => ({ id }));

export default async function Page({ params }) {
  const { id } = await params;
  const { rowCount } = await pool.query('SELECT 1 AS "is-page" FROM books WHERE id = $1', [id]);
  return <h1>{rowCount}</h1>;
}
