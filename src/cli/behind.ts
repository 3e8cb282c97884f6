import type { Engine } from '../engine/engine.js';
import type { Destinations } from '../proxy/destinations.js';
import type { RunningProxy } from '../proxy/proxy.js';
import type { Upstream } from '../proxy/upstream.js';
import { upstreamUrl } from '../proxy/upstream-url.js';
import { commandEnvironment } from './environment.js';
import { type HookedEnding, runHooked } from './hooked-run.js';
import { copyLibpqFiles } from './libpq-files.js';
import type { RelayFlags } from './options.js';
import { type proxyOptions, reachable } from './relay.js';

export interface Behind {
  readonly flags: RelayFlags;
  readonly options: ReturnType<typeof proxyOptions>;
  readonly engine: Engine;
  readonly destinations: Destinations;
  /** Both are absent where the hooks find the database. */
  readonly upstream: Upstream | undefined;
  readonly proxy: RunningProxy | undefined;
  /** The HTTP API, and its token if it has one. */
  readonly api: string;
  readonly token?: string;
}

/** Runs the command of `check` or `serve` so that its connections pass the proxy. */
export async function runBehind(command: readonly string[], behind: Behind): Promise<HookedEnding> {
  const { flags, options, engine, destinations, upstream, proxy, api, token } = behind;
  const inherited = process.env;
  const variables = { PGSLEUTH_URL: api, ...(token && { PGSLEUTH_TOKEN: token }) };
  const run = { engine, destinations, mark: options.mark, variables };
  if (!upstream || !proxy) return runHooked(command, inherited, run);
  const given = upstreamUrl(flags.upstream, inherited)?.text;
  const destination = { upstream, given, proxy: reachable(proxy.address), offersTls: options.tls !== undefined };
  const env = commandEnvironment(inherited, destination, api);
  const files = copyLibpqFiles(destination, inherited, env);
  process.once('exit', files.remove);
  try {
    return await runHooked(command, { ...env, ...files.variables }, run);
  } finally {
    process.off('exit', files.remove);
    files.remove();
  }
}
