// A plain PHP app with a persistent connection, under each kind of server.
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { launch, pgsleuth, scratch, serve, succeed } from '../../support/cli.js';
import { check } from '../support.js';
import { RUNTIMES } from './runtimes.js';
import { createBlog, driving, loopsIn } from './support.js';

const cwd = join(import.meta.dirname, 'plain');

describe.each(RUNTIMES)('`php -S` of %s', (_name, install) => {
  test('names a request after its script', async () => {
    const { php } = await install();
    const command = await driving([php, '-S', '127.0.0.1:PORT', '-t', 'public'], ['/posts.php?key=1', '/posts.php/2']);
    const { report } = await check(command, { cwd, env: { APP_URL: await createBlog() } });
    expect(loopsIn(report, cwd)).toEqual(['names: app, GET /posts.php']);
    expect(report.totals).toMatchObject({ statements: 14, connections: 1, units: 2 });
  });

  test('runs a router script, and the script that it leaves to the server', async () => {
    const { php } = await install();
    const PATH = php === 'php' ? process.env.PATH : `${join(php, '..')}:${process.env.PATH}`;
    const env = { APP_URL: await createBlog(), PATH };
    const command = await driving(
      ['php', '-S', '127.0.0.1:PORT', '-t', 'public', 'router.php'],
      ['/latest', '/posts.php'],
    );
    const { log, stdout } = await check(command, { cwd, env });
    expect(stdout.match(/^\/\S+ 200 +author 1/gm)).toHaveLength(2);
    expect(log.map(({ context }) => context?.source.file)).toEqual(Array(14).fill('public/posts.php'));
  });
});

test('php-fpm is hooked by the variable that `pgsleuth hooks` prints', async () => {
  const folder = scratch();
  const { stdout } = await pgsleuth(['hooks', join(folder, 'hooks')]);
  const PHP_INI_SCAN_DIR = /^PHP_INI_SCAN_DIR=(.*)$/m.exec(stdout)[1];
  const proxy = await serve(await createBlog());
  onTestFinished(() => proxy.stop());

  const [socket, config] = [join(folder, 'socket'), join(folder, 'fpm.conf')];
  const pool = `listen = ${socket}\npm = static\npm.max_children = 1\nenv[APP_URL] = "${proxy.through()}"`;
  writeFileSync(config, `error_log = ${folder}/log\n[app]\n${pool}\n`);
  const version = (await succeed('php', ['-r', 'echo PHP_MAJOR_VERSION, ".", PHP_MINOR_VERSION;'])).stdout;
  const fpm = launch(`/usr/sbin/php-fpm${version}`, ['-F', '-R', '-y', config], { env: { PHP_INI_SCAN_DIR } });
  onTestFinished(() => fpm.child.kill() && fpm.done);
  await expect.poll(() => existsSync(socket), { timeout: 30_000 }).toBe(true);

  const env = {
    REQUEST_METHOD: 'GET',
    DOCUMENT_ROOT: join(cwd, 'public'),
    SCRIPT_FILENAME: join(cwd, 'public/posts.php'),
  };
  for (const _ of [1, 2, 3])
    expect((await succeed('cgi-fcgi', ['-bind', '-connect', socket], { env })).stdout).toContain('author 6');
  const report = await proxy.report();
  expect(loopsIn(report, cwd)).toEqual(['names: app, GET /posts.php']);
  expect(report.findings[0].source.file).toBe('public/posts.php');
  expect(report.totals).toMatchObject({ statements: 21, connections: 1, units: 3 });
});

test('a script that overwrites PHP_INI_SCAN_DIR gives no verdict, beside one that was seen', async () => {
  const { hostname, port, pathname, username, password } = new URL(await createBlog());
  const connect = `new PDO("pgsql:host=${hostname};port=${port};dbname=${pathname.slice(1)}", "${username}", "${password}")`;
  const folder = scratch();
  writeFileSync(join(folder, 'read.php'), `<?php (${connect})->query('SELECT id, pg_sleep(0.1) FROM posts');`);
  const { code, stderr } = await check(['sh', '-c', 'php read.php && PHP_INI_SCAN_DIR=: php read.php'], {
    cwd: folder,
  });
  expect([code, stderr]).toEqual([3, expect.stringContaining('without its hook, as PHP_INI_SCAN_DIR was overwritten')]);
});
