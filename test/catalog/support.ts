import { once } from 'node:events';
import { connect } from 'node:net';
import { loadModule, parseSync } from 'libpg-query';
import { Catalog } from '../../src/catalog/catalog.js';
import { readSnapshot } from '../../src/catalog/read-snapshot.js';

await loadModule();

export const dial = (port) => async () => {
  const socket = connect(Number(port), '127.0.0.1');
  await once(socket, 'connect');
  return socket;
};

export function snapshotOf(url, login = {}) {
  const { port, username, password, pathname } = new URL(url);
  return readSnapshot(dial(port), { user: username, password, database: pathname.slice(1), ...login });
}

export async function catalogOf(url) {
  const catalog = new Catalog();
  catalog.applySnapshot(await snapshotOf(url));
  return catalog;
}

export const PATH = ['pg_temp', 'public'];

/** Gives the catalog each statement of `sql`, and returns what takes them all back. */
export function learn(catalog, sql, path = PATH) {
  const undos = parseSync(sql).stmts.map(({ stmt }) => catalog.applyDdl(stmt, path));
  return () => {
    for (const undo of undos.toReversed()) undo();
  };
}
