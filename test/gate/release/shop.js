// The app that the format-2 files were recorded from. With an argument, it has one more loop through its DAO.
import { once } from 'node:events';
import { createServer } from 'node:http';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 1 });

async function query(sql, ...values) {
  return (await pool.query(sql, values)).rows;
}

async function findAuthor(id) {
  return await query('SELECT * FROM authors WHERE id = $1', id);
}

async function findBook(id) {
  return await query('SELECT * FROM books WHERE id = $1', id);
}

const pages = {
  async books() {
    for (const book of await query('SELECT * FROM books')) await findAuthor(book.author_id);
  },
  async picks() {
    for (const id of [4, 1, 6, 2, 5, 3]) await findBook(id);
  },
  async offers() {
    for (const id of [5, 2, 6, 1, 3, 4]) await findBook(id);
  },
  async extras() {
    for (const id of [3, 6, 1, 5, 4, 2]) await findBook(id);
  },
};

const server = createServer(async (request, response) => {
  await pages[request.url.slice(1)]();
  response.end();
}).listen(0, '127.0.0.1');
await once(server, 'listening');
for (const page of Object.keys(pages).slice(0, process.argv[2] ? 4 : 3))
  await fetch(`http://127.0.0.1:${server.address().port}/${page}`);
server.close();
await pool.end();
