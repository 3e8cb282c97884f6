// Where a proxy listens in place of a server that the app's variables name. A program may take the other part of the
// address from elsewhere, as `psql -h` and `psql -p` do. It must then reach the server that it meant, or none.
import { randomInt } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Address } from '../proxy/address.js';
import type { Destinations } from '../proxy/destinations.js';
import { addressesOf } from '../proxy/loop.js';
import { localPostgresPorts, tcpSockets } from '../proxy/socket-table.js';
import { isSocketDirectory, socketPath, type Upstream } from '../proxy/upstream.js';

/** The longest path of a Unix socket on macOS. Linux allows four bytes more. */
const MAX_SOCKET_PATH = 103;
/** A server below this port is taken not to be Postgres. */
const LOWEST_POSTGRES_PORT = 5_000;

export const isLocalhost = (host: string) => /^(?:localhost|127\.0\.0\.1|::1)$/i.test(host);

/** Listens on a free port of a local server's own host, and gives that port. */
export async function onOtherPort(server: Upstream, destinations: Destinations): Promise<number> {
  // `localhost` has two addresses, of which IPv6 may be switched off.
  const [first = server.host, ...others] = (await addressesOf(server.host)).sort(ipv4First);
  const { port } = await destinations.standIn(server, { host: first, port: 0 });
  for (const host of new Set(others)) await destinations.standIn(server, { host, port }).catch(() => {});
  return port;
}

const ipv4First = (a: string, b: string) => Number(a.includes(':')) - Number(b.includes(':'));

/** Listens on an address of 127/8 that no guard knows as this machine's. Only Linux and Windows have those. */
export function onOtherHost(server: Upstream, port: number, destinations: Destinations): Promise<Address> {
  const host = `127.${randomInt(64, 255)}.${randomInt(1, 255)}.${randomInt(2, 255)}`;
  return destinations.standIn(server, { host, port });
}

/** Whether some port of such an address may lead to a local Postgres, as one that listens on every address does. */
export async function isOtherHostShared(): Promise<boolean> {
  const [listeners, postgresPorts] = await Promise.all([tcpSockets(), localPostgresPorts()]);
  return listeners.some(
    ({ local: { host, port } }) =>
      (host === '0.0.0.0' || host === '::') && (port >= LOWEST_POSTGRES_PORT || postgresPorts.includes(port)),
  );
}

/** The ports of all servers that have their sockets in a folder. */
const portsIn = (folder: string) =>
  existsSync(folder) ? readdirSync(folder).flatMap((name) => Number(/^\.s\.PGSQL\.(\d+)$/.exec(name)?.[1]) || []) : [];

/** Listens in a new socket directory, under the server's own port, and gives that directory. */
export async function inOtherFolder(server: Upstream, scratch: string, destinations: Destinations): Promise<string> {
  const isSocket = isSocketDirectory(server.host);
  // A guard that looks for a word in the host's name still finds it.
  const room = MAX_SOCKET_PATH - Buffer.byteLength(socketPath(join(scratch, '@'), 65_535));
  if (room < 0) throw new RangeError('The temporary folder has too long a path for a socket.');
  const host = join(scratch, `_${isSocket ? '' : server.host.replace(/[^\w.-]/g, '').slice(0, room)}`);
  mkdirSync(host);
  for (const port of new Set([server.port, ...(isSocket ? portsIn(server.host) : [])]))
    await destinations.standIn({ ...server, port }, { host, port });
  return host;
}
