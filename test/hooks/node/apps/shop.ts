// The app that each test runner's suite tests. Its types move its lines when it is compiled.
import { createServer } from 'node:http';
import { Pool } from 'pg';

interface Labelled {
  'is-in-app': number;
}

export const pool = new Pool({ connectionString: process.env.APP_DATABASE, max: 2 });

export async function list(): Promise<Labelled[]> {
  return (await pool.query('SELECT 1 AS "is-in-app"')).rows;
}

export const select = (label: string) => pool.query(`SELECT 1 AS "is-${label}"`);

export const findBook = (id: number) => pool.query('SELECT id FROM books WHERE id = $1', [id]);

/** Starts work in the background, which goes on when the function that it gives is called. */
export function startWorker() {
  let wake: (value?: unknown) => void;
  const done = new Promise((resolve) => (wake = resolve)).then(() => select('left-running'));
  return () => {
    wake();
    return done;
  };
}

export const server = createServer((request, response) => {
  select(`served-${request.url?.slice(1)}`).then(() => response.end());
});
