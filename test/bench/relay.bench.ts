import { beforeAll, test } from 'vitest';
import { succeed } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { pgbench, script, seconds } from './measure.js';
import { useWays } from './ways.js';

const SECONDS = 2;
const ROWS = 1_000_000;
const TRACED = String.raw`\set aid random(1, 1000000)
\set trace random(1000000000000000, 9999999999999999)
SELECT abalance FROM pgbench_accounts WHERE aid = :aid /*route='%2Faccounts',traceparent='00-0af7651916cd43dd:trace-b7ad6b7169203331-01'*/`;

const compare = useWays();
let database;

beforeAll(async () => {
  database = await createDatabase('CREATE UNLOGGED TABLE sink (aid int, bid int, abalance int, filler text)');
  await succeed('pgbench', ['-i', '-q', '-s', '10', database]);
});

for (const [name, args] of Object.entries({
  prepared: () => ['-S', '-M', 'prepared'],
  simple: () => ['-S', '-M', 'simple'],
  'simple with a trace comment': () => ['-f', script(TRACED), '-M', 'simple'],
})) {
  test.each([1, 8])(`${name}, %i`, (clients) => {
    const work = async (url) => {
      const { rate, count } = await pgbench(url, [...args(), '-c', clients, '-T', SECONDS]);
      return { value: rate, statements: count };
    };
    const title = `pgbench ${name}, ${clients} client${clients > 1 ? 's' : ''} (per second)`;
    return compare(title, database, work, { counted: true });
  });
}

const rowsPerSecond = (name, commands) =>
  test(name, () =>
    compare(`${name} (thousand rows per second)`, database, async (url) => {
      const args = [url, '-XAt', '-v', 'ON_ERROR_STOP=1', '-o', '/dev/null', ...commands.flatMap((sql) => ['-c', sql])];
      return { value: ROWS / 1000 / (await seconds(() => succeed('psql', args))), statements: 1 };
    }),
  );

rowsPerSecond('a result of a million rows', ['SELECT * FROM pgbench_accounts']);
rowsPerSecond('COPY out', ['COPY pgbench_accounts TO STDOUT']);
rowsPerSecond('COPY in', [
  'TRUNCATE sink',
  String.raw`\copy sink FROM PROGRAM 'yes 123456,1,0,${'x'.repeat(84)} | head -n ${ROWS}' CSV`,
]);
