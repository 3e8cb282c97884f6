import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { startPostgres } from '../../../scripts/postgres.js';
import { withClient } from '../../support/database.js';
import { expectUnharmed } from './support.js';

const certificate = (name) => join(import.meta.dirname, '../../proxy/certificates', name);

/** Starts a Postgres on a random port, of which `check` is told nothing, and connects to it in many ways. */
export async function expectDoor(env = {}) {
  const files = Object.fromEntries(['server.crt', 'server.key'].map((name) => [name, readFileSync(certificate(name))]));
  const postgres = await startPostgres({ settings: { ssl: 'on' }, files });
  onTestFinished(() => postgres.stop());
  const { rows } = await withClient(postgres.url, (client) => client.query('SHOW unix_socket_directories'));

  const tcp = { host: '127.0.0.1', port: postgres.port };
  const led = [
    tcp,
    { ...tcp, database: 'template1' },
    { ...tcp, host: rows[0].unix_socket_directories },
    { ...tcp, ssl: { rejectUnauthorized: false } },
    { ...tcp, host: 'localhost', ssl: { ca: certificate('root.crt') } },
  ];
  const untrusted = { ...tcp, ssl: true };
  const WAYS = JSON.stringify([...led, untrusted]);
  const { stdout, log } = await expectUnharmed(join(import.meta.dirname, 'apps'), ['door.js'], { ...env, WAYS });
  expect(stdout.match(/ssl: true/g)).toHaveLength(4);
  expect(stdout.match(/^Error: .*certificate/gm)).toHaveLength(2);
  expect(log.filter(({ shape, context }) => shape.includes('pg_stat_ssl') && context?.source)).toHaveLength(
    led.length * 2,
  );
}
