import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { pgsleuth, scratch, serve } from '../support/cli.js';
import { adminUrl, createDatabase, withClient } from '../support/database.js';

const PATIENT = { timeout: 30_000 };
const LIBRARY = `
  CREATE TABLE authors (id int PRIMARY KEY, name text);
  CREATE TABLE books (id int PRIMARY KEY, author_id int REFERENCES authors);
  INSERT INTO authors SELECT n, 'x' FROM generate_series(1, 5) n;
  INSERT INTO books SELECT 100 + n, n FROM generate_series(1, 5) n`;

async function started(...args) {
  const proxy = await serve(...args);
  onTestFinished(() => proxy.stop());
  return proxy;
}

async function loop(client) {
  const { rows } = await client.query('SELECT id, author_id FROM books');
  for (const row of rows) await client.query('SELECT id, name FROM authors WHERE id = $1', [row.author_id]);
}

test('the log goes to a piped standard output, and the banner and findings to standard error', async () => {
  const proxy = await started(await createDatabase(LIBRARY));
  await withClient(proxy.through(), loop);
  await expect.poll(() => proxy.output.stderr, PATIENT).toContain('books.author_id -> authors.id');

  const { code, stdout, stderr } = await proxy.stop();
  expect(code).toBe(0);
  expect(stdout.trim().split('\n').map(JSON.parse)).toHaveLength(6);
  expect(stderr).toContain(`postgresql://postgres@127.0.0.1:${proxy.port}/`);
  expect(stderr).toContain(proxy.http);
  expect(stderr.match(/● n-plus-one/g)).toHaveLength(1);
  expect(stdout + stderr).not.toContain('secret');
});

test('SIGINT flushes the log and the capture, with a connection still open', async () => {
  const cwd = scratch();
  const proxy = await started(await createDatabase(LIBRARY), ['--log', 'log', '--record', 'capture'], { cwd });
  await withClient(proxy.through(), async (client) => {
    client.on('error', () => {});
    await loop(client);
    proxy.child.kill('SIGINT');
    expect(await proxy.done).toMatchObject({ code: 0, stdout: expect.stringContaining('6 statements, 1 finding') });
  });
  expect(readFileSync(join(cwd, 'log'), 'utf8').trim().split('\n')).toHaveLength(6);
  const replayed = await pgsleuth(['analyze', 'capture', '--json', '-'], { cwd });
  expect(replayed.code).toBe(1);
  expect(JSON.parse(replayed.stdout)).toMatchObject({ complete: true, findings: [{ table: 'authors' }] });
});

test('an unreachable upstream is one line, and the notice goes when it comes up', async () => {
  const url = new URL(adminUrl());
  const realPort = Number(url.port);
  url.port = String(await freePort());
  const proxy = await started(url.href);
  const kinds = async () => (await proxy.report()).notices.map(({ kind }) => kind);
  await expect.poll(kinds, PATIENT).toContain('upstream-down');
  await expect(withClient(proxy.through(), () => {})).rejects.toThrow(url.host);

  const upstream = createServer((app) => pipeline(app, connect(realPort, '127.0.0.1'), app, () => {}));
  await once(upstream.listen(Number(url.port), '127.0.0.1'), 'listening');
  onTestFinished(() => upstream.close());
  await expect.poll(kinds, PATIENT).not.toContain('upstream-down');
  await withClient(proxy.through(), (client) => client.query('SELECT 1'));
  expect((await proxy.stop()).stderr.match(/^! .*/gm)).toEqual([expect.stringContaining(url.host)]);
});

test('a dashboard port in use names its option', async () => {
  const { http } = await started(adminUrl());
  const result = await pgsleuth([
    'serve',
    '--upstream',
    adminUrl(),
    '--listen',
    '0',
    '--dashboard',
    new URL(http).host,
  ]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(/^pgsleuth: .*in use.*--dashboard.*\n$/) });
});

test('a comparison outlasts the command, unless it is damaged or old, and nothing is kept before Clear', async () => {
  const [cwd, cache] = [scratch(), scratch()];
  const app = join(cwd, 'app.cjs');
  writeFileSync(
    app,
    `const client = new (require(${JSON.stringify(join(process.cwd(), 'node_modules/pg'))}).Client)(process.env.APP_URL);
    client.connect().then(() => (${loop})(client)).then(() => client.end()).then(async () => {
      if (process.argv[2]) await fetch(process.env.PGSLEUTH_URL + '/api/reset', { method: 'POST' });
    });`,
  );
  const env = { APP_URL: await createDatabase(LIBRARY), XDG_CACHE_HOME: cache };
  const served = async (...command) => {
    const { code, stderr } = await pgsleuth(['serve', '--dashboard', '0', '--', ...command], { cwd, env });
    expect(code, stderr).toBe(0);
    return stderr;
  };
  await served(process.execPath, app);
  expect(readdirSync(cache)).toEqual([]);

  await served(process.execPath, app, 'clear');
  expect(await served('true')).toContain('compares this run with 1 place from the last');
  const folder = join(cache, 'pgsleuth/comparisons');
  const file = join(folder, readdirSync(folder)[0]);
  expect(statSync(file).mode & 0o777).toBe(0o600);

  writeFileSync(file, readFileSync(file, 'utf8').replace('"places":[', '"places":[null,'));
  expect(await served('true')).toMatch(/^! The comparison of the last run is lost.*damaged/m);
  writeFileSync(file, '');
  utimesSync(file, 0, 0);
  expect(await served('true')).not.toContain('compar');
  expect(readdirSync(folder)).toEqual([]);
});
