// This machine's sockets, as Linux lists them. On other systems the lists are empty.
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { SocketAddress } from 'node:net';
import { endianness } from 'node:os';
import type { Address } from './address.js';

export interface TcpSocket {
  readonly local: Address;
  readonly remote: Address;
  readonly listening: boolean;
  /** What a process's open files know it by. */
  readonly inode: string;
}

const LISTEN = '0A';

export const hasSocketTable = process.platform === 'linux';

/** The kernel takes milliseconds to list its TCP sockets. The relay goes on meanwhile, unless the list is `urgent`. */
async function rowsOf(table: string, urgent = false): Promise<string[]> {
  try {
    const file = `/proc/net/${table}`;
    const text = urgent ? readFileSync(file, 'latin1') : await readFile(file, 'latin1');
    return text.trim().split('\n').slice(1);
  } catch {
    return [];
  }
}

/** The table has an address in hexadecimal, as 32-bit words in the machine's byte order. */
function addressOf(text: string): Address {
  const [digits = '', port = ''] = text.split(':');
  const bytes = Buffer.from(digits, 'hex');
  if (endianness() === 'LE') bytes.swap32();
  const address = bytes.toString('hex').replace(/.{4}(?!$)/g, '$&:');
  const host = bytes.length === 4 ? bytes.join('.') : new SocketAddress({ address, family: 'ipv6' }).address;
  return { host: host.replace(/^::ffff:(?=\d+\.)/, ''), port: Number.parseInt(port, 16) };
}

/** The TCP sockets that listen, and those whose inodes are `wanted`. */
export async function tcpSockets(wanted: ReadonlySet<string> = new Set(), urgent = false): Promise<TcpSocket[]> {
  const tables = await Promise.all([rowsOf('tcp', urgent), rowsOf('tcp6', urgent)]);
  return tables.flat().flatMap((row) => {
    const [, local = '', remote = '', state, , , , , , inode = ''] = row.trim().split(/\s+/);
    const listening = state === LISTEN;
    if (!listening && !wanted.has(inode)) return [];
    return { local: addressOf(local), remote: addressOf(remote), listening, inode };
  });
}

/** The ports of the Postgres servers that have a Unix socket here, which is named after the port. */
export const localPostgresPorts = async (): Promise<number[]> =>
  (await rowsOf('unix')).flatMap((row) => Number(/\/\.s\.PGSQL\.(\d+)$/.exec(row)?.[1]) || []);
