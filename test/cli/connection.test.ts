import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { withoutMistyped } from '../../src/executions/mistyped.js';
import { printable, wrap } from '../../src/formats/text.js';
import { withoutValues } from '../../src/sql/tags.js';
import { SCHEMA } from '../gate/release-app.js';
import { pgsleuth, scratch, serve } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

/** Runs `code` under check, with `db` connected as node-postgres would by itself. */
async function check(code, env, flags = []) {
  const app = `import pg from 'pg'; import fs from 'node:fs';
    const db = new pg.Client(process.env.DATABASE_URL); await db.connect(); ${code}; await db.end()`;
  const args = ['check', ...flags, '--', process.execPath, '--no-deprecation', '--input-type=module', '-e', app];
  const result = await pgsleuth(args, { cwd: import.meta.dirname, env });
  expect(result.code, result.stderr).toBe(0);
  return result;
}

test('a service and a password file lead through the proxy, serve the catalog, and leave no copy', async () => {
  const { hostname, port, pathname, username, password } = new URL(await createDatabase(SCHEMA));
  const HOME = scratch();
  const service = `[shop]\nhost=${hostname}\nport=${port}\nuser=${username}\ndbname=${pathname.slice(1)}\nsslmode=prefer`;
  writeFileSync(join(HOME, '.pg_service.conf'), `${service}\napplication_name=shop\n`);
  writeFileSync(join(HOME, '.pgpass'), `${hostname}:${port}:*:${username}:${password}\n`, { mode: 0o600 });
  const show = `await db.query('SELECT * FROM books');
    console.log(JSON.stringify({ ...process.env, services: fs.readFileSync(process.env.PGSERVICEFILE, 'utf8') }))`;
  const { stdout, stderr } = await check(show, { HOME, PGSERVICE: 'shop' }, ['--upstream', 'service=shop']);
  const env = JSON.parse(stdout);
  expect(env.services).toMatch(
    new RegExp(`^\\[shop\\]\\nhost=127.0.0.1\\nport=${env.PGPORT}\\n.*\\n.*\\napplication_name=shop\\n\\n`),
  );
  expect([env.PGSERVICE, env.PGPASSWORD, existsSync(env.PGPASSFILE)]).toEqual(['shop', undefined, false]);
  expect(stderr).not.toContain('catalog');
});

test("with --upstream, the app's own options still reach the server", async () => {
  const url = await createDatabase(`CREATE SCHEMA shop; SET search_path = shop; ${SCHEMA}`);
  const code = "console.log((await db.query('SELECT count(*) FROM books')).rows[0].count)";
  const { stdout } = await check(code, { DATABASE_URL: `${url}?options=-c+search_path%3Dshop` }, ['--upstream', url]);
  expect(stdout).toBe('6\n');
});

test('serve warns at once when the catalog login is refused', async () => {
  const url = new URL(await createDatabase());
  url.password = 'hunter2';
  const proxy = await serve(url.href);
  onTestFinished(() => proxy.stop());
  await expect.poll(() => proxy.output.stderr, { timeout: 30_000 }).toMatch(/! Cannot read the catalog.*password/);
  expect(proxy.output.stderr).not.toContain('hunter2');
});

test('a value that was mistyped as an identifier reaches no file', async () => {
  const folder = scratch();
  const flags = ['json', 'html', 'log', 'record'].flatMap((name) => [`--${name}`, join(folder, name)]);
  const texts = ['name = "hunter2"', 'name = hunter2', 'name = Ann hunter2', 'name = ann@hunter2.example'];
  const code = `for (const text of ${JSON.stringify(texts)}) await db.query('SELECT * FROM authors WHERE ' + text).catch(() => {})`;
  await check(code, { DATABASE_URL: await createDatabase(SCHEMA) }, flags);
  expect(readFileSync(join(folder, 'log'), 'utf8')).toContain('FROM authors WHERE name = ');
  for (const file of readdirSync(folder))
    expect(readFileSync(join(folder, file), 'utf8'), file).not.toContain('hunter2');
});

test.each([
  ['INSERT INTO t (a, b) VALUES ($1, "x y"), (z, NULL)', 'INSERT INTO t (a, b) VALUES ($1, "?"), ("?", NULL)'],
  ['SELECT a FROM t WHERE b IN (x, "y") OR c LIKE z', 'SELECT a FROM t WHERE b IN ("?", "?") OR c LIKE "?"'],
  ['SELECT "a@b.example" FROM t', 'SELECT "?" FROM t'],
  ['SELECT nmae FROM t JOIN u ON t.a = u.a WHERE b = lower(c) AND d = true AND e IN (SELECT f, g FROM v)'],
])('in a failed %s, names in the place of values are withheld', (text, shown = text) => {
  expect(withoutMistyped({ text, kind: 'select' }, '42703')).toBe(shown);
  expect(withoutMistyped({ text, kind: 'select' }, '23505')).toBe(text);
});

test.each([
  ['/posts/2024-01-31/417-my-trip/88.json', '/posts/:id/:id/:id'],
  ['/commits/9fceb02d/users/ann%20lee;jsessionid=A1', '/commits/:id/users/:id'],
  ['/call/+15550100?filter[name]=ann', '/call/:id'],
  ['/v1/1.0/oauth2/2fa/s3/defaced/{id}'],
  [String.raw`^books/(?P<id>\d+)/$`],
])('in the route %s, what can be recognised as a value is withheld', (route, shown = route) => {
  expect(withoutValues(route)).toBe(shown);
});

test('no line holds a command for a CI runner, however it is wrapped', () => {
  const text = 'a ##[error]b ###[x] ##vso[task.complete] ##teamcity[c] \u202e ::error::d ::add-mask e=f::g';
  for (const line of [printable(' ::error::x'), printable(text), ...wrap(text, 5)]) {
    expect(line).not.toMatch(/##\w*\[|^\s*::\S+::|\u202e/);
  }
  expect(printable('::text, a ## b')).toBe('::text, a ## b');
});
