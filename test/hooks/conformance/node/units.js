import fastify from 'fastify';
import { makeWorkerUtils, runOnce } from 'graphile-worker';
import graphqlJs from 'graphql';
import { connect, send } from './database.js';

const client = await connect();

function fail() {
  throw new Error('It is broken.');
}

const app = fastify();
app.get('/books/:id', () => send(client, 'in_request').then(() => 'found'));
app.get('/missing', (_, reply) => send(client, 'in_missing').then(() => reply.code(404).send()));
app.get('/broken', () => send(client, 'in_broken').then(fail));
app.get('/idle', async () => 'idle');
app.get('/moved', (_, reply) => reply.code(302).send());
const address = await app.listen({ port: 0, host: '127.0.0.1' });
for (const path of ['/books/hush?token=hush', '/books/hush?token=hush', '/missing', '/broken', '/idle', '/moved']) {
  await fetch(address + path, { headers: { 'X-Token': 'hush' }, redirect: 'manual' }); // starts
}
await app.close();

const options = { connectionString: process.env.APP_URL, noHandleSignals: true };
const queue = await makeWorkerUtils(options);
await queue.migrate();
for (const task of ['digest', 'digest', 'broken']) await queue.addJob(task, 'hush', { maxAttempts: 1 });
await queue.release();
const taskList = {
  digest: async () => void (await send(client, 'in_job')),
  broken: () => send(client, 'in_broken_job').then(fail),
};
await runOnce({ ...options, taskList }); // starts

const schema = graphqlJs.buildSchema('type Query { feed(tag: String): Int, broken: Int }');
const rootValue = {
  async feed() {
    await null;
    return (await send(client, 'in_graphql')).rowCount;
  },
  broken: () => send(client, 'in_broken_graphql').then(fail),
};
for (const source of ['query Feed($tag: String) { feed(tag: $tag) }', 'query Broken { broken }']) {
  await graphqlJs.graphql({ schema, rootValue, source, variableValues: { tag: 'hush' } }); // starts
}

await send(client, 'afterwards');
await client.end();
