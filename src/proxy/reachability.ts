import { setTimeout as sleep } from 'node:timers/promises';
import { probeUpstream } from './dial.js';
import type { Upstream } from './upstream.js';

const RETRY_MS = 1_000;

/** Tells a listener when the upstream goes and comes back. It is taken to be there until something fails. */
export class Reachability {
  readonly #upstream: Upstream;
  readonly #listener: ((problem: string | undefined) => void) | undefined;
  readonly #stopped = new AbortController();
  #down = false;
  #probing = false;

  constructor(upstream: Upstream, listener?: (problem: string | undefined) => void) {
    this.#upstream = upstream;
    this.#listener = listener;
  }

  /** Records how an attempt to connect ended. */
  note(problem: string | undefined): void {
    if (this.#down === (problem !== undefined) || this.#stopped.signal.aborted) return;
    this.#down = !this.#down;
    this.#listener?.(problem);
    if (this.#down) void this.probe();
  }

  /** Probes until the upstream answers, so that the notice of an outage does not wait for an app to connect. */
  async probe(): Promise<void> {
    if (this.#probing || !this.#listener) return;
    this.#probing = true;
    const { signal } = this.#stopped;
    do {
      if (this.#down) await sleep(RETRY_MS, undefined, { signal }).catch(() => {});
      this.note(await probeUpstream(this.#upstream, signal).catch((error) => error.message));
    } while (this.#down && !signal.aborted);
    this.#probing = false;
  }

  stop(): void {
    this.#stopped.abort();
  }
}
