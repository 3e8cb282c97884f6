import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.APP_DATABASE });
const stars = async () => (await pool.query('SELECT 1 AS "is-apollo"')).rowCount;
const server = new ApolloServer({ typeDefs: 'type Query { stars: Int }', resolvers: { Query: { stars } } });
const { url } = await startStandaloneServer(server, { listen: { port: 0, host: '127.0.0.1' } });

const body = JSON.stringify({ query: 'query Rating { stars }' });
await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
await Promise.all([server.stop(), pool.end()]);
