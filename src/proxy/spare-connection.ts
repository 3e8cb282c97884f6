import type { Socket } from 'node:net';
import { CONNECT_TIMEOUT_MS } from './limits.js';

/**
 * The connection that showed a server to be there, kept for the app's first session. The server then sees no more
 * connections than the app makes, which matters to a test's mock that accepts only one.
 */
export class SpareConnection {
  #socket: Socket | undefined;
  readonly #expiry = setTimeout(() => this.discard(), CONNECT_TIMEOUT_MS).unref();

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  /** Gives it once, and only while it is open. */
  take(): Socket | undefined {
    const socket = this.#socket;
    this.#socket = undefined;
    clearTimeout(this.#expiry);
    return socket?.destroyed ? undefined : socket;
  }

  discard(): void {
    this.take()?.destroy();
  }
}
