// Routers in routers, a sub-app, and a middleware that calls `next` from another request's callback.
const express = require('express');
const knex = require('knex')({ client: 'pg', connection: process.env.APP_DATABASE });
const request = require('supertest');

const answer = (query) => (_, response) => query().then(() => response.end());

const books = express.Router();
books.post(
  '/books/:id',
  answer(() => knex.raw('SELECT 1 AS "is-book"')),
);
books.get(
  '/',
  answer(() => knex.raw('SELECT 1 AS "is-index"')),
);
const shops = express.Router().use('/shops/:shop', books);
const admin = express().get(
  '/users/:name',
  answer(() => knex.raw('SELECT 1 AS "is-user"')),
);

const waiting = [];
const app = express();
app.use(express.json());
app.use('/api', (request, _, next) => {
  if (request.method !== 'POST') return next();
  if (waiting.push(next) === 2) for (const go of waiting) go();
});
app.use('/api/:version', shops);
app.use('/old', shops);
app.use('/:tenant/admin', admin);

async function main() {
  await Promise.all([1, 2].map((id) => request(app).post(`/api/private/shops/private/books/${id}`).send({ id })));
  await request(app).get('/old/shops/private/?private').expect(200);
  await request(app).get('/private/admin/users/private').expect(200);
  await knex.destroy();
}
main();
