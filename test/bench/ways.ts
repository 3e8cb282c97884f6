import { once } from 'node:events';
import { afterAll, beforeAll, expect } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { startPgBouncer } from '../clients/pgbouncer.js';
import { launch, serve } from '../support/cli.js';
import { adminUrl } from '../support/database.js';
import { cpuOf, heading, interleaved, print, ratio, summary } from './measure.js';

/** As in a container: every rule on, and a log line made for every statement. */
export const startSidecar = (args = []) => serve(adminUrl(), ['--log', '/dev/null', ...args]);

/**
 * The four ways to Postgres. The function returned measures `work(url)` on each, and prints one row. A second table says
 * how much CPU each proxy used for a statement.
 */
export function useWays() {
  const ways = {};
  const costs = [];

  beforeAll(async () => {
    const direct = Number(new URL(adminUrl()).port);
    const port = await freePort();
    ways.direct = { port: direct };
    ways.pgbouncer = await startPgBouncer(direct);
    ways.relay = { ...launch(process.execPath, [`${import.meta.dirname}/bare-relay.js`, port, direct]), port };
    await once(ways.relay.child.stdout, 'data');
    ways.pgsleuth = await startSidecar();
    heading('Work', 'Direct', 'PgBouncer', 'Bare relay', 'pgsleuth', 'to relay', 'to PgBouncer', 'to direct');
  });

  afterAll(async () => {
    ways.relay?.child.kill();
    await Promise.all([ways.pgbouncer?.stop(), ways.pgsleuth?.stop()]);
    if (costs.length === 0) return;
    heading('CPU for a statement (µs)', 'PgBouncer', 'Bare relay', 'pgsleuth: relay', 'pgsleuth: other threads');
    for (const row of costs) print(...row);
  });

  /** `work` gives its figure, and how many statements it sent at the least. `counted` says that the number is exact. */
  return async function compare(name, database, work, { counted = false } = {}) {
    const results = await interleaved(ways, async (way) => {
      const url = new URL(typeof database === 'function' ? await database() : database);
      url.port = way.port;
      await ways.pgsleuth.reset();
      const before = way.child && cpuOf(way);
      const { value, statements } = await work(url.href);
      if (way === ways.pgsleuth) {
        // A run counts only if all of it was analysed.
        const { complete, totals } = await way.report();
        expect(complete).toBe(true);
        expect(totals.statements).toBeGreaterThanOrEqual(statements);
      }
      const after = way.child && cpuOf(way);
      const used = (threads) => before && (1e6 * (after[threads] - before[threads])) / statements;
      return { value, main: used('main'), others: used('others') };
    });
    const of = (way, figure = 'value') => results[way].map((result) => result[figure]);
    const ratios = ['relay', 'pgbouncer', 'direct'].map((other) => ratio(of('pgsleuth'), of(other)));
    print(name, ...Object.keys(ways).map((way) => summary(of(way))), ...ratios);
    const threads = [of('pgbouncer', 'main'), of('relay', 'main'), of('pgsleuth', 'main'), of('pgsleuth', 'others')];
    if (counted) costs.push([name, ...threads.map(summary)]);
  };
}
