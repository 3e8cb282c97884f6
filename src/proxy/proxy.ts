import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Address, listenError } from './address.js';
import { readOpening } from './app-startup.js';
import { AppTls } from './app-tls.js';
import { acceptDirect } from './direct.js';
import { Lifetime } from './lifetime.js';
import { KEEP_ALIVE_MS, MAX_CONNECTIONS, MAX_WAITING, STARTUP_TIMEOUT_MS } from './limits.js';
import { refuseLoop } from './loop.js';
import { fatal } from './messages.js';
import type { OutageWatch } from './outage.js';
import type { IdentityFiles } from './pem.js';
import { Reachability } from './reachability.js';
import { forwardCancel, type Passage, runSession } from './session.js';
import { backendIn, SideChannels } from './side-channels.js';
import { closed, closeOnError, hangUp } from './sockets.js';
import type { SpareConnection } from './spare-connection.js';
import type { Tap } from './tap.js';
import { followUnitEnds, isGreeting, readFirstLine } from './unit-ends.js';
import { isSocketDirectory, socketPath, type Upstream } from './upstream.js';

/** A hook that cannot read the mark tells the proxy from Postgres by this answer to a caller that says nothing. */
const OWN_NAME = Buffer.from('pgsleuth\n');

export interface ProxyOptions {
  /** Its host may be a socket directory. */
  listen: Address;
  upstream: Upstream;
  tap: Tap;
  tls?: IdentityFiles;
  /** Sessions at a time. Cancel requests pass even when it is reached. */
  maxConnections?: number;
  startupTimeoutMs?: number;
  /** What hooks know this proxy by. Without one they stay silent. */
  mark?: string;
  /** Numbers the sessions, where several proxies share a tap. */
  nextId?(): number;
  /** Called with a sentence when a limit turns a connection away. */
  onLimit?(message: string): void;
  /** Called when the upstream is found unreachable, at the start or later, and with no problem when it answers again. */
  onUpstream?(problem: string | undefined): void;
  /** Is told how the server treats the app's connections. */
  outages?: OutageWatch;
  spare?: SpareConnection;
}

export interface RunningProxy {
  /** With the port that was chosen, if any free one was asked for. */
  address: Address;
  /** Connections from apps that are open now. */
  connections(): number;
  /** Stops listening, and cuts the sessions. The tap has then seen all. */
  close(): Promise<void>;
}

async function listen(listener: Server, address: Address, upstream: Upstream): Promise<Address> {
  const path = isSocketDirectory(address.host) ? socketPath(address.host, address.port) : undefined;
  try {
    // A deep backlog lets a large pool connect all at once without waiting for TCP to retry.
    await once(listener.listen({ ...(path ? { path } : address), backlog: MAX_WAITING }), 'listening');
  } catch (error) {
    throw listenError(error, address, '--listen');
  }
  // From here on an error is one failed accept, and the next may work.
  listener.on('error', () => {});
  if (path) return address;
  const bound = listener.address() as AddressInfo;
  await refuseLoop(upstream, { host: bound.address, port: bound.port });
  return { host: address.host, port: bound.port };
}

/** Listens for apps, and relays each to a connection of its own to the upstream. Rejects with a `UserError`. */
export async function startProxy(options: ProxyOptions): Promise<RunningProxy> {
  const { tap, maxConnections = MAX_CONNECTIONS, startupTimeoutMs = STARTUP_TIMEOUT_MS } = options;
  // A client certificate would log any app in as the catalog's user.
  const upstream = { ...options.upstream, identity: undefined };
  const reachability = new Reachability(upstream, options.onUpstream);
  const route: Passage = {
    upstream,
    tap,
    tls: options.tls && new AppTls(options.tls),
    reachability,
    outages: options.outages,
    mark: options.mark,
    sideChannels: new SideChannels(tap, options.mark),
    spare: options.spare,
  };
  const tooMany = fatal(
    '53300',
    `too many connections: the limit is ${maxConnections}. Shrink the app's pool, or raise --max-connections.`,
  );

  const open = new Map<Lifetime, Promise<void>>();
  /** The connections that are not sessions, oldest first. */
  const waiting = new Set<Lifetime>();
  let sessions = 0;
  let lastId = 0;

  async function hearHook(socket: Socket, life: Lifetime): Promise<void> {
    const [greeting = '', unread = ''] = (await readFirstLine(socket)) ?? [];
    const backend = backendIn(greeting);
    const following = isGreeting(greeting, options.mark)
      ? followUnitEnds(socket, greeting, unread, tap)
      : backend !== undefined && route.sideChannels.open(socket, backend);
    if (!following) return life.end();
    life.started();
    await following;
  }

  async function serve(socket: Socket, life: Lifetime): Promise<void> {
    const opening = await readOpening(socket, route.tls);
    if (!opening) return;
    if (opening.kind === 'silence') return hangUp(socket, options.mark ? OWN_NAME : undefined);
    if (opening.kind === 'cancel') return forwardCancel(opening, route, life);
    if (opening.kind === 'hook') return hearHook(opening.app, life);
    if (sessions >= maxConnections) {
      options.onLimit?.(`A connection was refused, as ${maxConnections} were open. Raise --max-connections.`);
      return hangUp(opening.app, tooMany);
    }
    waiting.delete(life);
    sessions++;
    try {
      await runSession(opening, options.nextId?.() ?? ++lastId, route, life);
    } finally {
      sessions--;
    }
  }

  function accept(socket: Socket): void {
    const life = new Lifetime(startupTimeoutMs);
    life.own(closeOnError(socket));
    const [oldest] = waiting.add(life);
    if (oldest && waiting.size > MAX_WAITING) {
      waiting.delete(oldest);
      oldest.end();
    }
    const done = serve(socket, life)
      // Start-up failed with nobody left to tell. Whatever the cause, it ends this connection only.
      .catch(() => life.end())
      .then(() => closed(socket))
      .then(() => {
        life.end();
        waiting.delete(life);
        open.delete(life);
      });
    open.set(life, done);
  }

  const listener = createServer(
    { allowHalfOpen: true, pauseOnConnect: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS },
    (socket) => accept(acceptDirect(socket)),
  );

  async function close(): Promise<void> {
    listener.close();
    reachability.stop();
    options.spare?.discard();
    // One turn of the event loop relays what has arrived already.
    await sleep(0);
    for (const life of open.keys()) life.end();
    await Promise.all(open.values());
  }

  try {
    const address = await listen(listener, options.listen, upstream);
    void reachability.probe();
    return { address, connections: () => open.size, close };
  } catch (error) {
    await close();
    throw error;
  }
}
