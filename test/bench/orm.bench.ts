import { test } from 'vitest';
import { buildHibernate } from '../corpus/hibernate/build.js';
import { preparePython } from '../corpus/install.js';
import { succeed } from '../support/cli.js';
import { createDatabase, jdbcUrl } from '../support/database.js';
import { useWays } from './ways.js';

const compare = useWays();

test.each([
  ['Hibernate 7', () => buildHibernate(7)],
  ['Django', () => preparePython(`${import.meta.dirname}/../corpus/django`)],
])('%s', async (name, prepare) => {
  const { command, args, cwd, env } = await prepare();
  // The program times its workload itself, after it has started and warmed up.
  await compare(`${name} (milliseconds)`, createDatabase, async (url) => {
    const connection = { DATABASE_URL: url, PGSLEUTH_JDBC_URL: jdbcUrl(url) };
    const { stdout: output } = await succeed(command, [...args, 'benchmark'], { cwd, env: { ...env, ...connection } });
    return { value: Number(/^elapsed ([\d.]+)/m.exec(output)[1]), statements: 1_000 };
  });
});
