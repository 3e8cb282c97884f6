import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { makeShape, type Shape } from '../sql/shape.js';

/** By their texts. Undefined for one that the reader must parse itself. */
export type ShapesBatch = Map<string, Shape | undefined>;

export interface ShapesJob {
  readonly file: string;
  /** Takes the batches, in the order of the file. */
  readonly port: MessagePort;
  /** Its one number is the characters of all shapes that the reader has got to. */
  readonly taken: Int32Array;
}

/**
 * Parses a capture's SQL on another thread, ahead of its reader. The reader never waits: it parses for itself whatever
 * is not there yet, so a thread that is slow or has failed changes nothing but the time.
 */
export class ShapesAhead {
  private readonly taken = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly port: MessagePort;
  private readonly thread: Worker;
  private batch: ShapesBatch = new Map();

  /** `file` is read a second time, so it must be no pipe. */
  constructor(file: string) {
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    this.thread = new Worker(new URL('../worker/shapes-thread.js', import.meta.url), {
      workerData: { file, port: port2, taken: this.taken } satisfies ShapesJob,
      transferList: [port2],
      // With less stack than the reader, it sends nothing that is nested too deeply for the reader.
      resourceLimits: { maxYoungGenerationSizeMb: 4, stackSizeMb: 0.6 },
    }).on('error', () => {});
  }

  readonly shapeOf = (text: string): Shape => {
    Atomics.add(this.taken, 0, text.length);
    Atomics.notify(this.taken, 0);
    while (!this.batch.has(text)) {
      const next: ShapesBatch | undefined = receiveMessageOnPort(this.port)?.message;
      if (!next) break;
      this.batch = next;
    }
    return this.batch.get(text) ?? makeShape(text);
  };

  async close(): Promise<void> {
    await this.thread.terminate();
    this.port.close();
  }
}
