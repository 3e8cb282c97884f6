import { createServer } from 'node:http';
import { load, pool, visit } from './common.mjs';

const { createSchema, createYoga } = await load('graphql-yoga');
const { graphql } = await load('graphql');

const one = ({ rowCount }) => rowCount;
const schema = createSchema({
  typeDefs: 'type Book { stars: Int, broken: Int } type Query { books(tag: String): [Book] }',
  resolvers: {
    Query: { books: () => [{}, {}] },
    Book: {
      stars: () => pool.query('SELECT 1 AS "is-resolver"').then(one),
      broken: () => pool.query('SELECT 1 / 0 AS "is-broken-resolver"').then(one),
    },
  },
});

const post = (body) => ['/graphql', { method: 'POST', headers: { 'content-type': 'application/json' }, body }];
const query = 'query Other { books { broken } } query Shelf { books(tag: "hush") { stars } }';
const server = createServer(createYoga({ schema, logging: false })).listen(0, '127.0.0.1');
await visit(server, post(JSON.stringify({ query, operationName: 'Shelf' })));
await graphql({ schema, source: '{ books { broken } }' });
