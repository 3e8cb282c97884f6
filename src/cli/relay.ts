import type { Address } from '../proxy/address.js';
import { newMark } from '../proxy/mark.js';
import { assertNamed, describeUpstream, resolveUpstream } from '../proxy/upstream-url.js';
import { UserError } from '../user-error.js';
import type { RelayFlags } from './options.js';
import { isListed } from './unwatched.js';

/** The proxy's options that `serve` and `check` share. */
export function proxyOptions({ tlsCert, tlsKey, maxConnections, hooks = true }: RelayFlags) {
  const mark = hooks ? newMark() : undefined;
  if (tlsCert && tlsKey) return { mark, maxConnections, tls: { certFile: tlsCert, keyFile: tlsKey } };
  if (tlsCert || tlsKey) throw new UserError('--tls-cert and --tls-key go together. Give both, or neither.');
  return { mark, maxConnections };
}

/** Whether the user has chosen the server and database, in place of the app's own. */
export const isGiven = ({ upstream }: RelayFlags) => Boolean(upstream?.trim());

/**
 * The server behind `--listen`: the one that the user gives, or else the one that the variables name. A command can do
 * without, as its hooks find its servers. It may never use the one in its variables, so they need not be valid.
 */
export function upstreamFor(flags: RelayFlags, command: readonly string[], unwatched: readonly string[]) {
  if (isGiven(flags) || command.length === 0 || flags.listen) return resolveUpstream(flags.upstream, process.env);
  if (flags.hooks === false) assertNamed(flags.upstream, process.env);
  try {
    const upstream = resolveUpstream(undefined, process.env);
    return isListed(unwatched, describeUpstream(upstream)) ? undefined : upstream;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

export const logTarget = (log: string | undefined) => (log === '-' ? 1 : log);

/** Where a program on this machine reaches a listener. */
export function reachable({ host, port }: Address): Address {
  return { host: host === '0.0.0.0' ? '127.0.0.1' : host === '::' ? '::1' : host, port };
}
