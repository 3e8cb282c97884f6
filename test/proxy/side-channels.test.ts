import { once } from 'node:events';
import { expect, test } from 'vitest';
import { newMark } from '../../src/proxy/mark.js';
import { SessionCopy } from '../../src/proxy/side-channels.js';
import { adminUrl, withClient } from '../support/database.js';
import { connect, eventually, proxyTo, rest } from './support.js';

const mark = newMark();

async function openChannel(port: number, backend: number) {
  const channel = await connect(port);
  channel.write(`${JSON.stringify({ backend })}\n`);
  return channel;
}

test('context reaches the tap ahead of its statement, whichever is read first', async () => {
  const proxy = await proxyTo(adminUrl(), { mark });
  await withClient(proxy.login(), async (client) => {
    const channel = await openChannel(proxy.port, client.processID);
    expect(JSON.parse((await once(channel, 'data'))[0])).toEqual({ mark, confirms: false });
    for (let round = 0; round < 200; round++) {
      // Both are written within one turn of the event loop, which the proxy shares.
      if (round % 2) channel.write(`"context ${round}"\n`);
      const answered = client.query(`SELECT 'statement ${round}'`);
      if (round % 2 === 0) channel.write(`"context ${round}"\n`);
      await answered;
    }
    const [{ client: sent }] = proxy.tap.sessions.values();
    const expected = Array.from({ length: 200 }, (_, round) => [`context ${round}`, `statement ${round}`]).flat();
    expect(String(Buffer.concat(sent)).match(/(context|statement) \d+/g)).toEqual(expected);
  });
  // The channel closes with its session.
  await eventually(proxy.connections).toBe(0);
});

test('a channel for no session is closed, and one with an endless line leaves its session unharmed', async () => {
  const proxy = await proxyTo(adminUrl(), { mark });
  await withClient(proxy.login(), async (client) => {
    expect(await rest(await openChannel(proxy.port, 0))).toHaveLength(0);
    const channel = await openChannel(proxy.port, client.processID);
    await once(channel, 'data');
    channel.write('x'.repeat(2 ** 21));
    await eventually(() => channel.destroyed).toBe(true);
    expect((await client.query('SELECT 1 AS one')).rows).toEqual([{ one: 1 }]);
  });
});

test("the server's process is found in a login that is cut anywhere", () => {
  const login = Buffer.from('S\0\0\0\x08a\0b\0K\0\0\0\x0c\xff\xff\xff\xfekey!Z\0\0\0\x05I', 'latin1');
  const found = [];
  const copy = new SessionCopy({ fromServer() {} }, 1, (backend) => found.push(backend));
  for (const byte of login) copy.fromServer(Buffer.from([byte]));
  expect(found).toEqual([-2]);
});

test.each([
  ['its name', { mark }, 'pgsleuth\n'],
  ['nothing where hooks are off', {}, ''],
])('a caller that says nothing is told %s', async (_name, options, answer) => {
  const proxy = await proxyTo(adminUrl(), options);
  expect(String(await rest((await connect(proxy.port, { allowHalfOpen: true })).end()))).toBe(answer);
  await eventually(proxy.connections).toBe(0);
});
