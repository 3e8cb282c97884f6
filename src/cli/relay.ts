import type { Address } from '../proxy/address.js';
import { UserError } from '../user-error.js';
import type { RelayFlags } from './options.js';

/** The proxy's options that `serve` and `check` share. */
export function proxyOptions({ tlsCert, tlsKey, maxConnections }: RelayFlags) {
  if (tlsCert && tlsKey) return { maxConnections, tls: { certFile: tlsCert, keyFile: tlsKey } };
  if (tlsCert || tlsKey) throw new UserError('--tls-cert and --tls-key go together. Give both, or neither.');
  return { maxConnections };
}

export const logTarget = (log: string | undefined) => (log === '-' ? 1 : log);

/** Where a program on this machine reaches a listener. */
export function reachable({ host, port }: Address): Address {
  return { host: host === '0.0.0.0' ? '127.0.0.1' : host === '::' ? '::1' : host, port };
}
