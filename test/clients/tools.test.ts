import { execFileSync } from 'node:child_process';
import { on } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { startPostgres } from '../../scripts/postgres.js';
import { cleanEnv, scratch, succeed } from '../support/cli.js';
import { createDatabase, withClient } from '../support/database.js';
import { BACKENDS, DEBIAN_BIN, SCHEMA, useBackend } from './backend.js';

const tool = (name: string, args: string[], options = {}) => succeed(join(DEBIAN_BIN, name), args, options);
const script = (name: string) => join(import.meta.dirname, 'psql', name);
const rowsOf = async (url: string, sql: string) => (await withClient(url, (client) => client.query(sql))).rows;

/** What pg_restore restores. It comes from Postgres 15, since Debian's pg_dump refuses a newer server. */
let archive: Buffer;
beforeAll(async () => {
  const source = await startPostgres({ bin: DEBIAN_BIN });
  try {
    archive = execFileSync(join(DEBIAN_BIN, 'pg_dump'), ['--format=custom', await createDatabase(SCHEMA, source.url)], {
      env: cleanEnv(),
    });
  } finally {
    await source.stop();
  }
});

describe.each(BACKENDS)('on $name', (backend) => {
  const compare = useBackend(backend);

  async function quietly(work, options = {}) {
    const { result, report, counts } = await compare(work, options);
    expect(report.findings).toEqual([]);
    return { result, report, counts };
  }

  test('psql', async () => {
    const input = readFileSync(script('tour.sql'));
    const { result, report } = await quietly((url) => tool('psql', ['--no-psqlrc', url], { input }));
    expect(result.stdout).toMatch(/Foreign-key constraints.*COPY 2.*BOOK 2.*lo_export.*diteur 1/s);
    expect(result.stderr).toContain('a notice');
    expect(report.totals).toMatchObject({ errors: 4, unparsed: 1 });
  });

  if (backend.version === 15) {
    test('pg_dump', async () => {
      const file = join(scratch(), 'archive');
      const { result } = await quietly(async (url) => {
        await tool('pg_dump', ['--format=custom', `--file=${file}`, url]);
        // Lines that begin with a backslash hold a random key.
        return (await tool('pg_restore', ['--file=-', file])).stdout.replace(/^\\(un)?restrict .*/gm, '');
      });
      expect(result).toContain('Éditeur 8');
    });
  }

  test('pg_restore', async () => {
    const restore = async (url) => {
      await tool('pg_restore', ['--exit-on-error', `--dbname=${url}`], { input: archive });
      return rowsOf(url, 'SELECT title, name FROM books JOIN authors a ON a.id = author_id ORDER BY title');
    };
    expect((await quietly(restore, { schema: '' })).result).toHaveLength(8);
  });

  const MODES = ['simple', 'extended', 'prepared'].map((mode) => [`--protocol=${mode}`]);
  const PIPELINES = MODES.slice(1).map((mode) => [...mode, `--file=${script('pipeline.pgbench')}`]);

  const pgbench = (runs: string[][]) => async (url) => {
    await tool('pgbench', ['--initialize', '--quiet', url]);
    for (const args of runs)
      await tool('pgbench', ['--client=3', '--transactions=50', '--random-seed=1', ...args, url]);
    return rowsOf(url, 'SELECT count(*)::int, sum(abalance) FROM pgbench_accounts WHERE abalance <> 0');
  };

  test('pgbench, in its three modes and with pipelines', async () => {
    const { counts } = await quietly(pgbench([...MODES, ...PIPELINES]), {
      schema: '',
      undercounted: { begin: 751, commit: 751 },
    });
    expect(counts['selectabalancefrompgbench_accountswhereaid=?']).toBe(750);
  });

  if (backend.pooled) {
    test('pgbench, pooled by transaction', async () => {
      const { counts } = await quietly(pgbench(MODES.slice(0, 2)), { schema: '', user: 'pooled' });
      expect(counts['selectabalancefrompgbench_accountswhereaid=?']).toBe(300);
    });
  } else {
    test('logical replication', async () => {
      const { result } = await quietly((url) =>
        withClient({ connectionString: url, replication: 'database' }, async (replica) => {
          await rowsOf(url, 'CREATE PUBLICATION everything FOR TABLE notes');
          const slot = new URL(url).pathname.slice(1);
          await replica.query(`CREATE_REPLICATION_SLOT ${slot} TEMPORARY LOGICAL pgoutput`);
          await rowsOf(url, `INSERT INTO notes VALUES (1, 'replicated')`);
          const changes = on(replica.connection, 'copyData');
          const options = `proto_version '1', publication_names 'everything'`;
          // It runs until the connection ends.
          replica.query(`START_REPLICATION SLOT ${slot} LOGICAL 0/0 (${options})`).catch(() => {});
          for await (const [{ chunk }] of changes) {
            if (chunk.includes('replicated')) return chunk.toString('latin1', chunk.length - 10);
          }
        }),
      );
      expect(result).toBe('replicated');
    });
  }
});
