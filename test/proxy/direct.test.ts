import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { acceptDirect, connectDirect, lend, writeBorrowed } from '../../src/proxy/direct.js';
import { read } from '../../src/proxy/sockets.js';
import { eventually } from './support.js';

async function pair() {
  const server = createServer({ pauseOnConnect: true });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const dialled = connectDirect({ host: '127.0.0.1', port: server.address().port });
  const [[socket]] = await Promise.all([once(server, 'connection'), once(dialled, 'connect')]);
  const accepted = acceptDirect(socket);
  onTestFinished(() => {
    for (const each of [dialled, accepted]) each.destroy();
    server.close();
  });
  return { dialled, accepted };
}

// The relay would still work if a release of Node closed the short cut, so only this test would tell.
test.each([
  ['dialled', 'accepted'],
  ['accepted', 'dialled'],
])('bytes from the %s socket to the %s one pass no stream', async (from, to) => {
  const sockets = await pair();
  const used = [];
  sockets[from].write = () => used.push('write');
  sockets[to].push = () => used.push('push');
  const received = new Promise((resolve) => lend(sockets[to], (bytes) => resolve(String(bytes))));
  expect(writeBorrowed(sockets[from], Buffer.from('hello'))).toBe(true);
  expect(await received).toBe('hello');
  expect(used).toEqual([]);
});

test('bytes that were read before the loan come first', async () => {
  const { dialled, accepted } = await pair();
  dialled.write('one two');
  expect(String(await read(accepted, 4))).toBe('one ');
  let text = '';
  lend(accepted, (bytes) => {
    text += bytes;
  });
  dialled.write(' three');
  await eventually(() => text).toBe('two three');
});
