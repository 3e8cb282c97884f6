import { load, loadDefault, pool, visit } from './common.mjs';

const { Hono } = await load('hono');
const shop = new Hono()
  .use('*', (_, next) => pool.query('SELECT 1 AS "is-hono-middleware"').then(next))
  .get('/books/:id', async (c) => c.json((await pool.query('SELECT 1 AS "is-hono"')).rows))
  .post('/', (c) => pool.query('SELECT 1 AS "is-hono-direct"').then(() => c.text('no', 403)));
const hono = new Hono().route('/shops/:shop', shop);
const { serve } = await load('@hono/node-server');
const options = { fetch: hono.fetch, port: 0, hostname: '127.0.0.1', overrideGlobalObjects: false };
await visit(serve(options), ['/shops/hush/books/1']);
for (const _ of [1, 2]) await hono.request('/shops/hush', { method: 'POST' });

const [Koa, Router] = [await loadDefault('koa'), await loadDefault('@koa/router')];
const books = new Router().get('/books/:id', async (context) => {
  context.body = (await pool.query('SELECT 1 AS "is-koa"')).rows;
});
const shops = new Router().use('/shops/:shop', books.routes());
await visit(new Koa().use(shops.routes()).listen(0, '127.0.0.1'), ['/shops/hush/books/1']);

const { router, procedure, createCallerFactory } = (await load('@trpc/server')).initTRPC.create();
const inner = router({ count: procedure.query(() => pool.query('SELECT 1 AS "is-trpc-inner"')) });
const book = router({
  list: procedure.query(async () => (await pool.query('SELECT 1 AS "is-trpc"')).rowCount),
  broken: procedure.query(async () => {
    await createCallerFactory(inner)({}).count();
    throw new Error('It is broken.');
  }),
});
const trpc = (await load('@trpc/server/adapters/standalone')).createHTTPServer({ router: router({ book }) });
await visit((trpc.server ?? trpc).listen(0, '127.0.0.1'), ['/book.list,book.list,book.broken?batch=1&input={}']);
