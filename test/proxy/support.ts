import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import * as net from 'node:net';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { startPostgres } from '../../scripts/postgres.js';
import { startProxy } from '../../src/proxy/proxy.js';
import { resolveUpstream } from '../../src/proxy/upstream-url.js';
import { withClient } from '../support/database.js';

export const pemFile = (name) => fileURLToPath(new URL(`certificates/${name}`, import.meta.url));
export const pem = (name) => readFileSync(pemFile(name), 'utf8');
export const identity = (name) => ({ certFile: pemFile(`${name}.crt`), keyFile: pemFile(`${name}.key`) });

/** Waits for a state that must come, without saying when. */
export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 10 });

/** A Postgres with TLS (certificate for `localhost`), and one role for each way in. Every password is `secret`. */
export async function startTlsPostgres() {
  const postgres = await startPostgres({
    settings: { ssl: 'on', ssl_ca_file: 'root.crt' },
    files: {
      'server.crt': pem('server.crt'),
      'server.key': pem('server.key'),
      'root.crt': pem('root.crt'),
      'pg_hba.conf': `
        local     all all                 scram-sha-256
        host      all trusted    samehost trust
        host      all cleartext  samehost password
        host      all hashed     samehost md5
        hostssl   all certified  samehost cert
        hostssl   all only_tls   samehost scram-sha-256
        hostnossl all only_clear samehost scram-sha-256
        host      all postgres   samehost scram-sha-256
      `,
    },
  });
  const roles = ['trusted', 'cleartext', 'certified', 'only_tls', 'only_clear'];
  await withClient(postgres.url, (client) =>
    client.query(`${roles.map((role) => `CREATE USER ${role} PASSWORD 'secret';`).join('')}
      SET password_encryption = md5; CREATE USER hashed PASSWORD 'secret'`),
  );
  return postgres;
}

/** Keeps all that it is given. `congest(true)` asks the proxy to slow down. */
function recordingTap() {
  const sessions = new Map();
  const waiting = [];
  const record = (side) => (id, bytes) => {
    expect(sessions.get(id).closed).toBe(false);
    sessions.get(id)[side].push(Buffer.from(bytes));
  };
  return {
    sessions,
    waiting,
    congested: false,
    open: (id, startup) => sessions.set(id, { startup: Buffer.from(startup), client: [], server: [], closed: false }),
    fromClient: record('client'),
    fromServer: record('server'),
    close(id) {
      sessions.get(id).closed = true;
    },
    onDrain: (listener) => waiting.push(listener),
    congest(congested) {
      this.congested = congested;
      if (!congested) for (const listener of waiting.splice(0)) listener();
    },
  };
}

/** A proxy in this process, closed when the test ends. */
export async function proxyTo(url, options = {}) {
  const tap = recordingTap();
  const listen = { host: '127.0.0.1', port: 0 };
  const proxy = await startProxy({ listen, upstream: resolveUpstream(url, {}), tap, ...options });
  onTestFinished(() => proxy.close());
  const { port } = proxy.address;
  return {
    ...proxy,
    tap,
    port,
    login: (user = 'postgres', more = {}) => ({
      host: '127.0.0.1',
      port,
      user,
      password: 'secret',
      database: 'postgres',
      ssl: false,
      ...more,
    }),
  };
}

export const firstRow = (login, sql) => withClient(login, async (client) => (await client.query(sql)).rows[0]);

/** A server that `handle` scripts, closed when the test ends. */
export async function fakeServer(handle) {
  const sockets = new Set();
  const server = net.createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    sockets.add(socket.on('error', () => {}));
    handle(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `127.0.0.1:${server.address().port}`;
}

/** A bare connection to a loopback port, closed when the test ends. */
export async function connect(port, options = {}) {
  const socket = net.connect({ port, host: '127.0.0.1', noDelay: true, ...options }).on('error', () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  return socket;
}

/** All that arrives until the peer ends its side. Ours stays as it is. */
export function rest(socket) {
  const chunks = [];
  return new Promise((resolve) => {
    const finish = () => resolve(Buffer.concat(chunks));
    if (!socket.readable) finish();
    socket.on('data', (chunk) => chunks.push(chunk));
    socket.on('end', finish).on('close', finish);
  });
}
