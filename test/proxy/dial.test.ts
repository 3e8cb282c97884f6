import { TLSSocket } from 'node:tls';
import { expect, test } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { dialUpstream, probeUpstream } from '../../src/proxy/dial.js';
import { resolveUpstream } from '../../src/proxy/upstream-url.js';
import { scratch } from '../support/cli.js';
import { adminUrl } from '../support/database.js';
import { fakeServer, pem, pemFile } from './support.js';

const upstream = (address, query = '') => resolveUpstream(`postgres://u:hunter2@${address}?${query}`, {});
const answering = (text) => fakeServer((socket) => socket.once('data', () => socket.end(text)));

async function expectFailure(attempt, cause) {
  const error = await attempt.catch((thrown) => thrown);
  expect(error).toMatchObject({ exitCode: 3, message: expect.stringMatching(cause) });
  expect(error.message).toMatch(/^Cannot connect to Postgres at (?!.*hunter2).*$/);
}

test.each(['disable', 'allow', 'prefer'])('a probe with sslmode=%s finds Postgres without a login', async (mode) => {
  await expect(probeUpstream(upstream(new URL(adminUrl()).host, `sslmode=${mode}`))).resolves.toBeUndefined();
});

test.each(['require', 'verify-full'])('sslmode=%s never goes on in clear', async (mode) => {
  const clear = upstream(new URL(adminUrl()).host, `sslmode=${mode}`);
  await expectFailure(dialUpstream(clear), `offers no TLS, which sslmode=${mode} demands`);
  await expectFailure(probeUpstream(clear), 'offers no TLS');
});

test('says when nothing listens', async () => {
  await expectFailure(probeUpstream(upstream(`127.0.0.1:${await freePort()}`)), /refused. Start Postgres/);
  await expectFailure(dialUpstream(upstream('', `host=${scratch()}`)), /no such socket/);
});

test.each([
  ['HTTP/1.1 400 Bad Request\r\n\r\n', /not Postgres/],
  ['SSH-2.0-OpenSSH\r\n', /not Postgres/],
  ['Ehunter2', /an error before start-up/],
  ['', /closed the connection without answering/],
])('a probe that is answered with %j fails', async (answer, cause) => {
  const address = await answering(answer);
  await expectFailure(probeUpstream(upstream(address)), cause);
  await expectFailure(probeUpstream(upstream(address, 'sslmode=disable')), cause);
});

test('gives up on silence after connect_timeout', async () => {
  await expectFailure(probeUpstream(upstream(await fakeServer(() => {}), 'connect_timeout=0.1')), /no answer in time/);
});

test('refuses clear bytes that come before the handshake', async () => {
  const address = await answering('SR\0\0\0\x08\0\0\0\0');
  await expectFailure(dialUpstream(upstream(address, 'sslmode=require')), /not Postgres/);
});

test('only sslmode=prefer goes on in clear after a failed handshake', async () => {
  const address = await answering('S');
  await expectFailure(dialUpstream(upstream(address, 'sslmode=require')), /TLS handshake failed/);
  const socket = await dialUpstream(upstream(address));
  expect(socket).not.toBeInstanceOf(TLSSocket);
  socket.destroy();
});

test('verify-full accepts an address as the common name, as libpq does', async () => {
  const address = await fakeServer((socket) =>
    socket.once('data', () => {
      socket.write('S');
      new TLSSocket(socket, { isServer: true, cert: pem('proxy.crt'), key: pem('proxy.key') });
    }),
  );
  const socket = await dialUpstream(upstream(address, `sslmode=verify-full&sslrootcert=${pemFile('proxy.crt')}`));
  expect(socket.authorized).toBe(true);
  socket.destroy();
});
