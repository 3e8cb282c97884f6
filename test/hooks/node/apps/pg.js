// Every way to call pg, from four requests at once that share two connections.
import { createServer } from 'node:http';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.APP_DATABASE, max: 2 });
const piped = new pg.Client({ connectionString: process.env.APP_DATABASE, pipeline: true });
await piped.connect();
await piped.query('SELECT 1 AS "is-script"');

async function serve() {
  await pool.query('SELECT 1 AS "is-awaited"');
  await Promise.all([1, 2, 3].map((n) => pool.query('SELECT 1 AS "is-together", $1::int', [n])));
  await Promise.all([1, 2, 3].map((n) => piped.query('SELECT 1 AS "is-pipelined", $1::int', [n])));
  await new Promise((done) => {
    pool.connect((_, client, release) => {
      client.query('SELECT 1 AS "is-called-back"', () => {
        client.query({ name: 'kept', text: 'SELECT 1 AS "is-nested"' }, () => done(release()));
      });
    });
  });
}

const server = createServer((request, response) => {
  request.resume().on('end', () => serve().then(() => response.end()));
}).listen(0, '127.0.0.1', async () => {
  const url = `http://127.0.0.1:${server.address().port}/private?token=private`;
  await Promise.all([1, 2, 3, 4].map(() => fetch(url, { method: 'POST', body: 'x'.repeat(200_000) })));
  server.close();
  server.closeAllConnections();
  await Promise.all([pool.end(), piped.end()]);
});
