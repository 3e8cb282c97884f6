import { once } from 'node:events';
import { setImmediate as tick } from 'node:timers/promises';
import * as tls from 'node:tls';
import { beforeAll, describe, expect, test } from 'vitest';
import { dialUpstream } from '../../src/proxy/dial.js';
import { read } from '../../src/proxy/sockets.js';
import { resolveUpstream } from '../../src/proxy/upstream-url.js';
import { query } from '../wire/messages.js';
import { cancelRequest, errorOf, GSSENC_REQUEST, readUntil, SSL_REQUEST, startup } from './packets.js';
import {
  connect,
  eventually,
  fakeServer,
  firstRow,
  identity,
  pem,
  pemFile,
  proxyTo,
  rest,
  startTlsPostgres,
} from './support.js';

let postgres: Awaited<ReturnType<typeof startTlsPostgres>>;
beforeAll(async () => {
  postgres = await startTlsPostgres();
  return postgres.stop;
});

const url = (options = '', host = 'localhost') => `postgres://postgres:secret@${host}:${postgres.port}?${options}`;
const WHO = 'SELECT current_user AS user, ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()';
const trusting = (name) => `sslrootcert=${pemFile(`${name}.crt`)}`;

describe.each([
  ['clear', 'disable', false],
  ['clear', 'require', false],
  ['TLS', 'disable', { rejectUnauthorized: false }],
  ['TLS', 'require', { rejectUnauthorized: false }],
])('a %s app and sslmode=%s', (_, sslmode, ssl) => {
  test.each(['trusted', 'cleartext', 'hashed', 'postgres'])('%s logs in', async (user) => {
    const proxy = await proxyTo(url(`sslmode=${sslmode}`), { tls: identity('proxy') });
    expect(await firstRow(proxy.login(user, { ssl }), WHO)).toEqual({ user, ssl: sslmode === 'require' });
    await eventually(proxy.connections).toBe(0);
    expect(Buffer.concat(proxy.tap.sessions.get(1).client).includes(WHO)).toBe(true);
  });
});

describe("the upstream's login is not lent to apps", () => {
  test.each(['cleartext', 'hashed', 'postgres'])('%s with a wrong password', async (user) => {
    const proxy = await proxyTo(url());
    await expect(firstRow(proxy.login(user, { password: 'wrong' }), WHO)).rejects.toMatchObject({ code: '28P01' });
  });

  test('nor its client certificate, which the catalog does present', async () => {
    const certified = url(`sslmode=require&sslcert=${pemFile('client.crt')}&sslkey=${pemFile('client.key')}`);
    const proxy = await proxyTo(certified);
    await expect(firstRow(proxy.login('certified'), WHO)).rejects.toThrow(/requires a valid client certificate/);

    const socket = await dialUpstream(resolveUpstream(certified, {}));
    socket.write(startup({ user: 'certified' }));
    expect(await readUntil(socket)).toHaveProperty('K');
    socket.destroy();
  });
});

describe('sslmode', () => {
  test.each([
    ['sslmode=allow', 'postgres', false],
    ['sslmode=allow', 'only_tls', true],
    ['sslmode=prefer', 'postgres', true],
    ['sslmode=prefer', 'only_clear', false],
    [`sslmode=verify-full&${trusting('root')}`, 'postgres', true],
  ])('%s admits %s', async (options, user, ssl) => {
    expect(await firstRow((await proxyTo(url(options))).login(user), WHO)).toEqual({ user, ssl });
  });

  test.each([
    ['sslmode=disable', 'only_tls', /pg_hba.conf.*no encryption/],
    ['sslmode=require', 'only_clear', /pg_hba.conf.*SSL encryption/],
    ['sslmode=prefer', 'nobody', /pg_hba.conf.*SSL encryption/],
    ['sslmode=verify-full', 'postgres', /not trusted.*sslrootcert/],
    ['sslrootcert=system', 'postgres', /not trusted.*sslrootcert/],
    [`sslmode=verify-ca&${trusting('proxy')}`, 'postgres', /not trusted/],
    [`sslmode=require&${trusting('proxy')}`, 'postgres', /not trusted/],
  ])('%s refuses %s', async (options, user, cause) => {
    await expect(firstRow((await proxyTo(url(options))).login(user), WHO)).rejects.toThrow(cause);
  });

  test('only verify-full checks the name', async () => {
    const byAddress = (mode) => proxyTo(url(`sslmode=${mode}&${trusting('root')}`, '127.0.0.1'));
    expect(await firstRow((await byAddress('verify-ca')).login(), WHO)).toMatchObject({ ssl: true });
    await expect(firstRow((await byAddress('verify-full')).login(), WHO)).rejects.toThrow(/is not for 127.0.0.1/);
  });

  test('does not apply to a Unix socket', async () => {
    const proxy = await proxyTo(url('sslmode=require', encodeURIComponent(postgres.socketDirectory)));
    expect(await firstRow(proxy.login(), 'SELECT inet_server_addr() AS address')).toEqual({ address: null });
  });
});

describe('channel binding', () => {
  const binding = { ssl: { rejectUnauthorized: false }, enableChannelBinding: true };
  const tapped = (proxy, side) => Buffer.concat(proxy.tap.sessions.get(1)[side]).toString('latin1');

  test('is not offered to a clear app', async () => {
    const proxy = await proxyTo(url());
    await firstRow(proxy.login(), WHO);
    expect(tapped(proxy, 'server').slice(0, 24)).toBe('R\0\0\0\x17\0\0\0\x0aSCRAM-SHA-256\0\0');
  });

  test("is refused with the setting to change under the proxy's certificate", async () => {
    const proxy = await proxyTo(url(), { tls: identity('proxy') });
    await expect(firstRow(proxy.login('postgres', binding), WHO)).rejects.toThrow(/channel_binding=disable/);
    await eventually(proxy.connections).toBe(0);
  });

  test("works under the server's certificate", async () => {
    const proxy = await proxyTo(url(), { tls: identity('server') });
    expect(await firstRow(proxy.login('postgres', binding), WHO)).toMatchObject({ ssl: true });
    expect(tapped(proxy, 'client')).toContain('p=tls-server-end-point');
  });

  test('is no obstacle when the upstream leg is clear', async () => {
    const proxy = await proxyTo(url('sslmode=disable'), { tls: identity('proxy') });
    expect(await firstRow(proxy.login('postgres', binding), WHO)).toMatchObject({ ssl: false });
  });
});

describe('start-up', () => {
  const secure = async (socket, options = {}) => {
    const upgraded = tls.connect({ socket, ca: pem('root.crt'), servername: 'localhost', ...options });
    await once(upgraded, 'secureConnect');
    return upgraded.on('error', () => {});
  };

  test('declines GSSENC and then TLS, with every packet sent byte by byte', async () => {
    const proxy = await proxyTo(url());
    const app = await connect(proxy.port);
    for (const bytes of [GSSENC_REQUEST, SSL_REQUEST, startup()]) {
      for (const byte of bytes) await tick(app.write(Buffer.of(byte)));
    }
    expect(String(await read(app, 2))).toBe('NN');
    await readUntil(app);
    expect(proxy.tap.sessions.get(1)).toMatchObject({ startup: startup(), client: [] });
  });

  test('accepts TLS after declining GSSENC', async () => {
    const socket = await connect((await proxyTo(url(), { tls: identity('server') })).port);
    socket.write(Buffer.concat([GSSENC_REQUEST, SSL_REQUEST]));
    expect(String(await read(socket, 2))).toBe('NS');
    const app = await secure(socket);
    app.write(startup());
    expect(await readUntil(app)).toHaveProperty('K');
  });

  test('accepts direct TLS only with the ALPN name', async () => {
    const { port } = await proxyTo(url(), { tls: identity('server') });
    const app = await secure(await connect(port), { ALPNProtocols: ['postgresql'] });
    app.write(startup());
    expect(await readUntil(app)).toHaveProperty('K');

    expect(errorOf(await rest(await secure(await connect(port)))).message).toContain('ALPN');
    await expect(secure(await connect(port), { ALPNProtocols: ['h2'] })).rejects.toThrow(/no application protocol/);
  });

  test.each([
    ['the app resets', (raw) => raw.resetAndDestroy()],
    ['a record is corrupt', (raw) => raw.write('this is no TLS record')],
    ['the proxy closes', (_, proxy) => proxy.close()],
  ])('a session with TLS on both legs ends when %s', async (_, act) => {
    const proxy = await proxyTo(url(), { tls: identity('server') });
    // A hop in between gives access to the bytes under the app's TLS.
    const raw = await connect(proxy.port);
    const hop = await fakeServer((near) => near.pipe(raw).pipe(near));
    const app = await secure(await connect(Number(hop.split(':')[1])), { ALPNProtocols: ['postgresql'] });
    app.write(startup());
    const pid = (await readUntil(app)).K.readInt32BE(5);
    await act(raw, proxy);
    await eventually(proxy.connections).toBe(0);
    await eventually(() => firstRow(postgres.url, `SELECT FROM pg_stat_activity WHERE pid = ${pid}`)).toBeUndefined();
  });

  test('passes on NegotiateProtocolVersion, and still hides channel binding after it', async () => {
    const app = await connect((await proxyTo(url())).port);
    app.write(startup({ user: 'postgres', '_pq_.unknown': 'on' }, 99));
    const { v, R } = await readUntil(app, 'R');
    expect(String(v)).toContain('_pq_.unknown');
    expect(String(R)).toMatch(/SCRAM-SHA-256(?!-PLUS)/);
    expect(String(R)).not.toContain('PLUS');
  });

  test.each([
    ['clear', async (socket) => socket],
    ['TLS', (socket) => secure(socket, { ALPNProtocols: ['postgresql'] })],
  ])('answers a %s app that sends everything at once and ends its side', async (_, wrap) => {
    const { port } = await proxyTo(url(), { tls: identity('server') });
    const app = await wrap(await connect(port, { allowHalfOpen: true }));
    app.end(Buffer.concat([startup(), query("SELECT 'the ' || 'answer', pg_sleep(0.05)")]));
    expect(String(await rest(app))).toContain('the answer');
  });

  test.each([
    [0, 4, 'waits'],
    [2, 32, 'waits'],
    [0, 4, 'leaves'],
  ])('cancels in protocol 3.%i with a key of %i bytes, at the limit, when the sender %s', async (minor, size, then) => {
    const proxy = await proxyTo(url(), { maxConnections: 1 });
    const app = await connect(proxy.port);
    app.write(startup({}, minor));
    const key = (await readUntil(app)).K.subarray(5);
    expect(key).toHaveLength(4 + size);
    app.write(query('SELECT pg_sleep(50)'));
    const activity = `SELECT wait_event FROM pg_stat_activity WHERE pid = ${key.readInt32BE()}`;
    await eventually(() => firstRow(postgres.url, activity)).toEqual({ wait_event: 'PgSleep' });

    const canceller = await connect(proxy.port);
    canceller.write(cancelRequest(key), () => then === 'leaves' && canceller.destroy());
    expect(await rest(canceller)).toHaveLength(0);
    expect(errorOf((await readUntil(app)).E).code).toBe('57014');
    expect(proxy.tap.sessions.size).toBe(1);
  });
});

test('an app gets a Postgres error while the upstream is down, and works once it is back', async () => {
  const changes = [];
  const proxy = await proxyTo(url(), { onUpstream: (problem) => changes.push(problem) });
  await firstRow(proxy.login(), WHO);
  await postgres.halt();
  const down = { severity: 'FATAL', code: '57P03', message: expect.stringMatching(/^pgsleuth: .*refused/) };
  await expect(firstRow(proxy.login(), WHO)).rejects.toMatchObject(down);
  await expect(firstRow(proxy.login(), WHO)).rejects.toMatchObject(down);

  const fromTheStart = [];
  await proxyTo(url(), { onUpstream: (problem) => fromTheStart.push(problem) });
  await eventually(() => fromTheStart).toHaveLength(1);
  await postgres.start();
  for (const seen of [changes, fromTheStart]) {
    await eventually(() => seen).toEqual([expect.stringContaining('refused'), undefined]);
  }
  expect(await firstRow(proxy.login(), WHO)).toMatchObject({ user: 'postgres' });
});
