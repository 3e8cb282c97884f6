// An app may catch the errors of an outage and exit with 0, having skipped work. So the proxy notices outages itself.
import { stat } from 'node:fs/promises';
import { serialize } from 'pg-protocol';
import { CONNECT_TIMEOUT_MS } from './limits.js';
import { isOnThisMachine } from './loop.js';
import { isUnavailable } from './messages.js';
import { hasSocketTable, tcpSockets } from './socket-table.js';
import { isSocketDirectory, socketPath, type Upstream } from './upstream.js';
import { greet } from './upstream-startup.js';
import { describeUpstream } from './upstream-url.js';

/** Docker publishes a container on a port from here up, unless it is given one. */
const FIRST_RANDOM_PORT = 32_768;

/**
 * Call before a command starts. The result says whether a server has been started since, as Testcontainers does. Such
 * a server is the command's own to stop, often while its pool is still connected.
 */
export function startedFromNow(): (server: Upstream) => Promise<boolean> {
  const now = Date.now();
  const listeners = tcpSockets();
  return async ({ host, port }) => {
    if (isSocketDirectory(host)) {
      const socket = await stat(socketPath(host, port)).catch(() => undefined);
      return socket === undefined || (socket.birthtimeMs || socket.mtimeMs) > now;
    }
    if (!hasSocketTable || !(await isOnThisMachine(host))) return port >= FIRST_RANDOM_PORT;
    return !(await listeners).some(({ local }) => local.port === port);
  };
}

/** Asks as pg_isready does: a server that is stopping or starting says so only in answer to a StartupMessage. */
async function acceptsLogins(upstream: Upstream): Promise<boolean> {
  const startup = serialize.startup({ user: 'pgsleuth', database: 'postgres' });
  try {
    const { server, answer } = await greet(upstream, startup, AbortSignal.timeout(CONNECT_TIMEOUT_MS));
    server.destroy();
    return !isUnavailable(answer);
  } catch {
    return false;
  }
}

/** Watches one server for the first outage after it has served the app. */
export class OutageWatch {
  readonly #onOutage: (problem: string) => void;
  readonly #isCommandsOwn: (server: Upstream) => Promise<boolean>;
  /** Set once the server has served the app. Until then it may still be starting. */
  #exempt: Promise<boolean> | undefined;
  #found = false;
  #checks = Promise.resolve();
  #isQueued = false;

  constructor(onOutage: (problem: string) => void, isCommandsOwn: (server: Upstream) => Promise<boolean>) {
    this.#onOutage = onOutage;
    this.#isCommandsOwn = isCommandsOwn;
  }

  served(upstream: Upstream): void {
    this.#exempt ??= this.#isCommandsOwn(upstream);
  }

  /** The server turned a connection away, or dropped one without a word. */
  failed(upstream: Upstream): void {
    this.#check(upstream, async () => true);
  }

  /** A session ended as it does in a shutdown, but also under pg_terminate_backend and DROP DATABASE WITH (FORCE). */
  suspect(upstream: Upstream): void {
    if (this.#isQueued || !this.#exempt) return;
    this.#isQueued = true;
    this.#check(upstream, async () => {
      this.#isQueued = false;
      return !(await acceptsLogins(upstream));
    });
  }

  /** Resolves when every outage so far has been reported. */
  settled(): Promise<void> {
    return this.#checks;
  }

  #check(upstream: Upstream, isDown: () => Promise<boolean>): void {
    const exempt = this.#exempt;
    if (!exempt) return;
    this.#checks = this.#checks.then(async () => {
      if (this.#found || (await exempt) || !(await isDown())) return;
      this.#found = true;
      this.#onOutage(
        `Postgres at ${describeUpstream(upstream)} stopped, restarted or dropped a connection during the run, so the app ` +
          'may have skipped work. Keep it running, and run again. If the tests do that on purpose, list it under ' +
          '"unwatched" in the config.',
      );
    });
  }
}
