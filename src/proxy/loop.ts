import { lookup } from 'node:dns/promises';
import { type AddressInfo, isIPv4 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { UserError } from '../user-error.js';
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

/** Throws if the upstream is the proxy's own address, where each connection would open another without end. */
export async function refuseLoop(upstream: Upstream, listening: AddressInfo): Promise<void> {
  if (upstream.port !== listening.port || isSocketDirectory(upstream.host)) return;
  const targets = await lookup(upstream.host, { all: true }).catch(() => []);
  if (targets.some(({ address }) => reaches(address, listening.address))) {
    throw new UserError(
      `The upstream ${describeUpstream(upstream)} is pgsleuth's own address. ` +
        'Point --upstream at Postgres itself, and only the app at pgsleuth.',
    );
  }
}
