// What the parts of this app share. They run on the oldest and on the newest version of each library.
import { once } from 'node:events';
import { createRequire } from 'node:module';

export const url = process.env.APP_DATABASE;
export const load = process.env.LOAD === 'require' ? createRequire(import.meta.url) : (name) => import(name);

export async function loadDefault(name) {
  const exports = await load(name);
  return exports.default ?? exports;
}

export const pool = new (await loadDefault('pg')).Pool({ connectionString: url });

/** Starts a server, sends it each request, and stops it. */
export async function visit(server, ...requests) {
  if (!server.listening) await once(server, 'listening');
  for (const [path, options] of requests) {
    await (await fetch(`http://127.0.0.1:${server.address().port}${path}`, options)).text();
  }
  server.close();
  server.closeAllConnections();
}
