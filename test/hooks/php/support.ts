import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { freePort } from '../../../scripts/postgres.js';
import { loadingVariables } from '../../../src/cli/hook-variables.js';
import { phpLoaders } from '../../../src/cli/php-loader.js';
import { succeed } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { play } from '../conformance/play.js';
import { builtHooks, lineAt } from '../support.js';

const here = import.meta.dirname;

/** The variables that load the built hook. */
export const hookedEnv = (env = {}) =>
  loadingVariables(
    phpLoaders({ hooks: builtHooks, scratch: join(here, '.cache', `worker-${process.env.VITEST_POOL_ID}`), env }),
    env,
  );

export const createBlog = () =>
  createDatabase(`
    CREATE TABLE authors (id serial PRIMARY KEY, name text NOT NULL);
    CREATE TABLE posts (id serial PRIMARY KEY, title text NOT NULL, author_id int NOT NULL REFERENCES authors);
    CREATE TABLE comments (id serial PRIMARY KEY, body text NOT NULL, post_id int NOT NULL REFERENCES posts);
    CREATE TABLE tags (id serial PRIMARY KEY, label text, owner_id int, owner_type text);
    CREATE TABLE post_tag (post_id int REFERENCES posts, tag_id int REFERENCES tags);
    CREATE TABLE jobs (id serial PRIMARY KEY, queue text, payload text, attempts int, reserved_at int, available_at int, created_at int);
    INSERT INTO authors (name) SELECT 'author ' || n FROM generate_series(1, 6) n;
    INSERT INTO posts (title, author_id) SELECT 'post ' || n, n FROM generate_series(1, 6) n;
    INSERT INTO comments (body, post_id) SELECT 'comment ' || n, 1 + n % 6 FROM generate_series(1, 12) n;`);

/** Call while tests are being defined. Gives a function that copies an app to a folder in which it may write. */
export function useCopies() {
  const folders = [];
  afterAll(() => {
    for (const folder of folders) rmSync(folder, { recursive: true, force: true });
  });
  return (app: string) => {
    folders.push(realpathSync(mkdtempSync(join(tmpdir(), 'pgsleuth-php-'))));
    cpSync(join(here, app), folders.at(-1), { recursive: true });
    return folders.at(-1);
  };
}

/** Gives a copy of the Laravel app a vendor folder, with the framework in it. */
export async function installLaravel(cwd: string, libraries: string) {
  cpSync(join(libraries, 'Illuminate'), join(cwd, 'vendor/laravel/framework/src/Illuminate'), { recursive: true });
  for (const folder of ['bootstrap/cache', 'storage/views']) mkdirSync(join(cwd, folder), { recursive: true });
  await succeed('composer', ['dump-autoload', '--no-plugins'], { cwd, env: { COMPOSER_HOME: join(cwd, '.composer') } });
}

/** The variables by which Laravel finds a database. */
export function laravelVariables(url: string) {
  const { hostname, port, pathname, username, password } = new URL(url);
  return {
    DB_HOST: hostname,
    DB_PORT: port,
    DB_DATABASE: pathname.slice(1),
    DB_USERNAME: username,
    DB_PASSWORD: password,
  };
}

/** A command that starts a server, in which PORT stands for a free port, and prints its answer for each path. */
export async function driving(server: string[], paths: string[]) {
  const port = String(await freePort());
  const command = server.map((word) => word.replace('PORT', port));
  return [process.execPath, join(here, 'drive.js'), port, paths.join(' '), ...command];
}

/** Each loop as its origin, its units, and the label that follows the word LOOP on its line. */
export function loopsIn({ findings }, folder: string) {
  const label = (source) => /LOOP (\w+)/.exec(source ? lineAt(source, folder) : '')?.[1] ?? JSON.stringify(source);
  return findings
    .filter(({ rule }) => rule === 'n-plus-one' || rule === 'row-by-row-write')
    .flatMap(({ origin, sites }) => sites.map((site) => `${label(site.source)}: ${origin}, ${site.routes.join(', ')}`))
    .sort();
}

/** The latest that the hook said of each model while a script ran. */
export async function modelsOf(command: string[], cwd: string) {
  const played = await play({ cwd, env: hookedEnv(), command: () => command }, await createBlog(), 'models');
  const tables = played.connections.flatMap(({ messages }) => messages.flatMap(({ models }) => models?.tables ?? []));
  return { ...played, models: Object.fromEntries(tables.map((table) => [table.name, table])) };
}
