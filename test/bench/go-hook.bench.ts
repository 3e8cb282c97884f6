import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { tool } from '../corpus/install.js';
import { goWithHook, shop, shopSchema } from '../hooks/go/support.js';
import { succeed } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { heading, interleaved, print, ratio, summary } from './measure.js';
import { startSidecar } from './ways.js';

/** Each request sends 13 statements. */
const REQUESTS = process.env.BENCH_REQUESTS ?? '150';
const [plain, hooked] = [join(shop, '.cache', 'benchmark'), join(shop, '.cache', 'benchmark-hooked')];

let proxy;
let database: string;
beforeAll(async () => {
  await tool(shop, 'go', ['build', '-buildvcs=false', '-o', plain, './cmd/benchmark']);
  await goWithHook(shop, ['build', '-o', hooked, './cmd/benchmark']);
  [proxy, database] = [await startSidecar(), await createDatabase(shopSchema)];
  heading('Work (milliseconds)', 'Direct', 'Proxy', 'Proxy and hook', 'to proxy');
});
afterAll(() => proxy.stop());

test.each(['GORM', 'pgx', 'lib/pq'])('%s', async (name) => {
  const ways = {
    direct: { program: plain },
    proxy: { program: plain, proxied: true },
    hooked: { program: hooked, proxied: true },
  };
  const times = await interleaved(ways, async ({ program, proxied }) => {
    await proxy.reset();
    const env = { APP_URL: proxied ? proxy.through(database) : database };
    const { stdout } = await succeed(program, [name, REQUESTS], { cwd: shop, env });
    if (proxied) {
      // A run counts only if all of it was analysed, and the hook was heard.
      const { complete, findings } = await proxy.report();
      expect([complete, findings.some(({ source }) => source?.line)]).toEqual([true, program === hooked]);
    }
    return Number(/^elapsed ([\d.]+)/m.exec(stdout)[1]);
  });
  print(name, ...Object.values(times).map(summary), ratio(times.hooked, times.proxy));
});
