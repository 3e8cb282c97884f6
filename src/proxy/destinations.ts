import type { Address } from './address.js';
import { probeUpstream } from './dial.js';
import type { DoorAnswer } from './door.js';
import { MAX_DESTINATIONS } from './limits.js';
import { arrivesAt } from './loop.js';
import { passwordEntries, passwordFor } from './password-file.js';
import { type ProxyOptions, type RunningProxy, startProxy } from './proxy.js';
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

/** The options that all proxies of a run have in common. */
export type SharedOptions = Pick<ProxyOptions, 'tls' | 'mark' | 'maxConnections' | 'onLimit'>;

/** Learns of each server and login before a connection is made. The upstream is server 0, and the others count from 1. */
interface Listener {
  addEvent(event: { kind: 'server'; server: number; name: string }): void;
  addLogin(server: number, login: Upstream): void;
}

const nameOf = (upstream: Upstream) => describeUpstream(upstream).replace(/^localhost:/, '127.0.0.1:');

/** A run's proxies: the upstream's, and one for each server that hooks name. Each has a port of its own, so cancel requests find their way. */
export class Destinations {
  private readonly proxies = new Map<string, Promise<RunningProxy>>();
  private readonly listeners: Address[] = [];
  private readonly servers = new Map<string, number>();
  private lastId = 0;

  constructor(
    private readonly options: SharedOptions & Pick<ProxyOptions, 'tap'>,
    private readonly analysis: Listener,
  ) {}

  /** Starts the proxy for the upstream, before any other. Rejects with a `UserError`. */
  relayTo(upstream: Upstream, options: Pick<ProxyOptions, 'listen' | 'onUpstream'>): Promise<RunningProxy> {
    this.numberOf(upstream, 0);
    const proxy = this.listen({ ...this.options, ...options, upstream });
    this.proxies.set('upstream', proxy);
    return proxy;
  }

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
      const filed = meant.password
        ? undefined
        : passwordFor(named, passwordEntries(process.env, settings.get('passfile')));
      const { address } = await this.proxyFor(meant);
      this.analysis.addLogin(this.numberOf(meant), { ...meant, password: meant.password ?? filed });
      return { port: address.port, password: filed };
    } catch (error) {
      return { refused: (error as Error).message.replace(/\. .*|\.$/s, '') };
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.proxies.values()].map(async (proxy) => (await proxy).close()));
  }

  private async isOwn(target: Address): Promise<boolean> {
    return (await Promise.all(this.listeners.map((listener) => arrivesAt(target, listener)))).includes(true);
  }

  private numberOf(upstream: Upstream, server = this.servers.size + 1): number {
    const known = this.servers.get(nameOf(upstream));
    if (known !== undefined) return known;
    this.servers.set(nameOf(upstream), server);
    this.analysis.addEvent({ kind: 'server', server, name: describeUpstream(upstream) });
    return server;
  }

  private proxyFor(upstream: Upstream): Promise<RunningProxy> {
    const key = JSON.stringify([describeUpstream(upstream), upstream.sslmode, upstream.rootCert]);
    let proxy = this.proxies.get(key);
    if (!proxy) {
      if (this.proxies.size >= MAX_DESTINATIONS) {
        this.options.onLimit?.(
          `More than ${MAX_DESTINATIONS} servers were named, and connections to the rest were not seen.`,
        );
        throw new Error(`the run has named ${MAX_DESTINATIONS} servers already`);
      }
      proxy = this.start(upstream);
      this.proxies.set(key, proxy);
      // A server that is still starting is asked for again.
      proxy.catch(() => this.proxies.delete(key));
    }
    return proxy;
  }

  private async start(upstream: Upstream): Promise<RunningProxy> {
    await probeUpstream(upstream);
    const tap = tapFor(this.numberOf(upstream), this.options.tap);
    return this.listen({ ...this.options, listen: LOOPBACK, upstream, tap });
  }

  private async listen(options: ProxyOptions): Promise<RunningProxy> {
    const proxy = await startProxy({ ...options, nextId: () => ++this.lastId });
    this.listeners.push(proxy.address);
    return proxy;
  }
}
