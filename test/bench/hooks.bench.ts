import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { buildHibernate } from '../corpus/hibernate/build.js';
import { preparePython } from '../corpus/install.js';
import { drizzleBenchmark } from '../hooks/node/libraries/project.js';
import { builtHooks, hookVariables } from '../hooks/support.js';
import { succeed } from '../support/cli.js';
import { createDatabase, jdbcUrl } from '../support/database.js';
import { heading, interleaved, print, ratio, summary } from './measure.js';
import { startSidecar } from './ways.js';

const tests = join(import.meta.dirname, '..');
let proxy;
beforeAll(async () => {
  proxy = await startSidecar();
  heading('Work (milliseconds)', 'Direct', 'Proxy', 'Proxy and hook', 'django-zeal', 'to proxy', 'to zeal');
});
afterAll(() => proxy.stop());

test.each([
  ['Hibernate 7', () => buildHibernate(7), {}],
  [
    'Django',
    () => preparePython(join(tests, 'corpus/django')),
    { zeal: { program: [join(tests, 'hooks/python/zeal_benchmark.py')] } },
  ],
  ['Drizzle', drizzleBenchmark, {}],
])('%s', async (name, prepare, peers) => {
  const { command, args, cwd, env = {} } = await prepare();
  const ways = {
    direct: {},
    proxy: { proxied: true },
    hooked: { proxied: true, hooks: hookVariables(builtHooks, env) },
    ...peers,
  };
  const times = await interleaved(ways, async ({ proxied, hooks, program = args }) => {
    const database = await createDatabase();
    const url = proxied ? proxy.through(database) : database;
    await proxy.reset();
    const connection = { DATABASE_URL: url, PGSLEUTH_JDBC_URL: jdbcUrl(url) };
    const { stdout } = await succeed(command, [...program, 'benchmark'], {
      cwd,
      env: { ...env, ...hooks, ...connection },
    });
    if (proxied) {
      // A run counts only if all of it was analysed, and the hook was heard.
      const { complete, findings } = await proxy.report();
      expect([complete, findings.some(({ source }) => source?.line)]).toEqual([true, hooks !== undefined]);
    }
    return Number(/^elapsed ([\d.]+)/m.exec(stdout)[1]);
  });
  const { direct, proxy: proxied, hooked, zeal } = times;
  print(
    name,
    ...[direct, proxied, hooked].map(summary),
    zeal ? summary(zeal) : '',
    ratio(hooked, proxied),
    zeal ? ratio(hooked, zeal) : '',
  );
});
