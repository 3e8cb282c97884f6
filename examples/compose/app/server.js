// Stands in for your app. It lists books, and fetches each one's author in a loop.
import { createServer } from 'node:http';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL });
pool.on('error', (error) => console.error(error.message));

async function listBooks() {
  const books = await pool.query('SELECT id, title, author_id FROM books ORDER BY id');
  let list = '';
  for (const book of books.rows) {
    const authors = await pool.query('SELECT id, name FROM authors WHERE id = $1', [book.author_id]);
    list += `${book.title}, by ${authors.rows[0].name}\n`;
  }
  return list;
}

createServer((request, response) => {
  response.setHeader('content-type', 'text/plain');
  if (request.url !== '/books') return response.writeHead(404).end('Try /books\n');
  listBooks().then(
    (list) => response.end(list),
    (error) => response.writeHead(500).end(`${error.message}\n`),
  );
}).listen(process.env.PORT ?? 3000, process.env.HOST ?? '127.0.0.1', () => console.log('Listening'));
