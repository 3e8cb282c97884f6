import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { inject } from 'vitest';

/** The run's shared Postgres, as its superuser. */
export const adminUrl = () => inject('postgresUrl');

/** Runs `work` on a connection of its own. */
export async function withClient(url, work) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

export function withDatabase(url, name) {
  const changed = new URL(url);
  changed.pathname = `/${name}`;
  return changed.href;
}

/** Makes a new database, runs `sql` in it directly, and returns its URL. */
export async function createDatabase(sql = '', server = adminUrl()) {
  const name = `t_${randomBytes(6).toString('hex')}`;
  await withClient(server, (client) => client.query(`CREATE DATABASE ${name}`));
  const url = withDatabase(server, name);
  if (sql) await withClient(url, (client) => client.query(sql));
  return url;
}

export function jdbcUrl(url: string) {
  const { host, pathname, username, password } = new URL(url);
  return `jdbc:postgresql://${host}${pathname}?user=${username}&password=${password}`;
}
