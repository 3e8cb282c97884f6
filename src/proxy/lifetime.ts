import type { Socket } from 'node:net';

/** Holds the sockets of one accepted connection, so that none outlives its start-up time limit or the proxy. */
export class Lifetime {
  readonly #controller = new AbortController();
  readonly #sockets: Socket[] = [];
  readonly #timer: NodeJS.Timeout;

  constructor(startupTimeoutMs: number) {
    this.#timer = setTimeout(() => this.end(), startupTimeoutMs);
  }

  get ended(): AbortSignal {
    return this.#controller.signal;
  }

  own(socket: Socket): void {
    if (this.ended.aborted) socket.destroy();
    else this.#sockets.push(socket);
  }

  /** Lifts the time limit. */
  started(): void {
    clearTimeout(this.#timer);
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#controller.abort();
    for (const socket of this.#sockets) socket.destroy();
  }
}
