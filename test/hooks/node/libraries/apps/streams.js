// Cursors and COPY, while nock forbids the network.
const { Readable } = require('node:stream');
const { text } = require('node:stream/consumers');
const { pipeline } = require('node:stream/promises');
const nock = require('nock');
const { Client } = require(process.env.DRIVER);
const copy = require('pg-copy-streams');
const Cursor = require('pg-cursor');

async function main() {
  nock.disableNetConnect();
  const client = new Client(process.env.APP_DATABASE);
  await client.connect();
  console.log('BEGIN');
  await client.query('CREATE TEMP TABLE copied (n int)');
  const rows = Array.from({ length: 5000 }, (_, n) => `${n}\n`);
  const copying = pipeline(Readable.from(rows), client.query(copy.from('COPY copied FROM STDIN')));
  const queued = client.query('SELECT count(*) AS "is-queued" FROM copied');
  await copying;
  console.log((await queued).rows);
  await pipeline(Readable.from(['x\n']), client.query(copy.from('COPY copied FROM STDIN'))).catch(({ code }) =>
    console.log(code),
  );
  console.log((await text(client.query(copy.to('COPY copied TO STDOUT')))) === rows.join(''));
  const cursor = client.query(new Cursor('SELECT n AS "is-cursor" FROM copied ORDER BY n'));
  console.log(await cursor.read(2), await cursor.read(1));
  await cursor.close();
  await client.end();
  console.log('END');
}
main();
