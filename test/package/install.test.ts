import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { lineAt } from '../hooks/support.js';
import { eventually } from '../proxy/support.js';
import { launch, run, succeed } from '../support/cli.js';
import { createDatabase, jdbcUrl } from '../support/database.js';
import { loops, programs } from './programs.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const home = mkdtempSync(join(tmpdir(), 'pgsleuth-package-'));
const source = join(home, 'source');
let database: string;

const printed = async (cwd, command, ...args) => (await succeed(command, args, { cwd })).stdout.trim();

// Packing builds, so it happens in a copy: other suites may be running the checkout's dist/.
beforeAll(async () => {
  const files = await printed(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(source, file));
  }
  await printed(source, 'git', 'init', '--quiet');
  await printed(source, 'git', 'add', '.');
  const settings = ['user.name=test', 'user.email=test@localhost', 'commit.gpgsign=false'].flatMap((s) => ['-c', s]);
  await printed(source, 'git', ...settings, 'commit', '--quiet', '--message', 'Copy');
  symlinkSync(join(root, 'node_modules'), join(source, 'node_modules'));
  database = await createDatabase(readFileSync(join(root, 'examples/compose/schema.sql'), 'utf8'));
  return () => rmSync(home, { recursive: true, force: true });
});

const SCOPED_LOOP = `
  import pg from 'pg';
  import { withScope } from 'pgsleuth';

  const client = new pg.Client(process.env.DATABASE_URL);
  await client.connect();
  const { findings } = await withScope('books', async () => {
    for (const book of (await client.query('SELECT id, author_id FROM books')).rows) {
      await client.query('SELECT id, name FROM authors WHERE id = $1', [book.author_id]);
    }
  });
  console.log('The scope found', findings.map((finding) => finding.rule).join());
  await client.end();
`;

const LOOP_FINDING = { rule: 'n-plus-one', confidence: 'high', table: 'authors', statements: 20 };

describe.each([
  ['tarball', async () => join(source, await printed(source, 'npm', 'pack', '--silent'))],
  ['git URL', async () => `git+${pathToFileURL(source)}`],
])('installed from a %s', (name, specifier) => {
  const cwd = join(home, name.replace(' ', '-'));
  const bin = join(cwd, 'node_modules/.bin/pgsleuth');

  beforeAll(async () => {
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
    const flags = ['--allow-git=root', '--prefer-offline', '--engine-strict', '--no-audit', '--no-fund'];
    await printed(cwd, 'npm', 'install', ...flags, await specifier());
  });

  function start(command, args, env) {
    const started = launch(command, args, { cwd, env });
    onTestFinished(() => void started.child.kill());
    return started;
  }

  test('holds the build and no sources or development tools', () => {
    const shipped = readdirSync(join(cwd, 'node_modules/pgsleuth'));
    expect(shipped).toEqual(expect.arrayContaining(['LICENSE', 'config.schema.json', 'dist', 'docs']));
    expect(shipped.filter((entry) => ['src', 'test', 'scripts', 'dashboard'].includes(entry))).toEqual([]);
    expect(readdirSync(join(cwd, 'node_modules'))).not.toContain('typescript');
  });

  test("serve shows the Compose example's loop with its line, and the dashboard", async () => {
    const [port, httpPort, appPort] = await Promise.all([freePort(), freePort(), freePort()]);
    const serve = start(bin, ['serve', '--upstream', database, '--listen', `${port}`, '--dashboard', `${httpPort}`]);
    const get = (path) => fetch(new URL(path, `http://127.0.0.1:${httpPort}`));
    await eventually(async () => (await get('/healthz')).status).toBe(200);

    cpSync(join(root, 'examples/compose/app/server.js'), join(cwd, 'server.js'));
    const DATABASE_URL = Object.assign(new URL(database), { port }).href;
    const variables = await printed(cwd, bin, 'hooks', join(home, `${name} hooks`));
    const NODE_OPTIONS = /^NODE_OPTIONS=(.*)/m.exec(variables)[1];
    const env = { DATABASE_URL, NODE_OPTIONS, PORT: `${appPort}`, HOST: '127.0.0.1' };
    const app = start(process.execPath, ['server.js'], env);
    await eventually(() => app.output.stdout).toContain('Listening');
    expect(await (await fetch(`http://127.0.0.1:${appPort}/books`)).text()).toContain('Book 20, by Author 20');
    const { findings } = await (await get('/api/report')).json();
    expect(findings).toMatchObject([LOOP_FINDING]);
    expect(lineAt(findings[0].source, cwd)).toContain('FROM authors');

    const assets = [...(await (await get('/')).text()).matchAll(/(?:src|href)="([^"]+\.(?:js|css))"/g)];
    expect(await Promise.all(assets.map(async ([, path]) => (await get(path)).status))).toEqual([200, 200]);
    serve.child.kill('SIGTERM');
    expect((await serve.done).code).toBe(0);
  });

  test.each(Object.keys(programs))('the %s hook finds the database, and names the line', async (runtime) => {
    cpSync(loops, cwd, { recursive: true });
    const command = await programs[runtime](cwd);
    const options = { cwd, env: { APP_DATABASE: database, APP_JDBC_URL: jdbcUrl(database) } };
    const checked = await run(bin, ['check', '--json', `${runtime}.json`, '--', ...command], options);
    expect(checked.code, checked.stdout + checked.stderr).toBe(1);
    const { findings } = JSON.parse(readFileSync(join(cwd, `${runtime}.json`), 'utf8'));
    expect(findings).toMatchObject([LOOP_FINDING]);
    expect(lineAt(findings[0].source, cwd)).toContain('FROM authors');
  });

  test('check fails a loop that a test reads through the import', async () => {
    writeFileSync(join(cwd, 'loop.js'), SCOPED_LOOP);
    const outputs = ['--json', 'report.json', '--html', 'report.html'];
    const checked = await run(bin, ['check', '--upstream', database, ...outputs, '--', 'node', 'loop.js'], { cwd });
    expect(checked).toMatchObject({ code: 1, stdout: expect.stringContaining('The scope found n-plus-one') });
    expect(JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8')).findings).toMatchObject([LOOP_FINDING]);
    expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toContain('n-plus-one');
  });

  test('a runner that loads only CommonJS, as Jest does, gets the same exports', async () => {
    const args = ['--no-experimental-require-module', '-p', "Object.keys(require('pgsleuth')).sort().join()"];
    expect(await printed(cwd, process.execPath, ...args)).toBe('openScope,withScope');
  });

  test('the import has types', async () => {
    const use = "import { type ScopeResult, withScope } from 'pgsleuth';\n";
    writeFileSync(join(cwd, 'typed.ts'), `${use}export const result: ScopeResult = await withScope('a', () => {});`);
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2023'];
    expect(await printed(cwd, process.execPath, tsc, ...flags, 'typed.ts')).toBe('');
  });
});
