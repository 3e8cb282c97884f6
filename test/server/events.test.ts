import { once } from 'node:events';
import { connect } from 'node:net';
import { PassThrough } from 'node:stream';
import { setImmediate as tick } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { feed } from '../../src/server/events.js';
import { sampleSource } from './sample.js';
import { start } from './start.js';

test('announces the present state and each change, and unsubscribes when the reader leaves', async () => {
  const { url, source } = await start();
  const response = await fetch(`${url}/api/events`);
  expect(response.headers.get('content-type')).toBe('text/event-stream');
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  expect((await reader.read()).value).toContain('event: change');
  source.change();
  expect((await reader.read()).value).toBe('event: change\ndata: {}\n\n');
  await reader.cancel();
  await expect.poll(() => source.listeners.size).toBe(0);
});

test('queues nothing for a stalled reader, and tells it once when it reads again', async () => {
  const source = sampleSource();
  const stream = new PassThrough({ highWaterMark: 64 });
  feed(stream, source);
  for (let change = 0; change < 100_000; change++) source.change();
  const queued = stream.writableLength + stream.readableLength;
  expect(queued).toBeLessThan(256);

  let accepted = 0;
  const write = stream.write.bind(stream);
  stream.write = (text) => ++accepted && write(text);
  await once(stream.resume(), 'drain');
  await tick();
  expect(accepted).toBe(1);
  stream.destroy();
});

test('limits the open streams, and frees the place of one that closes', async () => {
  const { url, port, source } = await start();
  const sockets = Array.from({ length: 64 }, () => connect(port, '127.0.0.1').on('error', () => {}));
  for (const socket of sockets) socket.write('GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n');
  await expect.poll(() => source.listeners.size, { timeout: 20_000 }).toBe(64);
  expect((await fetch(`${url}/api/events`)).status).toBe(429);
  for (const socket of sockets) socket.destroy();
  await expect.poll(() => source.listeners.size, { timeout: 20_000 }).toBe(0);
  expect((await fetch(`${url}/api/events`)).status).toBe(200);
});

test('closes with a stream open', async () => {
  const { url, close, source } = await start();
  const response = await fetch(`${url}/api/events`);
  await close();
  await expect(response.text()).rejects.toThrow();
  expect(source.listeners.size).toBe(0);
});
