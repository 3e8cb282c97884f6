// The bookshop: an ordinary Fastify and Sequelize app, which knows nothing of pgsleuth but its dashboard's address.
import { AsyncLocalStorage } from 'node:async_hooks';
import { fastify } from 'fastify';
import { examples } from './examples.js';
import { openShop } from './shop.js';
import { examplePage, homePage } from './views.js';

const { DATABASE_URL, PGSLEUTH_URL: dashboard, PORT } = process.env;
const HTML = 'text/html; charset=utf-8';

// Each page says how many queries it took.
const counter = new AsyncLocalStorage();
const shop = openShop(DATABASE_URL);
shop.sequelize.addHook('beforeQuery', () => {
  const count = counter.getStore();
  if (count) count.statements++;
});

const app = fastify();
app.get('/', (_request, reply) => reply.type(HTML).send(homePage(examples, dashboard)));
for (const example of examples) {
  // Both versions go by one route, as a page does before and after its cure.
  app.get(example.path, async (request, reply) => {
    const version = 'cured' in request.query ? 'cured' : 'faulty';
    const count = { statements: 0 };
    const rows = await counter.run(count, example[version], shop);
    return reply.type(HTML).send(examplePage({ example, version, rows, ...count }, dashboard));
  });
}
await app.listen({ host: '127.0.0.1', port: Number(PORT) });
