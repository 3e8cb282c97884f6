import type { Address } from '../proxy/address.js';
import { newMark } from '../proxy/mark.js';
import type { Upstream } from '../proxy/upstream.js';
import { namesUpstream, resolveUpstream } from '../proxy/upstream-url.js';
import { UserError } from '../user-error.js';
import type { RelayFlags } from './options.js';

/** The proxy's options that `serve` and `check` share. */
export function proxyOptions({ tlsCert, tlsKey, maxConnections, hooks = true }: RelayFlags) {
  const mark = hooks ? newMark() : undefined;
  if (tlsCert && tlsKey) return { mark, maxConnections, tls: { certFile: tlsCert, keyFile: tlsKey } };
  if (tlsCert || tlsKey) throw new UserError('--tls-cert and --tls-key go together. Give both, or neither.');
  return { mark, maxConnections };
}

/** Gives none where there is a command whose hooks can find the database. */
export function upstreamFor(flags: RelayFlags, command: readonly string[]): Upstream | undefined {
  // A fixed port and a certificate are for an app that is pointed at the proxy, which needs an upstream.
  const mayLead = command.length > 0 && flags.hooks !== false && !flags.listen && !flags.tlsCert;
  return mayLead && !namesUpstream(flags.upstream, process.env)
    ? undefined
    : resolveUpstream(flags.upstream, process.env);
}

export const logTarget = (log: string | undefined) => (log === '-' ? 1 : log);

/** Where a program on this machine reaches a listener. */
export function reachable({ host, port }: Address): Address {
  return { host: host === '0.0.0.0' ? '127.0.0.1' : host === '::' ? '::1' : host, port };
}
