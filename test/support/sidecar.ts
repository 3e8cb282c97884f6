import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../proxy/support.js';
import { pgsleuth, scratch, serve } from './cli.js';

/** A client that may lose its connection without failing the run, and is closed when the test ends. */
export async function openClient(url) {
  const client = new pg.Client(url).on('error', () => {});
  onTestFinished(() => void client.connection.stream.destroy());
  await client.connect();
  return client;
}

/** `pgsleuth serve` with a capture, and a bystander: a connection that no fault may touch. */
export async function startSidecar(upstream, args = []) {
  const folder = scratch();
  const capture = join(folder, 'capture');
  const sidecar = await serve(upstream, args.includes('--record') ? args : ['--record', capture, ...args]);
  onTestFinished(() => void sidecar.child.kill('SIGKILL'));
  const url = sidecar.through();
  const bystander = await openClient(url);

  return {
    ...sidecar,
    url,
    /** The bystander is answered, and so is a newcomer. */
    async expectServing() {
      const newcomer = await openClient(url);
      for (const client of [bystander, newcomer])
        expect((await client.query('SELECT 1 AS n')).rows).toEqual([{ n: 1 }]);
      await newcomer.end();
    },
    /** Postgres holds no connection to this database but the bystander's. */
    async expectNoBackendLeft() {
      const others = `SELECT pid FROM pg_stat_activity
        WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()`;
      await eventually(async () => (await bystander.query(others)).rows).toEqual([]);
    },
    /** Stops it, and gives the report that its capture yields. */
    async stopAndReplay() {
      expect(await sidecar.stop()).toMatchObject({ code: 0 });
      await pgsleuth(['analyze', capture, '--json', 'report.json'], { cwd: folder });
      const report = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8'));
      expect(noticeKinds(report)).not.toContain('capture-cut-short');
      return report;
    },
  };
}

export const noticeKinds = (report) => report.notices.map((notice) => notice.kind);

/** Every statement is either analysed or owned up to. */
export const accountedFor = ({ totals }) => totals.statements + totals.dropped;
