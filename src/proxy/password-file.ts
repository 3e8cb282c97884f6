import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isSocketDirectory, type Upstream } from './upstream.js';

const FIELD = String.raw`((?:\\.|[^:\\])*)`;
const ENTRY = new RegExp(`^${Array(5).fill(FIELD).join(':')}`);

/** Where builds of libpq look for a socket. */
export const DEFAULT_SOCKETS = ['/tmp', '/var/run/postgresql', '/run/postgresql'];

const unescaped = (field: string) => field.replace(/\\(.)/g, '$1');

function defaultFile(env: NodeJS.ProcessEnv): string {
  if (process.platform === 'win32') return join(env.APPDATA ?? '', 'postgresql', 'pgpass.conf');
  return join(env.HOME || homedir(), '.pgpass');
}

/** The entries of libpq's password file, each as its five fields, still escaped. As libpq, it ignores a file that others can read. */
export function passwordEntries(env: NodeJS.ProcessEnv, file = env.PGPASSFILE || defaultFile(env)): string[][] {
  try {
    const stats = statSync(file);
    if (!stats.isFile() || (process.platform !== 'win32' && stats.mode & 0o077)) return [];
    const lines = readFileSync(file, 'utf8').split(/\r?\n/);
    return lines
      .flatMap((line) => (line.startsWith('#') ? [] : [ENTRY.exec(line)?.slice(1) ?? []]))
      .filter((it) => it.length > 0);
  } catch {
    return [];
  }
}

const fits = (field = '', ...values: (string | undefined)[]) => field === '*' || values.includes(unescaped(field));

/** Whether an entry is for this server. */
export function isForServer([host, port]: readonly string[], server: Pick<Upstream, 'host' | 'port'>): boolean {
  const local = isSocketDirectory(server.host) && DEFAULT_SOCKETS.includes(server.host.replace(/\/+$/, ''));
  return fits(host, server.host, local ? 'localhost' : undefined) && fits(port, String(server.port));
}

/** The password that libpq would find for a login. */
export function passwordFor(login: Upstream, entries: readonly (readonly string[])[]): string | undefined {
  const { user, database = user } = login;
  const found = entries.find((entry) => isForServer(entry, login) && fits(entry[2], database) && fits(entry[3], user));
  return found?.[4] ? unescaped(found[4]) : undefined;
}
