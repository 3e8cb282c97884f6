import type { Address } from './address.js';
import { dialUpstream } from './dial.js';
import type { DoorAnswer } from './door.js';
import { MAX_DESTINATIONS } from './limits.js';
import { arrivesAt } from './loop.js';
import { OutageWatch, startedFromNow } from './outage.js';
import { passwordEntries, passwordFor } from './password-file.js';
import { type ProxyOptions, type RunningProxy, startProxy } from './proxy.js';
import { SpareConnection } from './spare-connection.js';
import type { Tap } from './tap.js';
import type { Upstream } from './upstream.js';
import { describeUpstream, toUpstream } from './upstream-url.js';

const LOOPBACK = { host: '127.0.0.1', port: 0 };

/** Tells analysis which server a connection is to, by a start-up parameter that only the tap's copy has. */
function tapFor(server: number, tap: Tap): Tap {
  const parameter = Buffer.from(`pgsleuth_server\0${server}\0`);
  return {
    open: (id, startup) => tap.open(id, Buffer.concat([startup.subarray(0, -1), parameter, startup.subarray(-1)])),
    fromClient: (id, bytes) => tap.fromClient(id, bytes),
    fromServer: (id, bytes) => tap.fromServer(id, bytes),
    close: (id) => tap.close(id),
    unitsEnded: (lines) => tap.unitsEnded(lines),
    onDrain: (listener) => tap.onDrain(listener),
    get congested() {
      return tap.congested;
    },
  };
}

export interface DestinationOptions extends Pick<ProxyOptions, 'tap' | 'tls' | 'mark' | 'maxConnections' | 'onLimit'> {
  /** Whether the user wants a server left alone. It is given as `host:port`, or as its socket's path. */
  isUnwatched(server: string): boolean;
  /** Called with a sentence when a server that has served the app fails it. */
  onOutage(problem: string): void;
}

/** Learns of each server and login before a connection is made. The upstream is server 0, and the others count from 1. */
interface Listener {
  addEvent(event: { kind: 'server'; server: number; name: string }): void;
  addLogin(server: number, login: Upstream): void;
}

interface KnownServer {
  readonly number: number;
  readonly outages: OutageWatch;
}

/**
 * A run's proxies: the upstream's, and one for each server that the app's variables or hooks name. Each has a port of
 * its own, so that cancel requests find their way.
 */
export class Destinations {
  /** Every server that the run has named, watched or not, by its name. */
  readonly named = new Map<string, Address>();
  private readonly listeners: Address[] = [];
  private readonly running: RunningProxy[] = [];
  private readonly forHooks = new Map<string, Promise<RunningProxy>>();
  private readonly servers = new Map<string, KnownServer>();
  private readonly isCommandsOwn = startedFromNow();
  private lastId = 0;

  constructor(
    private readonly options: DestinationOptions,
    private readonly analysis: Listener,
  ) {}

  /** Starts the proxy for the upstream, before any other. Rejects with a `UserError`. */
  relayTo(upstream: Upstream, options: Pick<ProxyOptions, 'listen' | 'onUpstream'>): Promise<RunningProxy> {
    this.serverOf(upstream, 0);
    this.addLogin(upstream);
    return this.start(upstream, options);
  }

  /** Starts a proxy for a server that a variable names. It does not contact the server until the app does. */
  async standIn(upstream: Upstream, listen: Address): Promise<Address> {
    const { address } = await this.start(upstream, { listen });
    this.addLogin(upstream);
    return address;
  }

  isWatched(server: Upstream): boolean {
    const name = describeUpstream(server);
    if (this.named.size < MAX_DESTINATIONS * 2) this.named.set(name, { host: server.host, port: server.port });
    return !this.options.isUnwatched(name);
  }

  /** Whether a connection to this address arrives at one of the proxies. */
  async isOwn(target: Address): Promise<boolean> {
    return (await Promise.all(this.listeners.map((listener) => arrivesAt(target, listener)))).includes(true);
  }

  /** Answers a hook at the door. */
  async lead(settings: Map<string, string>): Promise<DoorAnswer> {
    try {
      // Anyone on this machine could use the port, and would be logged in by it.
      if (settings.has('sslcert')) return { refused: 'it logs in with a client certificate' };
      const meant = toUpstream(settings, { HOME: process.env.HOME, SSL_CERT_FILE: process.env.SSL_CERT_FILE });
      if (await this.isOwn(meant)) {
        const isAsLed = meant.host === LOOPBACK.host && !this.options.tls;
        return isAsLed ? { port: meant.port } : { refused: 'it goes to pgsleuth already' };
      }
      const named = { ...meant, host: settings.get('host') ?? meant.host };
      if (!this.isWatched(meant) || !this.isWatched(named)) return { refused: 'the config lists it as unwatched' };
      const filed = meant.password
        ? undefined
        : passwordFor(named, passwordEntries(process.env, settings.get('passfile')));
      const { address } = await this.proxyForHooks(meant);
      this.addLogin({ ...meant, password: meant.password ?? filed });
      return { port: address.port, password: filed };
    } catch (error) {
      return { refused: (error as Error).message.replace(/\. .*|\.$/s, '') };
    }
  }

  /** When it resolves, the tap has seen all, and every outage has been reported. */
  async close(): Promise<void> {
    await Promise.allSettled(this.forHooks.values());
    await Promise.all(this.running.splice(0).map((proxy) => proxy.close()));
    await Promise.all([...this.servers.values()].map(({ outages }) => outages.settled()));
  }

  private addLogin(login: Upstream): void {
    this.analysis.addLogin(this.serverOf(login).number, login);
  }

  private serverOf(upstream: Upstream, number = this.servers.size + 1): KnownServer {
    const name = describeUpstream(upstream);
    const key = name.replace(/^localhost:/, '127.0.0.1:');
    const known = this.servers.get(key);
    if (known) return known;
    const server = { number, outages: new OutageWatch(this.options.onOutage, this.isCommandsOwn) };
    this.servers.set(key, server);
    this.named.set(name, { host: upstream.host, port: upstream.port });
    this.analysis.addEvent({ kind: 'server', server: number, name });
    return server;
  }

  private proxyForHooks(upstream: Upstream): Promise<RunningProxy> {
    const key = JSON.stringify([describeUpstream(upstream), upstream.sslmode, upstream.rootCert]);
    let proxy = this.forHooks.get(key);
    if (!proxy) {
      if (this.forHooks.size >= MAX_DESTINATIONS) {
        this.options.onLimit?.(
          `More than ${MAX_DESTINATIONS} servers were named, and connections to the rest were not seen.`,
        );
        throw new Error(`the run has named ${MAX_DESTINATIONS} servers already`);
      }
      proxy = dialUpstream(upstream).then((socket) =>
        this.start(upstream, { listen: LOOPBACK, spare: new SpareConnection(socket) }),
      );
      this.forHooks.set(key, proxy);
      // A server that is still starting is asked for again.
      proxy.catch(() => this.forHooks.delete(key));
    }
    return proxy;
  }

  private async start(
    upstream: Upstream,
    own: Pick<ProxyOptions, 'listen' | 'onUpstream' | 'spare'>,
  ): Promise<RunningProxy> {
    const { number, outages } = this.serverOf(upstream);
    const tap = number === 0 ? this.options.tap : tapFor(number, this.options.tap);
    const proxy = await startProxy({ ...this.options, ...own, upstream, tap, outages, nextId: () => ++this.lastId });
    this.running.push(proxy);
    this.listeners.push(proxy.address);
    return proxy;
  }
}
