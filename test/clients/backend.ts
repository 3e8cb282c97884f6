import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { startPostgres } from '../../scripts/postgres.js';
import { serve } from '../support/cli.js';
import { createDatabase, withClient } from '../support/database.js';
import { ourCounts, serverCounts } from './counts.js';
import { startPgBouncer } from './pgbouncer.js';

export const DEBIAN_BIN = '/usr/lib/postgresql/15/bin';

export const BACKENDS = [
  { name: 'Postgres 15', version: 15, pooled: false },
  { name: 'Postgres 18', version: 18, pooled: false },
  { name: 'PgBouncer and Postgres 15', version: 15, pooled: true },
];

export const SCHEMA = readFileSync(join(import.meta.dirname, 'schema.sql'), 'utf8');

/** Starts a server and `pgsleuth serve` before it, for the tests of the current `describe`. */
export function useBackend({ version, pooled }) {
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  let bouncer: Awaited<ReturnType<typeof startPgBouncer>> | undefined;
  let proxy: Awaited<ReturnType<typeof serve>>;

  const upstream = (url: string, user: string) =>
    Object.assign(new URL(url), { username: user, port: (bouncer ?? postgres).port }).href;

  beforeAll(async () => {
    if (!existsSync(join(DEBIAN_BIN, 'postgres')) || !existsSync('/usr/sbin/pgbouncer')) {
      throw new Error('This suite needs the Debian packages postgresql-15 and pgbouncer.');
    }
    postgres = await startPostgres({
      bin: version === 15 ? DEBIAN_BIN : undefined,
      settings: { shared_preload_libraries: 'pg_stat_statements', wal_level: 'logical' },
    });
    await withClient(postgres.url, (client) =>
      client.query(`CREATE EXTENSION pg_stat_statements;
        CREATE USER app SUPERUSER PASSWORD 'secret'; CREATE USER pooled SUPERUSER PASSWORD 'secret'`),
    );
    if (pooled) bouncer = await startPgBouncer(postgres.port);
    proxy = await serve(upstream(postgres.url, 'postgres'));
  });

  afterAll(async () => {
    await proxy?.stop();
    await bouncer?.stop();
    await postgres?.stop();
  });

  /**
   * Runs `work` on two equal databases, directly and through the proxy. The results must be equal, nothing may be lost,
   * and each statement must have been counted as often as the server counted it. The server counts a prepared
   * BEGIN or COMMIT only at its first run, so a client that prepares them gives their true counts in `undercounted`.
   */
  return async function compare(work, { schema = SCHEMA, user = 'app', undercounted = {} } = {}) {
    const direct = await work(upstream(await createDatabase(schema, postgres.url), user));
    const url = upstream(await createDatabase(schema, postgres.url), user);
    await proxy.reset();
    const result = await work(proxy.through(url));
    expect(result).toEqual(direct);

    const report = await proxy.report();
    expect(report).toMatchObject({ complete: true, totals: { dropped: 0 } });
    const counts = await ourCounts(proxy, pooled);
    const expected = await serverCounts(postgres.url, new URL(url).pathname.slice(1), pooled);
    expect(counts).toEqual({ ...expected, ...undercounted });
    return { result, report, counts };
  };
}
