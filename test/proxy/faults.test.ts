import { expect, onTestFinished, test } from 'vitest';
import { startPostgres } from '../../scripts/postgres.js';
import { createDatabase } from '../support/database.js';
import { accountedFor, noticeKinds, openClient, startSidecar } from '../support/sidecar.js';
import { message, query } from '../wire/messages.js';
import { connect, eventually, fakeServer, rest } from './support.js';

const CUTS = { resets: (socket) => socket.resetAndDestroy(), 'half-closes': (socket) => socket.end() };

test('the upstream restarts', async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.stop);
  const sidecar = await startSidecar(postgres.url);
  const app = await openClient(sidecar.url);
  await app.query('SELECT 1');
  const farewell = new Promise((resolve) => app.once('error', resolve));

  await postgres.halt();
  expect(await farewell).toMatchObject({ code: '57P01' });
  await expect(openClient(sidecar.url)).rejects.toMatchObject({ code: '57P03' });
  expect(noticeKinds(await sidecar.report())).toContain('upstream-down');
  expect((await fetch(`${sidecar.http}/healthz`)).status).toBe(200);

  await postgres.start();
  expect((await (await openClient(sidecar.url)).query('SELECT 2 AS n')).rows).toEqual([{ n: 2 }]);
  const report = await sidecar.report();
  expect(report).toMatchObject({ complete: true, totals: { statements: 2 } });
  expect(noticeKinds(report)).not.toContain('upstream-down');
  expect((await sidecar.stopAndReplay()).totals.statements).toBe(2);
});

test('an app resets or half-closes in mid-message, or sends rubbish', async () => {
  const sidecar = await startSidecar(await createDatabase());
  const faulty = async (bytes, cut) => {
    const app = await openClient(sidecar.url);
    const ended = new Promise((resolve) => app.once('end', resolve));
    app.connection.stream.write(bytes, () => cut?.(app.connection.stream));
    await ended;
  };

  for (const cut of Object.values(CUTS)) await faulty(query('SELECT 1').subarray(0, 9), cut);
  await sidecar.expectServing();
  // Postgres ran nothing of half a message, so nothing was missed.
  expect(await sidecar.report()).toMatchObject({ complete: true, totals: { statements: 2 } });

  await faulty(message('B', 'no terminator'), CUTS['half-closes']);
  await faulty(Buffer.from('Q\0\0\0\x01'));
  await sidecar.expectServing();
  const report = await sidecar.report();
  expect(report.complete).toBe(false);
  expect(report.totals.dropped).toBeGreaterThan(0);
  expect(noticeKinds(report)).toContain('traffic-dropped');
  await sidecar.expectNoBackendLeft();
  expect((await sidecar.stopAndReplay()).complete).toBe(false);
});

test('the server resets or half-closes in mid-message', async () => {
  const database = new URL(await createDatabase());
  const postgresPort = Number(database.port);
  // Stands before Postgres, and cuts the connection in the middle of a row that names a way to.
  database.host = await fakeServer(async (proxy) => {
    const server = await connect(postgresPort);
    proxy.pipe(server);
    proxy.on('close', () => server.destroy());
    server.on('end', () => proxy.end());
    server.on('data', (bytes) => {
      const way = Object.keys(CUTS).find((name) => bytes.includes(name));
      if (!way) return proxy.write(bytes);
      server.destroy();
      proxy.write(bytes.subarray(0, bytes.indexOf(way)), () => CUTS[way](proxy));
    });
  });
  const sidecar = await startSidecar(database.href);

  for (const way of Object.keys(CUTS)) {
    await expect((await openClient(sidecar.url)).query(`SELECT '${way}'`)).rejects.toThrow(/terminated/);
  }
  await sidecar.expectServing();
  expect(accountedFor(await sidecar.report())).toBe(4);
  await sidecar.expectNoBackendLeft();
});

test('HTTP, silence and one connection too many on the port', async () => {
  const sidecar = await startSidecar(await createDatabase(), ['--max-connections', '2']);
  const silent = await Promise.all(Array.from({ length: 20 }, () => connect(sidecar.port)));
  const response = await fetch(`http://127.0.0.1:${sidecar.port}/`);
  expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('Postgres port')]);

  const second = await openClient(sidecar.url);
  await expect(openClient(sidecar.url)).rejects.toThrow(/too many connections.*--max-connections/);
  await second.end();
  await eventually(sidecar.expectServing).toBeUndefined();

  expect((await sidecar.report()).complete).toBe(true);
  expect((await sidecar.stop()).code).toBe(0);
  expect(Buffer.concat(await Promise.all(silent.map(rest)))).toHaveLength(0);
});
