import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { createBlog, hookedEnv, installLaravel, laravelVariables, useCopies } from '../hooks/php/support.js';
import { launch, succeed } from '../support/cli.js';
import { heading, interleaved, print, ratio, seconds, summary } from './measure.js';
import { startSidecar } from './ways.js';

const REQUESTS = 10;

const copy = useCopies();
let proxy;
let database: string;
let laravel: string;
beforeAll(async () => {
  [proxy, database, laravel] = [await startSidecar(), await createBlog(), copy('laravel')];
  await installLaravel(laravel, '/usr/share/php');
  heading('Work (milliseconds)', 'Direct', 'Proxy', 'Proxy and hook', 'to proxy');
});
afterAll(() => proxy.stop());

/** `prepare` is given each way's variables, and gives the function that measures one run. */
async function compare(name: string, prepare) {
  const way = async (url: string, hooks = undefined) => ({
    proxied: url !== database,
    hooks,
    measure: await prepare({ ...hooks, ...laravelVariables(url), APP_URL: url }),
  });
  const through = proxy.through(database);
  const ways = { direct: await way(database), proxy: await way(through), hooked: await way(through, hookedEnv()) };
  const times = await interleaved(ways, async ({ proxied, hooks, measure }) => {
    await proxy.reset();
    const milliseconds = await measure();
    if (proxied) {
      // A run counts only if all of it was analysed, and the hook was heard.
      const { complete, findings } = await proxy.report();
      expect([complete, findings.some(({ source }) => source?.line)]).toEqual([true, hooks !== undefined]);
    }
    return milliseconds;
  });
  print(name, ...[times.direct, times.proxy, times.hooked].map(summary), ratio(times.hooked, times.proxy));
}

const script = (cwd: string) => (env) => async () =>
  Number((await succeed('php', ['benchmark.php'], { cwd, env })).stdout);

test('Eloquent', () => compare('Eloquent, 560 statements', script(laravel)));

test('Doctrine', () => compare('Doctrine, 1,040 statements', script(copy('symfony'))));

test('Laravel requests', () =>
  compare(`Laravel, ${REQUESTS} requests of 13 statements`, async (env) => {
    const address = `127.0.0.1:${await freePort()}`;
    const args = ['-d', 'opcache.file_update_protection=0', '-S', address, '-t', join(laravel, 'public')];
    const server = launch('php', args, { env, stdio: 'ignore' });
    onTestFinished(() => server.child.kill() && server.done);
    const get = async () => (await fetch(`http://${address}/threads`)).text();
    await expect.poll(get, { timeout: 30_000 }).toContain('author 6');
    const requests = async () => {
      for (let count = 0; count < REQUESTS; count++) await get();
    };
    return async () => 1000 * (await seconds(requests));
  }));
