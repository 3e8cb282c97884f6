import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../../scripts/postgres.js';
import { launch } from '../support/cli.js';

/** Starts Debian's PgBouncer before a Postgres. The user `pooled` gets transaction pooling, and the others sessions. */
export async function startPgBouncer(postgresPort: number) {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'pgsleuth-pgbouncer-'));
  chmodSync(folder, 0o755);
  const write = (name: string, lines: string[]) => {
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
    chmodSync(join(folder, name), 0o644);
  };
  write('users', ['"postgres" "secret"', '"app" "secret"', '"pooled" "secret"']);
  write('pgbouncer.ini', [
    '[databases]',
    `* = host=127.0.0.1 port=${postgresPort}`,
    '[users]',
    'pooled = pool_mode=transaction',
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = scram-sha-256',
    'auth_file = users',
    'ignore_startup_parameters = extra_float_digits, options',
  ]);
  // It refuses to run as root.
  const user = process.getuid?.() === 0 ? ['--user', 'nobody'] : [];
  const { child, output, done } = launch('/usr/sbin/pgbouncer', [...user, 'pgbouncer.ini'], { cwd: folder });
  while (!output.stderr.includes('process up')) {
    if (await Promise.race([done, sleep(20)])) throw new Error(`PgBouncer did not start:\n${output.stderr}`);
  }
  return {
    port,
    child,
    async stop() {
      child.kill('SIGTERM');
      await done;
      rmSync(folder, { recursive: true });
    },
  };
}
