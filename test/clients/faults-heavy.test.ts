// The faults that move gigabytes, or need Linux's /proc and prlimit.

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { startPostgres } from '../../scripts/postgres.js';
import { MAX_WAITING } from '../../src/proxy/limits.js';
import { readUntil, startup } from '../proxy/packets.js';
import { connect, eventually, firstRow, rest } from '../proxy/support.js';
import { launch, run, scratch } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { unlessGone } from '../support/proc.js';
import { accountedFor, noticeKinds, openClient, startSidecar } from '../support/sidecar.js';
import { query } from '../wire/messages.js';

const MB = 2 ** 20;

function peakMegabytes({ child }) {
  return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) / 1024;
}

/** The process's sockets, but for those of the HTTP server, which `fetch` keeps open as it likes. */
function socketCount({ child, http }) {
  const port = Number(new URL(http).port).toString(16).toUpperCase().padStart(4, '0');
  const table = readFileSync('/proc/net/tcp', 'utf8').split('\n');
  const rows = table.map((row) => row.trim().split(/\s+/)).filter(([, local]) => local?.endsWith(`:${port}`));
  const web = new Set(rows.map((row) => `socket:[${row[9]}]`));
  const folder = `/proc/${child.pid}/fd`;
  const open = readdirSync(folder).flatMap(
    (descriptor) => unlessGone(() => readlinkSync(join(folder, descriptor))) ?? [],
  );
  return open.filter((name) => name.startsWith('socket:') && !web.has(name)).length;
}

/** `expectBounded` holds if the process has never grown by `megabytes`, and has no more sockets than at this call. */
async function watch(sidecar) {
  await sidecar.report();
  const [peak, sockets] = [peakMegabytes(sidecar), socketCount(sidecar)];
  return {
    async expectBounded(megabytes) {
      expect(peakMegabytes(sidecar) - peak).toBeLessThan(megabytes);
      await eventually(() => socketCount(sidecar)).toBeLessThanOrEqual(sockets);
    },
  };
}

/** Nothing is missing without the report saying so. */
function expectAccounted(report, statements) {
  expect(accountedFor(report)).toBeGreaterThanOrEqual(statements);
  expect(report.complete).toBe(report.totals.dropped === 0);
  expect(noticeKinds(report).includes('traffic-dropped')).toBe(!report.complete);
}

test('a client stops reading in a 1 GB result', async () => {
  const database = await createDatabase();
  const sidecar = await startSidecar(database);
  const watched = await watch(sidecar);
  const socket = (await openClient(sidecar.url)).connection.stream.removeAllListeners('data').pause();
  socket.write(query(`SELECT repeat('x', 10000) FROM generate_series(1, 107500)`));

  const waits = 'SELECT array_agg(wait_event) AS events FROM pg_stat_activity WHERE datname = current_database()';
  await eventually(async () => (await firstRow(database, waits)).events).toContain('ClientWrite');
  await sleep(1_000);
  await sidecar.expectServing();
  expect((await firstRow(database, waits)).events).toContain('ClientWrite');

  let received = 0;
  let tail = '';
  for await (const chunk of socket) {
    received += chunk.length;
    tail = (tail + chunk.subarray(-20).toString('latin1')).slice(-20);
    if (tail === 'SELECT 107500\0Z\0\0\0\x05I') break;
  }
  expect(received).toBeGreaterThan(1024 * MB);
  expectAccounted(await sidecar.report(), 3);
  await watched.expectBounded(200);
  await sidecar.expectNoBackendLeft();
});

test('a 1 GB COPY', async () => {
  // Rows are checked and thrown away, to spare the disk.
  const sidecar = await startSidecar(
    await createDatabase(`
      CREATE VIEW sink AS SELECT ''::text AS line;
      CREATE FUNCTION swallow() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN ASSERT octet_length(NEW.line) = ${MB - 1}; RETURN NEW; END';
      CREATE TRIGGER swallow INSTEAD OF INSERT ON sink FOR EACH ROW EXECUTE FUNCTION swallow()`),
  );
  const watched = await watch(sidecar);
  const psql = launch('psql', ['-Xc', 'COPY sink FROM STDIN', sidecar.url]);
  const lines = Array(1024).fill(Buffer.from(`${'x'.repeat(MB - 1)}\n`));
  await Promise.all([pipeline(Readable.from(lines), psql.child.stdin), sleep(500).then(sidecar.expectServing)]);
  expect(await psql.done).toMatchObject({ code: 0, stdout: 'COPY 1024\n' });
  expectAccounted(await sidecar.report(), 3);
  await watched.expectBounded(200);
});

test('a 200 MB value, there and back', async () => {
  const sidecar = await startSidecar(await createDatabase());
  const watched = await watch(sidecar);
  const value = Buffer.alloc(200 * MB, 'abcdefg');
  const app = await openClient(sidecar.url);
  const [{ rows }] = await Promise.all([app.query('SELECT $1::text AS value', [value]), sidecar.expectServing()]);
  const digest = (data) => createHash('sha1').update(data).digest('hex');
  expect(digest(rows[0].value)).toBe(digest(value));
  await app.end();
  expectAccounted(await sidecar.report(), 3);
  await watched.expectBounded(200);
});

test('1,000 connections', async () => {
  const postgres = await startPostgres({
    settings: { max_connections: 1_100 },
    files: { 'pg_hba.conf': 'host all all samehost trust' },
  });
  onTestFinished(postgres.stop);
  const sidecar = await startSidecar(postgres.url);
  const watched = await watch(sidecar);

  const apps = await Promise.all(
    Array.from({ length: 1_000 }, async () => {
      const app = await connect(sidecar.port);
      app.write(startup({ user: 'postgres' }));
      await readUntil(app);
      return app;
    }),
  );
  await sidecar.expectServing();
  await Promise.all(
    apps.map(async (app, index) => {
      app.write(query(`SELECT '<${index}>'`));
      expect(String((await readUntil(app)).D)).toContain(`<${index}>`);
      if (index % 2) app.end();
      else app.resetAndDestroy();
    }),
  );
  expect(await sidecar.report()).toMatchObject({ complete: true, totals: { statements: 1_002 } });
  await watched.expectBounded(150);
  await sidecar.expectNoBackendLeft();
});

test('more silent connections than may wait', async () => {
  const sidecar = await startSidecar(await createDatabase());
  const watched = await watch(sidecar);
  const silent = [];
  while (silent.length <= MAX_WAITING) silent.push(await connect(sidecar.port));
  expect(await rest(silent[0])).toHaveLength(0);
  await sidecar.expectServing();
  for (const socket of silent) socket.destroy();
  await watched.expectBounded(150);
});

test.each([
  ['--log', 'log-failed'],
  ['--record', 'capture-failed'],
])('the disk under %s fills', async (option, notice) => {
  const sidecar = await startSidecar(await createDatabase(), [option, join(scratch(), 'file')]);
  await sidecar.expectServing();
  // From here on no file of that process can grow.
  expect(await run('prlimit', [`--pid=${sidecar.child.pid}`, '--fsize=1'])).toMatchObject({ code: 0 });
  await sidecar.expectServing();
  await eventually(async () => noticeKinds(await sidecar.report())).toContain(notice);
  await sidecar.expectServing();
  expect((await sidecar.report()).totals).toMatchObject({ statements: 6, dropped: 0 });
  expect((await sidecar.stop()).stderr + sidecar.output.stdout).toContain('file too large');
});
