import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import fc from 'fast-check';
import { expect } from 'vitest';
import { ConnectionDecoder } from '../../src/statements/connection-decoder.js';
import { adminUrl, withClient } from '../support/database.js';
import { join, ready, startup } from '../wire/messages.js';

/** A decoder with what it has found. Each chunk is lent in a larger buffer and spoiled afterwards. */
export function decoding(startupMessage = startup()) {
  const statements = [];
  const lost = [];
  const decoder = new ConnectionDecoder(7, startupMessage, {
    statement: (statement) => statements.push(statement),
    lost: (count, reason) => lost.push({ count, reason }),
  });
  const self = {
    decoder,
    statements,
    lost,
    time: 0,
    client: (...parts) => lend('fromClient', join(parts)),
    server: (...parts) => lend('fromServer', join(parts)),
    lostCount: () => lost.reduce((sum, { count }) => sum + count, 0),
  };
  function lend(method, bytes) {
    const batch = join('\xff', bytes, '\0\0\0');
    decoder[method](batch, 2, 2 + bytes.length, self.time);
    batch.fill(0x55);
    return self;
  }
  return self;
}

/** The same, after a login. */
export const session = (parameters = undefined) => decoding(startup(parameters)).server(ready());

/** Decodes recorded chunks, cut into pieces of the given sizes in turn. */
function replay([first, ...chunks], sizes = [Infinity]) {
  const run = decoding(first.bytes);
  let cut = 0;
  for (const { side, bytes } of chunks) {
    run.time++;
    for (let at = 0; at < bytes.length; at += sizes[cut++ % sizes.length]) {
      run[side](bytes.subarray(at, at + sizes[cut % sizes.length]));
    }
  }
  run.decoder.close(run.time + 1);
  return { statements: run.statements, lost: run.lost };
}

/**
 * Records the one connection that `work` makes to the URL it is given, and returns its statements. Nothing may be lost,
 * and any split of the same bytes must decode alike.
 */
export async function record(work, url = adminUrl()) {
  const chunks = [];
  let ended: Promise<unknown>;
  const relay = createServer({ noDelay: true }, (client) => {
    const server = connect({ host: '127.0.0.1', port: Number(new URL(url).port), noDelay: true });
    ended = new Promise((resolve) => client.on('close', resolve));
    for (const [side, from, to] of [
      ['client', client, server],
      ['server', server, client],
    ]) {
      from.on('data', (bytes) => {
        chunks.push({ side, bytes });
        if (to.writable) to.write(bytes);
      });
      from.on('error', () => {}).on('close', () => to.end());
    }
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  try {
    const through = new URL(url);
    through.port = String((relay.address() as AddressInfo).port);
    await work(through.href);
    await ended;
  } finally {
    relay.close();
  }

  const whole = replay(chunks);
  expect(whole.lost).toEqual([]);
  const cuts = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 });
  fc.assert(
    fc.property(cuts, (sizes) => void expect(replay(chunks, sizes)).toEqual(whole)),
    { seed: 1, numRuns: 6, examples: [[[1]]] },
  );
  return whole.statements;
}

export const recordClient = (work, url = adminUrl()) => record((through) => withClient(through, work), url);

/**
 * Logs in with node-postgres and then takes over its socket. `work` gets `send(messages, until)`, which waits for the
 * backend messages whose type letters `until` lists, in that order.
 */
export const recordRaw = (work, url = adminUrl()) =>
  recordClient(async (client) => {
    const socket = client.connection.stream.removeAllListeners('data');
    client.on('error', () => {});
    let unread = Buffer.alloc(0);
    socket.on('data', (bytes) => {
      unread = Buffer.concat([unread, bytes]);
    });
    await work(async (messages, until = 'Z') => {
      socket.write(join(messages));
      for (let found = 0; found < until.length; ) {
        while (unread.length < 5 || unread.length <= unread.readInt32BE(1)) await once(socket, 'data');
        if (unread[0] === until.charCodeAt(found)) found++;
        unread = unread.subarray(1 + unread.readInt32BE(1));
      }
    });
  }, url);

/** One line a statement: its SQL, then its rows or its error's code. */
export const outline = (statements) => statements.map(({ sql, rows, error }) => `${sql} -> ${error?.code ?? rows}`);
