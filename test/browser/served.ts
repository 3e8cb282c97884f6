// Starts an app behind `pgsleuth serve -- COMMAND`, as the README does.
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { freePort } from '../../scripts/postgres.js';
import { bin, launch } from '../support/cli.js';
import { createDatabase, jdbcUrl } from '../support/database.js';

export const SCHEMA = `
  CREATE TABLE countries (id int PRIMARY KEY, name text);
  CREATE TABLE authors (id int PRIMARY KEY, name text, country_id int REFERENCES countries);
  CREATE TABLE books (id int PRIMARY KEY, name text, author_id int REFERENCES authors);
  CREATE TABLE reviews (id int PRIMARY KEY, name text, book_id int REFERENCES books);
  INSERT INTO countries SELECT n, 'Country ' || n FROM generate_series(1, 8) n;
  INSERT INTO authors SELECT 2980 + n, 'Author ' || n, n FROM generate_series(1, 8) n;
  INSERT INTO books SELECT 100 + n, 'Book ' || n, 2980 + n FROM generate_series(1, 8) n;
  INSERT INTO reviews SELECT 500 + n, 'Review ' || n, 100 + n FROM generate_series(1, 8) n;`;

export const appFolder = (name) => join(import.meta.dirname, 'apps', name);

/** Only the app knows its database, unless `withUpstream`. It runs in a copy of its folder, which a test may edit. */
export async function servedApp(name, command, { withUpstream = false } = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'pgsleuth-test-')));
  const cwd = join(root, 'app');
  cpSync(appFolder(name), cwd, { recursive: true, filter: (path) => !path.endsWith('.cache') });
  symlinkSync(join(import.meta.dirname, '../../node_modules'), join(cwd, 'node_modules'));
  const [database, port, dashboard] = await Promise.all([createDatabase(SCHEMA), freePort(), freePort()]);
  const env = { APP_URL: database, APP_JDBC_URL: jdbcUrl(database), PORT: port, XDG_CACHE_HOME: join(root, 'cache') };
  const upstream = withUpstream ? ['--upstream', database, '--listen', '127.0.0.1:0'] : [];
  const site = `http://127.0.0.1:${port}`;
  const app = {
    cwd,
    env,
    database,
    http: `http://127.0.0.1:${dashboard}`,
    running: undefined,
    async start() {
      const args = [bin, 'serve', ...upstream, '--dashboard', `127.0.0.1:${dashboard}`, '--', ...command];
      app.running = launch(process.execPath, args, { cwd, env });
      while (!(await fetch(`${site}/ready`).catch(() => undefined))) {
        if (app.running.child.exitCode !== null) throw new Error(`serve exited:\n${app.running.output.stderr}`);
        await sleep(50);
      }
    },
    /** As Ctrl-C does. */
    stop() {
      app.running?.child.kill('SIGINT');
      return app.running?.done;
    },
    async restart() {
      expect((await app.stop()).code).toBe(0);
      await app.start();
    },
    async visit(...paths) {
      for (const path of paths) {
        const response = await fetch(site + path);
        expect(response.status, await response.text()).toBe(200);
      }
    },
    /** Empties the dashboard, and ends any comparison. */
    async forget() {
      await fetch(`${app.http}/api/reset`, { method: 'POST' });
      await fetch(`${app.http}/api/before`, { method: 'DELETE' });
    },
    write: (file, text) => writeFileSync(join(cwd, file), text),
    edit(file, from, to) {
      const text = readFileSync(join(cwd, file), 'utf8');
      expect(text).toContain(from);
      app.write(file, text.replace(from, to));
    },
    async remove() {
      await app.stop();
      rmSync(root, { recursive: true, force: true });
    },
  };
  return app;
}
