import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { examples } from './examples.js';
import { examplePage, homePage } from './views.js';

const currentRequest = new AsyncLocalStorage();
const hex = (bytes) => randomBytes(bytes).toString('hex');

/**
 * Appends a sqlcommenter tag to each statement of a request, as tracing libraries do. pgsleuth finds the faults without
 * tags; with them it also names the route.
 */
function tagStatements(sequelize) {
  const query = sequelize.query.bind(sequelize);
  sequelize.query = (sql, options) => {
    const request = currentRequest.getStore();
    if (!request || typeof sql !== 'string') return query(sql, options);
    request.statements++;
    const tag = `/*route='${encodeURIComponent(request.route)}',traceparent='00-${request.trace}-${hex(8)}-01'*/`;
    return query(`${sql.replace(/;$/, '')} ${tag}`, options);
  };
}

/** Serves the bookshop on a free loopback port. */
export async function startSite(shop, dashboard) {
  tagStatements(shop.sequelize);

  const routes = new Map([['/', () => homePage(examples, dashboard)]]);
  for (const example of examples) {
    for (const [version, route] of Object.entries({ faulty: example.path, cured: `${example.path}/cured` })) {
      routes.set(route, async () => {
        // Both versions go by one route, as a page does before and after its cure.
        const request = { route: example.path, trace: hex(16), statements: 0 };
        const rows = await currentRequest.run(request, () => example[version](shop));
        return examplePage({ example, version, rows, statements: request.statements }, dashboard);
      });
    }
  }

  const server = createServer(async (request, response) => {
    const send = (status, type, body) => response.writeHead(status, { 'content-type': type }).end(body);
    const render = routes.get(request.url.split('?')[0]);
    if (!render) return send(404, 'text/plain', 'No such page.');
    try {
      send(200, 'text/html; charset=utf-8', await render());
    } catch (error) {
      send(500, 'text/plain; charset=utf-8', error.message);
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close().closeAllConnections();
    },
  };
}
