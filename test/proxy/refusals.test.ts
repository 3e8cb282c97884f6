import { once } from 'node:events';
import * as tls from 'node:tls';
import { expect, test } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { MAX_STARTUP_BYTES } from '../../src/proxy/limits.js';
import { read } from '../../src/proxy/sockets.js';
import { adminUrl, withClient } from '../support/database.js';
import { int32 } from '../wire/messages.js';
import { errorOf, packet, readUntil, SSL_REQUEST, startup } from './packets.js';
import { connect, eventually, fakeServer, firstRow, identity, pemFile, proxyTo, rest } from './support.js';

async function answerTo(bytes, options = {}) {
  const proxy = await proxyTo(adminUrl(), options);
  const app = await connect(proxy.port);
  app.write(bytes);
  const answer = await rest(app);
  await eventually(proxy.connections).toBe(0);
  expect(proxy.tap.sessions.size).toBe(0);
  return answer;
}

test.each([
  ['too short', int32(4), '08P01'],
  ['too long', int32(MAX_STARTUP_BYTES + 1), '08P01'],
  ['of protocol 2', packet(int32(2 << 16), 'user'), '0A000'],
])('a start-up packet that is %s gets an error', async (_, bytes, code) => {
  expect(errorOf(await answerTo(bytes))).toMatchObject({ type: 'E', code });
});

test('the longest start-up packet that Postgres takes passes', async () => {
  const padded = (size) => startup({ user: 'postgres', application_name: 'x'.repeat(size) });
  const app = await connect((await proxyTo(adminUrl())).port);
  app.write(padded(MAX_STARTUP_BYTES - padded(0).length));
  expect(String((await readUntil(app, 'R')).R)).toContain('SCRAM');
});

test('TLS may be asked for only once', async () => {
  expect(String(await answerTo(Buffer.concat([SSL_REQUEST, SSL_REQUEST])))).toMatch(/^NE.*0A000/s);
});

test('clear bytes before a TLS handshake are refused', async () => {
  const answer = await answerTo(Buffer.concat([SSL_REQUEST, startup()]), { tls: identity('proxy') });
  expect(errorOf(answer).message).toContain('unencrypted data');
});

test('direct TLS without a certificate fails the handshake', async () => {
  const app = tls.connect({ socket: await connect((await proxyTo(adminUrl())).port), ALPNProtocols: ['postgresql'] });
  await expect(once(app, 'secureConnect')).rejects.toThrow(/handshake failure/);
});

test.each([
  ['sends rubbish', (app) => app.write('no handshake at all')],
  ['ends its side', (app) => app.end()],
  ['resets', (app) => app.resetAndDestroy()],
])('an app that %s in place of a TLS handshake is closed', async (_, act) => {
  const proxy = await proxyTo(adminUrl(), { tls: identity('proxy') });
  const app = await connect(proxy.port, { allowHalfOpen: true });
  app.write(SSL_REQUEST);
  await read(app, 1);
  act(app);
  await eventually(proxy.connections).toBe(0);
});

test('a browser is told which port this is', async () => {
  expect(String(await answerTo('GET / HTTP/1.1\r\n\r\n'))).toMatch(/^HTTP\/1.1 400 .*Postgres port/s);
});

test.each([
  ['nothing', Buffer.alloc(0), ''],
  ['half a packet', startup().subarray(0, 9), ''],
  ['no handshake', SSL_REQUEST, 'S'],
])('a connection that sends %s is closed in time', async (_, bytes, answer) => {
  expect(String(await answerTo(bytes, { startupTimeoutMs: 200, tls: identity('proxy') }))).toBe(answer);
});

test('past the connection limit an app is refused, until another leaves', async () => {
  const proxy = await proxyTo(adminUrl(), { maxConnections: 1 });
  await withClient(proxy.login(), async () => {
    await expect(firstRow(proxy.login(), 'SELECT 1')).rejects.toMatchObject({
      code: '53300',
      message: expect.stringContaining('the limit is 1'),
    });
  });
  await eventually(proxy.connections).toBe(0);
  expect(await firstRow(proxy.login(), 'SELECT 1 AS one')).toEqual({ one: 1 });
});

test('an app is told when the upstream is not Postgres', async () => {
  const web = await fakeServer((socket) => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n'));
  const proxy = await proxyTo(`postgres://${web}?sslmode=disable`);
  await expect(firstRow(proxy.login(), 'SELECT 1')).rejects.toThrow(/not Postgres/);
});

test('a port in use is named', async () => {
  const { address } = await proxyTo(adminUrl());
  await expect(proxyTo(adminUrl(), { listen: address })).rejects.toThrow(`${address.port}: the port is already in use`);
});

test.each(['127.0.0.1', 'localhost', '[::ffff:127.0.0.1]'])('an upstream at %s that is the proxy', async (host) => {
  const listen = { host: '127.0.0.1', port: await freePort() };
  await expect(proxyTo(`${host}:${listen.port}`, { listen })).rejects.toThrow(/pgsleuth's own address/);
  expect((await proxyTo(adminUrl(), { listen })).address).toEqual(listen);
});

test('a loop through another relay ends at the connection limit', async () => {
  const other = await fakeServer(async (socket) => socket.pipe(await connect(proxy.port)).pipe(socket));
  const proxy = await proxyTo(other, { maxConnections: 5 });
  await expect(firstRow(proxy.login(), 'SELECT 1')).rejects.toMatchObject({ code: '53300' });
  await eventually(proxy.connections).toBe(0);
});

test.each([
  ['missing.crt', 'proxy.key', /--tls-cert: cannot read .*no such file/],
  ['proxy.key', 'proxy.key', /--tls-cert: .* holds no certificate/],
  ['proxy.crt', 'proxy.crt', /--tls-key: .* holds no unencrypted key/],
  ['proxy.crt', 'server.key', /--tls-key: .* is not the key of/],
])('certificate %s with key %s is refused', async (cert, key, cause) => {
  const files = { certFile: pemFile(cert), keyFile: pemFile(key) };
  await expect(proxyTo(adminUrl(), { tls: files })).rejects.toThrow(cause);
});
