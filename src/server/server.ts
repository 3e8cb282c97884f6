// `check` starts this for every run, so it imports nothing heavy: Fastify comes in with app.js.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import type { RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { ReportSource } from '../views/views.js';
import { isLoopback, urlHost } from './address.js';
import type { Connection } from './api-types.js';

export interface ServerOptions {
  readonly listen: { readonly host: string; readonly port: number };
  readonly source: ReportSource;
  /** Needed for all but `/healthz`. Off loopback, one is made if none is given. */
  readonly token?: string;
  readonly resettable: boolean;
  /** Where apps reach the proxy. Absent where a command's hooks lead its connections through. */
  readonly connection: Connection | undefined;
  /** The program that was started behind the proxy. */
  readonly command?: string;
  /** The folder whose code the dashboard may show. The default is the working folder. */
  readonly project?: string;
  /** Listen at once, and load Fastify at the first request. */
  readonly lazy?: boolean;
}

export interface RunningServer {
  /** The base URL, with the real port and no trailing slash. */
  readonly url: string;
  /** The address to print for a person, with the token if there is one. */
  readonly link: string;
  readonly token: string | undefined;
  /** Ends every connection at once, event streams too. */
  close(): Promise<void>;
}

// From Node 22 on, an import would load all of fetch too, which costs 10 MB and 40 ms.
const { createServer } = process.getBuiltinModule('node:http');

const MAX_CONNECTIONS = 512;
/** Longer than clients keep an idle connection, so that none sends a request into one that is closing. */
const KEEP_ALIVE_MS = 72_000;

/** Serves the API and the dashboard. Rejects with the error of `listen` as it is. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { listen, source, resettable, connection, command, project = process.cwd() } = options;
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(listen.port, listen.host), 'listening');
  // A failed accept, for want of file descriptors say, must not take the proxy down.
  server.on('error', () => {});

  const { address, port } = server.address() as AddressInfo;
  const loopback = isLoopback(address);
  const token = options.token || (loopback ? undefined : randomBytes(24).toString('base64url'));
  const access = { token, port, loopbackName: loopback ? listen.host : undefined };

  let app: Promise<RequestListener> | undefined;
  const load = () => {
    const info = { resettable, connection, command };
    app ??= import('./app.js').then(({ createApp }) => createApp(source, info, access, project));
    return app;
  };
  server.on('request', (request, response) => {
    load().then(
      (handle) => handle(request, response),
      (error) => response.writeHead(500, { 'content-type': 'text/plain' }).end(`The API failed to load: ${error}\n`),
    );
  });

  const close = () =>
    new Promise<void>((resolve) => {
      server.close(() => resolve());
      server.closeAllConnections();
    });

  if (!options.lazy) {
    await load().catch(async (error) => {
      await close();
      throw error;
    });
  }
  const url = `http://${urlHost(listen.host)}:${port}`;
  return { url, link: token ? `${url}/?token=${encodeURIComponent(token)}` : url, token, close };
}
