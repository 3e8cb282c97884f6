import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { pemFile, startTlsPostgres } from '../../proxy/support.js';
import { run } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { check, lineAt } from '../support.js';
import { goWithHook, shop, shopSchema } from './support.js';

let database: string;
beforeAll(async () => {
  const postgres = await startTlsPostgres();
  database = await createDatabase(`${shopSchema} GRANT SELECT ON books TO PUBLIC`, postgres.url);
  return () => postgres.stop();
});

function url(query: string, user = 'only_tls', password = 'secret') {
  const { port, pathname } = new URL(database);
  return `postgres://${user}:${password}@localhost:${port}${pathname}?${query}`;
}

const ROOT = 'sslrootcert=certificates/root.crt';
const CERTIFIED = `sslmode=require&sslcert=${pemFile('client.crt')}&sslkey=${pemFile('client.key')}`;
const cancelled = (encrypted: boolean) => expect.stringMatching(`^${encrypted} .*canceling statement due to user`);
const withEachDriver = (urls) => ['pgx', 'pq'].flatMap((driver) => urls.flatMap((it) => [driver, it]));
const reads = ({ log }) => log.filter((line) => JSON.stringify(line).includes('pg_stat_ssl'));

describe.each(['go.mod', 'older.mod'])('the drivers of %s', (modfile) => {
  const program = join(shop, '.cache', `connect-${modfile}`);
  beforeAll(() => goWithHook(shop, ['build', `-modfile=${modfile}`, '-o', program, './cmd/connect']).then(() => {}));

  test('are led through in each sslmode, as encrypted as the app asked, and can cancel', async () => {
    const modes = ['sslmode=require', `sslmode=verify-ca&${ROOT}`, `sslmode=verify-full&${ROOT}`, ''];
    const urls = [...modes.map((mode) => url(mode)), url('sslmode=disable', 'only_clear')];
    // The root certificate is named from a folder that is not pgsleuth's.
    const inFolder = ['sh', '-c', 'cd ../../../proxy && exec "$@"', 'sh'];
    const checked = await check([...inFolder, program, ...withEachDriver(urls)], { cwd: shop });
    const expected = [true, true, true, true, false].map(cancelled);
    expect(checked.stdout.split('\n').slice(0, 10)).toEqual([...expected, ...expected]);
    expect(checked.report.notices).toEqual([]);
    const lines = reads(checked).map(({ context }) => /by \w+$/.exec(lineAt(context.source, shop))?.[0]);
    expect(lines).toEqual([...Array(5).fill('by pgx'), ...Array(5).fill('by pq')]);
  });

  test('connect as the app meant to where that is the only safe way, and say so', async () => {
    const checked = await check([program, 'own-dialer', url('sslmode=require'), 'pgx', url(CERTIFIED, 'certified')]);
    expect(checked.stdout.split('\n').slice(0, 2)).toEqual([cancelled(true), cancelled(true)]);
    expect(reads(checked)).toEqual([]);
    expect(checked.report.notices).toContainEqual({
      kind: 'connection-unseen',
      message: expect.stringMatching(/a way of its own; localhost:\d+, as .*(?:certificate|login)/),
    });
  });

  test('fail with the errors that they give outside pgsleuth', async () => {
    const urls = [
      url('sslmode=require', 'only_tls', 'wrong'),
      url(`sslmode=verify-ca&sslrootcert=${pemFile('proxy.crt')}`),
    ];
    const args = withEachDriver(urls);
    const { stdout } = await run(program, args);
    expect(stdout.match(/password authentication failed|unknown authority/g)).toHaveLength(4);
    expect((await check([program, ...args])).stdout.slice(0, stdout.length)).toBe(stdout);
  });
});
