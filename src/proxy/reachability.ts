import { setTimeout as sleep } from 'node:timers/promises';
import { probeUpstream } from './dial.js';
import type { Upstream } from './upstream.js';

const RETRY_MS = 1_000;

/** Tells a listener when the upstream goes and comes back. It is taken to be there until a connection fails. */
export class Reachability {
  readonly #upstream: Upstream;
  readonly #listener: ((problem: string | undefined) => void) | undefined;
  /** Set during an outage. Aborting it ends the probing. */
  #outage: AbortController | undefined;

  constructor(upstream: Upstream, listener?: (problem: string | undefined) => void) {
    this.#upstream = upstream;
    this.#listener = listener;
  }

  failed(problem: string): void {
    if (this.#outage || !this.#listener) return;
    this.#outage = new AbortController();
    this.#listener(problem);
    void this.#probeUntilBack(this.#outage.signal);
  }

  answered(): void {
    if (!this.#outage) return;
    this.stop();
    this.#listener?.(undefined);
  }

  stop(): void {
    this.#outage?.abort();
    this.#outage = undefined;
  }

  /** Without this, the notice of an outage would stay until an app happened to connect. */
  async #probeUntilBack(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      try {
        await sleep(RETRY_MS, undefined, { signal });
        await probeUpstream(this.#upstream, signal);
        this.answered();
      } catch {
        // Still down, or no longer wanted.
      }
    }
  }
}
