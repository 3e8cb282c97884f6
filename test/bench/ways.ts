import { once } from 'node:events';
import { afterAll, beforeAll, expect } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { startPgBouncer } from '../clients/pgbouncer.js';
import { launch, serve } from '../support/cli.js';
import { adminUrl } from '../support/database.js';
import { heading, interleaved, print, ratio, summary } from './measure.js';

/** As in a container: every rule on, and a log line made for every statement. */
export const startSidecar = (args = []) => serve(adminUrl(), ['--log', '/dev/null', ...args]);

/** The four ways to Postgres. The function returned measures `work(url)` on each, and prints one row. */
export function useWays() {
  const ports = {};
  let bouncer;
  let relay;
  let sidecar;

  beforeAll(async () => {
    const direct = Number(new URL(adminUrl()).port);
    const relayPort = await freePort();
    bouncer = await startPgBouncer(direct);
    relay = launch(process.execPath, [`${import.meta.dirname}/bare-relay.js`, relayPort, direct]);
    await once(relay.child.stdout, 'data');
    sidecar = await startSidecar();
    Object.assign(ports, { direct, pgbouncer: bouncer.port, relay: relayPort, pgsleuth: sidecar.port });
    heading('Work', 'Direct', 'PgBouncer', 'Bare relay', 'pgsleuth', 'to relay', 'to PgBouncer', 'to direct');
  });

  afterAll(async () => {
    relay?.child.kill();
    await Promise.all([bouncer?.stop(), sidecar?.stop()]);
  });

  /** `work` gives its figure, and how many statements it sent at the least. */
  return async function compare(name, database, work) {
    const results = await interleaved(ports, async (port, warming) => {
      const url = new URL(typeof database === 'function' ? await database() : database);
      url.port = port;
      await sidecar.reset();
      const { value, statements } = await work(url.href, warming);
      if (port === sidecar.port) {
        // A run counts only if all of it was analysed.
        const { complete, totals } = await sidecar.report();
        expect(complete).toBe(true);
        expect(totals.statements).toBeGreaterThanOrEqual(statements);
      }
      return value;
    });
    const ratios = ['relay', 'pgbouncer', 'direct'].map((other) => ratio(results.pgsleuth, results[other]));
    print(name, ...Object.values(results).map(summary), ...ratios);
  };
}
