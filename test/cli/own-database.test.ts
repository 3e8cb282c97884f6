import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { check } from '../hooks/support.js';
import { pgsleuth } from '../support/cli.js';
import { adminUrl, createDatabase, withClient } from '../support/database.js';

const PG = JSON.stringify(createRequire(import.meta.url).resolve('pg'));
const SCHEMA = 'CREATE TABLE plants AS SELECT 1 AS id';

/** As under dotenv, a variable that is set outranks the settings file. */
const truncating = (fromFile) => [
  process.execPath,
  '-e',
  `const db = new (require(${PG}).Client)(process.env.DATABASE_URL ?? '${fromFile}');
   db.connect().then(() => db.query('TRUNCATE plants')).then(() => db.end())`,
];
const rowsOf = (url) => withClient(url, async (client) => (await client.query('TABLE plants')).rowCount);

function shellFor(url) {
  const { hostname, port, username, password, pathname } = new URL(url);
  return { PGHOST: hostname, PGPORT: port, PGUSER: username, PGPASSWORD: password, PGDATABASE: pathname.slice(1) };
}

test.each([
  ['check', () => []],
  ['check', () => ['--listen', '0']],
  ['check', () => ['--upstream', new URL(adminUrl()).host]],
  ['serve', () => ['--listen', '0', '--dashboard', '0']],
])("under %s (%#), the shell's database does not replace the one in the tests' file", async (command, flags) => {
  const [development, testing] = [await createDatabase(SCHEMA), await createDatabase(SCHEMA)];
  const args = [command, ...flags(), '--', ...truncating(testing)];
  const { code, stderr } = await pgsleuth(args, { env: shellFor(development) });
  expect([code, await rowsOf(development), await rowsOf(testing)], stderr).toEqual([0, 1, 0]);
  expect(stderr).toContain(`Used ${new URL(testing).pathname.slice(1)} on ${new URL(testing).host}.`);
});

test('a hooked program sees its variables as they were, and its child with no hook sees them redirected', async () => {
  const env = { ...shellFor(adminUrl()), DATABASE_URL: 'postgres://app@shared.test:5432/shop?sslmode=require' };
  const show = `const own = Object.entries(process.env).filter(([name]) => /^(PG(?!SLEUTH)|DATABASE|SPRING)/.test(name));
    console.log(JSON.stringify([Object.fromEntries(own), String(child_process.execSync('echo $DATABASE_URL'))]))`;
  const [own, childs] = JSON.parse((await check([process.execPath, '-e', show], { env })).stdout);
  expect(own).toEqual(env);
  expect(childs).toMatch(/^postgres:\/\/app@127\.(?!0\.0\.1)[\d.]+:\d+\/shop\?sslmode=disable\n$/);
});
