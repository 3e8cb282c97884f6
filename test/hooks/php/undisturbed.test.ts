// The app must see and do the same with the hook as without it.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { run, scratch, succeed } from '../../support/cli.js';
import { check } from '../support.js';
import { RUNTIMES } from './runtimes.js';
import { createBlog, hookedEnv, loopsIn } from './support.js';

const cwd = join(import.meta.dirname, 'scripts');
const page = join(import.meta.dirname, 'plain/public');

describe.each(RUNTIMES)('%s', (_name, install) => {
  let php: string;
  let env;
  beforeAll(async () => {
    ({ php } = await install());
    env = { APP_URL: await createBlog() };
  });

  /** The variables of an app that has these settings in an ini file of its own. */
  function withSettings(text: string) {
    const folder = scratch();
    writeFileSync(join(folder, 'app.ini'), text);
    return { ...env, PHP_INI_SCAN_DIR: `:${folder}` };
  }

  test("PDO's SQL, results and errors are the same through the proxy, and with the hook but no proxy", async () => {
    const plain = await succeed(php, ['driver.php'], { cwd, env });
    expect(plain.stdout).toContain('current transaction is aborted');
    expect(await run(php, ['driver.php'], { cwd, env: { ...env, ...hookedEnv() } })).toEqual(plain);
    const { stdout, log, report } = await check([php, 'driver.php'], { cwd, env });
    expect(stdout.slice(0, plain.stdout.length)).toBe(plain.stdout);
    expect(report.notices).toEqual([]);
    const recovered = log.filter((entry) => JSON.stringify(entry).includes('recovered'));
    expect(recovered.map(({ context }) => context.source.file)).toEqual(Array(5).fill('driver.php'));
  });

  test('the app sees its variables as they were, and pg_connect is led through by any form of them', async () => {
    const { hostname, port, pathname, username, password } = new URL(env.APP_URL);
    const own = {
      DATABASE_URL: `${env.APP_URL}?application_name=my%20app`,
      ...{ PGHOST: hostname, PGPORT: port, PGUSER: username, PGPASSWORD: password, PGDATABASE: pathname.slice(1) },
    };
    const args = ['-d', 'variables_order=EGPCS', 'native.php'];
    const plain = await succeed(php, args, { cwd, env: own });
    expect(plain.stdout).toMatch(/my app.*password authentication failed/s);
    const { stdout, report } = await check([php, ...args], { cwd, env: own });
    expect(stdout.slice(0, plain.stdout.length)).toBe(plain.stdout);
    expect([report.totals.statements, report.verdict.exitCode]).toEqual([3, 0]);
  });

  test("files are included as they would be, beside the app's own prepended and appended files", async () => {
    const appended = join(scratch(), 'appended.php');
    writeFileSync(appended, 'appended');
    const own = withSettings(`auto_append_file = ${appended}\nauto_prepend_file = included.php\n`);
    const plain = await succeed(php, ['language.php', 'word'], { cwd, env: own });
    expect(plain.stdout).toMatch(/seen.*appendedshut down/s);
    expect(await run(php, ['language.php', 'word'], { cwd, env: { ...own, ...hookedEnv(own) } })).toEqual(plain);
  });

  test("the app's own wrapper for files keeps working, and so does the hook", async () => {
    const own = withSettings(`auto_prepend_file = ${join(cwd, 'wrapper.php')}\n`);
    const { stdout, report } = await check([php, 'posts.php'], { cwd: page, env: own });
    expect(stdout).toMatch(/^prepended.*author 6.*opened robots.txt/s);
    expect(loopsIn(report, page)).toEqual(['names: app, ']);
  });

  test("OPcache's file cache neither hides a file from the hook nor keeps the hook's text of it", async () => {
    const cache = join(scratch(), 'cache');
    mkdirSync(cache);
    const settings = [
      'enable_cli = 1',
      `file_cache = ${cache}`,
      'validate_timestamps = 0',
      'file_update_protection = 0',
    ];
    const own = withSettings(settings.map((setting) => `opcache.${setting}\n`).join(''));
    const loops = async () => loopsIn((await check([php, 'posts.php'], { cwd: page, env: own })).report, page);
    expect(await loops()).toEqual(['names: app, ']);
    expect((await succeed(php, ['posts.php'], { cwd: page, env: own })).stdout).toContain('author 6');
    const cached = readdirSync(cache, { recursive: true }).filter(
      (file) => file.includes('/plain/') && file.endsWith('.bin'),
    );
    expect(cached).toHaveLength(2);
    for (const file of cached) expect(readFileSync(join(cache, file), 'latin1')).not.toContain('Pgsleuth');
    expect(await loops()).toEqual(['names: app, ']);
  });
});

describe('the hook says so', () => {
  async function notesOf(files: Record<string, string>, args = ['main.php']) {
    const folder = scratch();
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(join(folder, name, '..'), { recursive: true });
      writeFileSync(join(folder, name), `<?php ${text}`);
    }
    const notes = join(folder, 'notes');
    const { stdout } = await succeed('php', args, { cwd: folder, env: { ...hookedEnv(), PGSLEUTH_HOOK_NOTES: notes } });
    const lines = readFileSync(notes, 'utf8').trim().split('\n');
    return [stdout, ...lines.map((line) => JSON.parse(line)).map(({ kind, detail }) => `${kind}: ${detail}`)];
  }

  test('when Laravel is too new', async () => {
    const main = `namespace Illuminate\\Foundation; class Application { const VERSION = '99.0.0'; }
      require 'Illuminate/autoload.php'; echo class_exists('Illuminate\\Queue\\Jobs\\Job');`;
    expect(await notesOf({ 'main.php': main })).toEqual(['1', 'stepped-aside: Laravel 99 is not known']);
  });

  test('when a class lacks the method that it wraps', async () => {
    const files = {
      'share/php/Illuminate/Queue/Jobs/Job.php': 'namespace Illuminate\\Queue\\Jobs; class Job {}',
      'share/php/Illuminate/autoload.php': `spl_autoload_register(fn () => require __DIR__ . '/Queue/Jobs/Job.php');`,
      'main.php': `set_include_path('share/php'); require 'Illuminate/autoload.php'; echo class_exists('Illuminate\\Queue\\Jobs\\Job');`,
    };
    expect(await notesOf(files)).toEqual([
      '1',
      'stepped-aside: this version of Illuminate\\Queue\\Jobs\\Job is not known',
    ]);
  });

  test('when the app uses another kind of database', async () => {
    const main = `foreach ([1, 2] as $n) echo (new PDO('sqlite::memory:'))->query("SELECT $n")->fetchColumn();`;
    expect(await notesOf({ 'main.php': main })).toEqual(['12', 'other-database: SQLite']);
  });
});
