// The main thread's handle on the analysis thread. It restarts the thread if it dies.
import type { Worker } from 'node:worker_threads';
import type { Calls, FromWorker, ToWorker, WorkerSetup } from './messages.js';
import { takeWorker } from './spawn.js';

type Method = keyof Calls;

interface Listener {
  done(buffer: ArrayBuffer): void;
  changed(): void;
  /** The thread died, and a new one is starting with nothing. */
  restarted(): void;
}

/**
 * A thread that dies sooner than this is restarted after a delay, so that a fault at start-up cannot cause a busy loop.
 */
const YOUNG_MS = 1_000;

export class AnalysisThread {
  /** How many it has analysed or dropped since the report was last cleared. */
  statements = 0;
  private readonly setup: WorkerSetup;
  private readonly listener: Listener;
  private readonly pending = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  private worker: Worker | undefined;
  /** Messages for a thread that has not been started yet. */
  private readonly queue: ToWorker[] = [];
  private timer: NodeJS.Timeout | undefined;
  private calls = 0;
  private stopped = false;

  constructor(setup: WorkerSetup, listener: Listener) {
    this.setup = setup;
    this.listener = listener;
    this.start();
  }

  send(message: ToWorker): void {
    if (this.worker) this.worker.postMessage(message, message.kind === 'batch' ? [message.buffer] : []);
    else if (!this.stopped) this.queue.push(message);
  }

  call<Name extends Method>(method: Name, argument?: Parameters<Calls[Name]>[0]): ReturnType<Calls[Name]> {
    return new Promise<unknown>((resolve, reject) => {
      if (this.stopped) throw new Error('analysis has stopped');
      this.pending.set(++this.calls, { resolve, reject });
      this.send({ kind: 'call', id: this.calls, method, argument });
    }) as ReturnType<Calls[Name]>;
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.timer);
    await this.worker?.terminate();
  }

  private start(): void {
    const born = Date.now();
    const worker = takeWorker();
    worker.postMessage(this.setup);
    let cause = 'it was ended';
    worker.on('message', (message: FromWorker) => this.receive(message));
    worker.on('error', (error: NodeJS.ErrnoException) => {
      cause = error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : `it threw ${error.name}`;
    });
    worker.on('exit', () => this.replace(cause, Date.now() - born < YOUNG_MS ? YOUNG_MS : 0));
    this.worker = worker;
    for (const message of this.queue.splice(0)) this.send(message);
  }

  private receive(message: FromWorker): void {
    if (message.kind === 'done') {
      this.statements = message.statements;
      this.listener.done(message.buffer);
    } else if (message.kind === 'changed') this.listener.changed();
    else {
      const call = this.pending.get(message.id);
      this.pending.delete(message.id);
      if (message.fault) call?.reject(new Error(message.fault));
      else call?.resolve(message.value);
    }
  }

  private replace(cause: string, delayMs: number): void {
    this.worker = undefined;
    for (const { reject } of this.pending.values()) reject(new Error(`the analysis thread stopped (${cause})`));
    this.pending.clear();
    if (this.stopped) return;
    const reason = `the analysis thread had to be restarted (${cause}), and its results were lost`;
    this.send({ kind: 'lost', count: Math.max(1, this.statements), reason });
    this.listener.restarted();
    this.timer = setTimeout(() => this.start(), delayMs);
  }
}
