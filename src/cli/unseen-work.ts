// Judges from the command's processes whether some of its work went around the proxy.

import { type Address, formatAddress } from '../proxy/address.js';
import type { Destinations } from '../proxy/destinations.js';
import { addressesOf, arrivesAt } from '../proxy/loop.js';
import { isSocketDirectory } from '../proxy/upstream.js';
import type { Report } from '../report/report.js';
import type { Program } from './program.js';
import { isListed } from './unwatched.js';

const DEFAULT_PORT = 5432;
const MAX_SENTENCES = 5;

const KEEP_THE_HOOK =
  'Add to that variable and keep what it holds, as in PYTHONPATH="$PYTHONPATH:." or NODE_OPTIONS="$NODE_OPTIONS …", ' +
  'and start Python without -I, -E and -S.';

const POINT_IT = 'Name its database with --upstream, and have it connect by DATABASE_URL or to the port of --listen.';

const OR_LIST_IT = 'If that server is not to be watched, list it under "unwatched" in the config.';

/** The addresses of the servers that are not to be watched, as a process's connections show no names. */
async function unwatchedAddresses(patterns: readonly string[], { named }: Destinations): Promise<string[]> {
  const hosts = [...named].flatMap(([name, { host, port }]) =>
    isListed(patterns, name) ? { host, port: `:${port}` } : [],
  );
  for (const pattern of patterns) {
    const [, host, port = ''] = /^([\w.-]+)(:[\d*]+)?$/.exec(pattern) ?? [];
    if (host) hosts.push({ host, port });
  }
  const found = hosts.map(async ({ host, port }) =>
    isSocketDirectory(host) ? [] : (await addressesOf(host)).map((it) => (it.includes(':') ? `[${it}]` : it) + port),
  );
  return (await Promise.all(found)).flat();
}

/** The Postgres servers that a program reached by itself. */
async function serversReachedBy(
  { peers, listensOn }: Program,
  unwatched: readonly string[],
  destinations: Destinations,
) {
  const named = [...destinations.named.values()];
  // A forwarder that a proxy relays to, as in a test of network faults, passes on what has been seen.
  if (named.some(({ port }) => listensOn.has(port))) return [];
  const arrivesAtAny = async (targets: readonly Address[], peer: Address) =>
    (await Promise.all(targets.map((target) => arrivesAt(target, peer)))).includes(true);
  const servers: string[] = [];
  for (const peer of peers.values()) {
    const isPostgres = peer.isPostgres || peer.port === DEFAULT_PORT || (await arrivesAtAny(named, peer));
    if (!isPostgres || (await destinations.isOwn(peer))) continue;
    const name = formatAddress(peer);
    if (!isListed(unwatched, name) && !isListed(await unwatchedAddresses(unwatched, destinations), name))
      servers.push(name);
  }
  return servers;
}

/** Gives a sentence, with its remedy, for each program whose work may be missing from the report. */
export async function findUnseenWork(
  programs: readonly Program[],
  run: { readonly unwatched: readonly string[]; readonly destinations: Destinations; report(): Promise<Report> },
): Promise<string[]> {
  const problems: string[] = [];
  let report: Report | undefined;
  for (const program of programs) {
    const { name, runsAppCode, lostHook, sockets } = program;
    const servers = await serversReachedBy(program, run.unwatched, run.destinations);
    if (servers.length === 0 && !lostHook) continue;
    report ??= await run.report();
    const sawNoTests = report.coverage.tables.length === 0;
    const subject = lostHook ? `${name} ran without its hook, as ${lostHook}, and` : name;
    const remedy = lostHook ? KEEP_THE_HOOK : POINT_IT;
    // A tool that is no runtime may be a migration's, which matters only if nothing else was seen.
    if (servers.length > 0 && (runsAppCode || sawNoTests))
      problems.push(
        `${subject} connected to Postgres at ${servers.join(', ')} around the proxy. ${remedy} ${OR_LIST_IT}`,
      );
    // A connection by a Unix socket, or a very brief one, is not found.
    else if (lostHook && sawNoTests && (sockets > 0 || report.databases.some(({ migrating }) => migrating > 0)))
      problems.push(`${subject} no read of the app's tables was seen. ${remedy}`);
  }
  return problems.slice(0, MAX_SENTENCES);
}
