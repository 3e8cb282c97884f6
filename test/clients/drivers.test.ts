// Each program tours its driver's part of the protocol. It also loads the author and the publisher of eight books one
// by one, which is found only if bigint and UUID keys are equal in whatever formats that driver uses.

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { buildJava } from '../corpus/hibernate/build.js';
import { preparePython, tool } from '../corpus/install.js';
import { succeed } from '../support/cli.js';
import { BACKENDS, useBackend } from './backend.js';

const here = (...path: string[]) => join(import.meta.dirname, ...path);
const node = async (file: string) => ({ command: process.execPath, args: [here('node', file)] });
const python = async (file: string) => ({ ...(await preparePython(here('python'))), args: [here('python', file)] });

async function go() {
  const command = here('pgx', '.cache', 'program');
  await tool(here('pgx'), 'go', ['build', '-buildvcs=false', '-o', command, '.']);
  return { command, args: [] };
}

/** With the codes of the errors that each program provokes. */
const DRIVERS = [
  ['node-postgres', () => node('node-postgres.js'), ['23505']],
  ['postgres.js', () => node('postgres-js.js'), ['22012', '23505']],
  ['psycopg 3', () => python('with_psycopg.py'), ['23505', '57014']],
  ['asyncpg', () => python('with_asyncpg.py'), ['23505']],
  ['pgjdbc', () => buildJava(here('jdbc'), {}), ['23505']],
  ['pgx', go, ['23505', '57014']],
] as const;

describe.each(BACKENDS)('on $name', (backend) => {
  const compare = useBackend(backend);
  // Postgres 15 negotiates 3.2 down, and Debian's PgBouncer refuses it.
  const PROTOCOL = backend.pooled ? '3.0' : '3.2';

  test.each(DRIVERS)('%s', async (name, prepare, errors) => {
    const { command, args } = await prepare();
    const { result, report } = await compare(
      (url) => succeed(command, args, { env: { DATABASE_URL: url, PROTOCOL } }),
      { undercounted: name === 'pgjdbc' ? { commit: 2 } : {} },
    );
    for (const text of ['Author 8', 'Éditeur 8', ...errors]) expect(result.stdout).toContain(text);
    expect(report.totals).toMatchObject({ errors: errors.length, unparsed: 0 });
    // A stall of the machine can lower a loop's confidence, so any will do for these two.
    const found = report.findings.filter(
      ({ confidence, table }) => confidence === 'high' || /authors|publishers/.test(table),
    );
    expect(found.map(({ rule, table, statements }) => `${rule} ${table} ${statements}`).sort()).toEqual([
      'n-plus-one authors 8',
      'n-plus-one publishers 8',
    ]);
  });
});
