// A main thread, a worker thread, a forked child and a cluster's worker each make one request.
const { fork } = require('node:child_process');
const cluster = require('node:cluster');
const { createServer, get } = require('node:http');
const { isMainThread, Worker } = require('node:worker_threads');
const { Client } = require('pg');

if (isMainThread && !process.send) {
  new Worker(__filename);
  fork(__filename);
  cluster.fork();
}

const server = createServer(async (_, response) => {
  const client = new Client(process.env.APP_DATABASE);
  await client.connect();
  await client.query('SELECT 1 AS "is-each"');
  await client.end();
  response.end();
}).listen(0, '127.0.0.1', () =>
  get({ host: '127.0.0.1', port: server.address().port, agent: false }, (response) => {
    response.resume();
    server.close(() => process.disconnect?.());
  }),
);
