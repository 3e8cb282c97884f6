import { once } from 'node:events';
import { setTimeout as sleep, setImmediate as tick } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { closed, read } from '../../src/proxy/sockets.js';
import { AUTHENTICATION_OK, startup } from './packets.js';
import { connect, eventually, fakeServer, proxyTo, rest } from './support.js';

/** A proxy before a server that the test plays itself. */
async function rig(options = {}) {
  const arrivals = [];
  const address = await fakeServer((socket) => arrivals.shift()(socket));
  const proxy = await proxyTo(`postgres://${address}?sslmode=disable`, options);
  const nextServer = () => new Promise((resolve) => arrivals.push(resolve));
  async function session() {
    const arrival = nextServer();
    const app = await connect(proxy.port, { allowHalfOpen: true });
    app.write(startup());
    const server = await arrival;
    await read(server, startup().length);
    server.write(AUTHENTICATION_OK);
    await read(app, AUTHENTICATION_OK.length);
    return { app, server };
  }
  return { proxy, nextServer, session };
}

async function sendInPieces(socket, bytes, cuts) {
  let from = 0;
  for (const cut of [...cuts.toSorted((a, b) => a - b), bytes.length]) {
    await tick(socket.write(bytes.subarray(from, cut)));
    from = cut;
  }
  socket.end();
}

test('any bytes, cut anywhere, are relayed and tapped as they were sent', async () => {
  const { proxy, nextServer } = await rig();
  const stream = (head) =>
    fc.record({
      bytes: fc
        .tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.constantFrom(1, 1, 1, 1_000))
        .map(([block, times]) => Buffer.concat([head, ...Array(times).fill(block)])),
      cuts: fc.array(fc.oneof(fc.nat(50), fc.nat(100_000))),
    });
  const property = fc.asyncProperty(stream(startup()), stream(AUTHENTICATION_OK), async (up, down) => {
    const serving = nextServer().then(async (server) => {
      const [received] = await Promise.all([rest(server), sendInPieces(server, down.bytes, down.cuts)]);
      return received;
    });
    const app = await connect(proxy.port, { allowHalfOpen: true });
    const [atServer, atApp] = await Promise.all([serving, rest(app), sendInPieces(app, up.bytes, up.cuts)]);
    const tapped = [...proxy.tap.sessions.values()].at(-1);
    expect(atServer.equals(up.bytes)).toBe(true);
    expect(atApp.equals(down.bytes)).toBe(true);
    expect(Buffer.concat([tapped.startup, ...tapped.client]).equals(up.bytes)).toBe(true);
    expect(Buffer.concat(tapped.server).equals(down.bytes)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
  await eventually(proxy.connections).toBe(0);
  expect([...proxy.tap.sessions.values()].every((session) => session.closed)).toBe(true);
});

test.each([
  ['server', 'app', 'server'],
  ['app', 'server', 'client'],
])('the %s is held back while the %s does not read', async (sender, receiver, side) => {
  const { proxy, session } = await rig();
  const ends = await session();
  const bytes = Buffer.alloc(100_000_000, 'x');
  ends[sender].end(bytes);
  await sleep(300);
  const taken = proxy.tap.sessions.get(1)[side].reduce((sum, chunk) => sum + chunk.length, 0);
  expect(taken).toBeLessThan(bytes.length / 2);
  expect((await rest(ends[receiver])).equals(bytes)).toBe(true);
});

test('sessions that stall in turn keep their own bytes, in order', async () => {
  const { session } = await rig();
  const sessions = [await session(), await session(), await session()];
  const flows = sessions.flatMap(({ app, server }) => [
    [app, server],
    [server, app],
  ]);
  const intact = flows.map(async ([sender, receiver], flow) => {
    // No two words of any flows are alike, and there are more than the system's buffers hold.
    const bytes = Buffer.from(Uint32Array.from({ length: 4_000_000 }, (_, at) => at * flows.length + flow).buffer);
    sender.write(bytes);
    const chunks = [];
    for (let received = 0; received < bytes.length; received += chunks.at(-1).length) {
      if (chunks.length % 8 === 0) await sleep(10 * (flow + 1));
      chunks.push(await read(receiver, 500_000));
    }
    return Buffer.concat(chunks).equals(bytes);
  });
  expect(await Promise.all(intact)).toEqual(flows.map(() => true));
});

test('a congested tap holds the app back, and loses nothing', async () => {
  const { proxy, session } = await rig();
  const { app, server } = await session();
  proxy.tap.congest(true);
  app.write('first');
  await read(server, 5);
  app.end('second');
  await sleep(50);
  expect(proxy.tap.sessions.get(1).client.map(String)).toEqual(['first']);
  proxy.tap.congest(false);
  expect(String(await rest(server))).toBe('second');
});

test.each([
  ['app', 'server'],
  ['server', 'app'],
])('when the %s resets, the %s is closed', async (resetter, other) => {
  const { proxy, session } = await rig();
  const ends = await session();
  ends[resetter].write('half a mess');
  expect(String(await read(ends[other], 11))).toBe('half a mess');
  ends[resetter].resetAndDestroy();
  await rest(ends[other]);
  ends[other].end();
  await eventually(proxy.connections).toBe(0);
  expect(proxy.tap.sessions.get(1).closed).toBe(true);
});

test('an app that never closes its side is let go after the server has ended', async () => {
  const { proxy, session } = await rig();
  const { app, server } = await session();
  server.end('goodbye');
  expect(String(await rest(app))).toBe('goodbye');
  await eventually(proxy.connections).toBe(0);
});

test('a server that never answers is let go', async () => {
  const { proxy, nextServer } = await rig({ startupTimeoutMs: 1_000 });
  const arrival = nextServer();
  (await connect(proxy.port)).write(startup());
  expect(await rest(await arrival)).toEqual(startup());
  await eventually(proxy.connections).toBe(0);
});

test('closing cuts sessions that are idle, held back or silent, and refuses new ones', async () => {
  const { proxy, session } = await rig();
  const sessions = [await session(), await session()];
  const silent = await connect(proxy.port);
  proxy.tap.congest(true);
  sessions[1].app.write('held');
  await once(sessions[1].server, 'data');
  await eventually(proxy.connections).toBe(3);
  await proxy.close();
  await expect(connect(proxy.port)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  expect([...proxy.tap.sessions.values()].map((tapped) => tapped.closed)).toEqual([true, true]);
  await Promise.all([closed(silent.resume()), ...sessions.map(({ server }) => rest(server))]);
});
