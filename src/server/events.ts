import type { Writable } from 'node:stream';
import type { FastifyInstance } from 'fastify';
import type { ReportSource } from '../views/views.js';
import { HttpError } from './http-error.js';
import { schemas } from './schemas.js';

const MAX_STREAMS = 64;
const HEARTBEAT_MS = 15_000;
const CHANGE = 'event: change\ndata: {}\n\n';

/**
 * Tells `stream` of changes until it closes. Events carry no data, so those that a stalled reader misses collapse
 * into one, and nothing queues for it beyond the stream's own buffer.
 */
export function feed(stream: Writable, source: Pick<ReportSource, 'onChange'>): void {
  let missed = false;
  const announce = () => {
    missed = stream.writableNeedDrain;
    if (!missed) stream.write(CHANGE);
  };
  const unsubscribe = source.onChange(announce);
  const heartbeat = setInterval(() => stream.writableNeedDrain || stream.write(':\n\n'), HEARTBEAT_MS).unref();
  stream.on('drain', () => missed && announce());
  stream.on('close', () => {
    unsubscribe();
    clearInterval(heartbeat);
  });
  // A reader that reconnects has to catch up.
  stream.write(`retry: 1000\n${CHANGE}`);
}

export function addEvents(app: FastifyInstance, source: ReportSource): void {
  let open = 0;
  app.get('/api/events', { schema: schemas.plain, exposeHeadRoute: false }, (_request, reply) => {
    if (open >= MAX_STREAMS) throw new HttpError(429, `${MAX_STREAMS} event streams are open already. Close one.`);
    const { raw } = reply.hijack();
    // The client may have left while the app was loading, and then no `close` is to come.
    if (raw.destroyed) return;
    open++;
    raw.on('close', () => open--);
    raw.writeHead(200, { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
    feed(raw, source);
  });
}
