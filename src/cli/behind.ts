import type { StdioOptions } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Engine } from '../engine/engine.js';
import type { HookNote } from '../executions/traffic.js';
import type { Destinations } from '../proxy/destinations.js';
import type { RunningProxy } from '../proxy/proxy.js';
import type { Upstream } from '../proxy/upstream.js';
import { upstreamUrl } from '../proxy/upstream-url.js';
import { type CommandEnding, runCommand } from './command.js';
import { commandEnvironment, type Destination, jdbcUrlFor } from './environment.js';
import { prepareHooks } from './hooked-run.js';
import { copyLibpqFiles } from './libpq-files.js';
import type { RelayFlags } from './options.js';
import { watchProcesses } from './process-watch.js';
import type { Program } from './program.js';
import { redirectVariables } from './redirects.js';
import { isGiven, type proxyOptions, reachable } from './relay.js';
import { isListed } from './unwatched.js';

export interface Behind {
  readonly flags: RelayFlags;
  readonly options: ReturnType<typeof proxyOptions>;
  readonly unwatched: readonly string[];
  readonly engine: Engine;
  readonly destinations: Destinations;
  /** Both are absent if neither the user nor a variable names a server. */
  readonly upstream: Upstream | undefined;
  readonly proxy: RunningProxy | undefined;
  /** The HTTP API, and its token if it has one. */
  readonly api: string;
  readonly token?: string;
  /** Whether to look for connections that the command's processes make around the proxy. */
  readonly watches?: boolean;
  /** The command's standard streams, which are ours by default. */
  readonly stdio?: StdioOptions;
}

export interface RunEnding extends CommandEnding {
  readonly notes: readonly HookNote[];
  readonly programs: readonly Program[];
}

function makeScratch(): string | undefined {
  try {
    return mkdtempSync(join(tmpdir(), 'pgsleuth-'));
  } catch {
    return undefined;
  }
}

function destinationOf({ flags, options, upstream, proxy }: Behind): Destination | undefined {
  if (!upstream || !proxy) return undefined;
  const given = upstreamUrl(flags.upstream, process.env)?.text;
  return { upstream, given, proxy: reachable(proxy.address), offersTls: options.tls !== undefined };
}

/** The variables by which a program with no hook reaches the proxy. */
async function pointAtProxy(inherited: NodeJS.ProcessEnv, behind: Behind, scratch: string | undefined) {
  const { flags, options, destinations } = behind;
  const destination = destinationOf(behind);
  if (destination && isGiven(flags)) {
    const env = { ...commandEnvironment(inherited, destination), ...copyLibpqFiles(destination, inherited, scratch) };
    return { env, redirects: [] };
  }
  // With nowhere to write the originals, hooks could not put them back.
  if (!scratch) return { env: inherited, redirects: [] };
  const offersTls = options.tls !== undefined;
  const { variables, redirects } = await redirectVariables({ env: inherited, destinations, scratch, offersTls });
  return { env: { ...inherited, ...variables }, redirects };
}

async function runIn(scratch: string | undefined, command: readonly string[], behind: Behind): Promise<RunEnding> {
  const { options, unwatched, engine, destinations, api, token } = behind;
  // Those of a run around this one would lead connections past this one's proxy.
  const inherited = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^PGSLEUTH_HOOK_/.test(name)));
  const { env, redirects } = await pointAtProxy(inherited, behind, scratch);
  const destination = destinationOf(behind);
  const marker = `PGSLEUTH_RUN_${randomBytes(8).toString('hex').toUpperCase()}`;
  const variables = {
    [marker]: '1',
    PGSLEUTH_URL: api,
    ...(token && { PGSLEUTH_TOKEN: token }),
    ...(destination && { PGSLEUTH_JDBC_URL: jdbcUrlFor(inherited, destination) }),
  };
  const hooks = options.mark
    ? await prepareHooks(env, {
        tap: engine.tap,
        destinations,
        scratch,
        variables,
        redirects,
        counts: ({ server }) => server === undefined || !isListed(unwatched, server),
        onNote: (note) => engine.addEvent({ kind: 'hook-note', note }),
      })
    : undefined;
  const watch = behind.watches ? watchProcesses(marker, hooks?.loaders ?? []) : undefined;
  const permitted = hooks?.permit(command) ?? command;
  const ending = await runCommand(permitted, { ...env, ...variables, ...hooks?.variables }, marker, behind.stdio);
  return { ...ending, programs: (await watch?.finish()) ?? [], notes: (await hooks?.finish()) ?? [] };
}

/** Runs the command of `check` or `serve` so that its connections pass the proxy. */
export async function runBehind(command: readonly string[], behind: Behind): Promise<RunEnding> {
  const scratch = makeScratch();
  const remove = () => void (scratch && rmSync(scratch, { recursive: true, force: true }));
  process.once('exit', remove);
  try {
    return await runIn(scratch, command, behind);
  } finally {
    process.off('exit', remove);
    remove();
  }
}
