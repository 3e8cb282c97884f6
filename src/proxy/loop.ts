import { lookup } from 'node:dns/promises';
import { isIPv4 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { UserError } from '../user-error.js';
import type { Address } from './address.js';
import { isSocketDirectory, type Upstream } from './upstream.js';
import { describeUpstream } from './upstream-url.js';

function isLocal(address: string): boolean {
  const interfaces = Object.values(networkInterfaces()).flat();
  return address.startsWith('127.') || interfaces.some((own) => own?.address === address);
}

function reaches(target: string, listening: string): boolean {
  // Connecting to the unspecified address reaches loopback.
  const address = { '0.0.0.0': '127.0.0.1', '::': '::1' }[target] ?? target.replace(/^::ffff:(?=\d+\.)/, '');
  const everywhere = listening === '::' || (listening === '0.0.0.0' && isIPv4(address));
  return everywhere ? isLocal(address) : address === listening;
}

/** None if the name is not found. */
export const addressesOf = async (host: string) =>
  (await lookup(host, { all: true }).catch(() => [])).map(({ address }) => address);

export const isOnThisMachine = async (host: string) => (await addressesOf(host)).some(isLocal);

/** Whether a connection to `target` arrives at a listener of this machine. */
export async function arrivesAt(target: Address, listener: Address): Promise<boolean> {
  if (target.port !== listener.port) return false;
  if (isSocketDirectory(target.host) || isSocketDirectory(listener.host)) return target.host === listener.host;
  const [targets, bound] = await Promise.all([addressesOf(target.host), addressesOf(listener.host)]);
  return targets.some((address) => bound.some((listening) => reaches(address, listening)));
}

/** Throws if the upstream is the proxy's own address, where each connection would open another without end. */
export async function refuseLoop(upstream: Upstream, listening: Address): Promise<void> {
  if (await arrivesAt(upstream, listening)) {
    throw new UserError(
      `The upstream ${describeUpstream(upstream)} is pgsleuth's own address. ` +
        'Point --upstream at Postgres itself, and only the app at pgsleuth.',
    );
  }
}
