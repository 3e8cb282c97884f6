import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pgsleuth, scratch } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { SCHEMA } from './release-app.js';

const DSN = 'postgres://me:hunter2@db/x';
const APP = `import { speaker } from ${JSON.stringify(join(import.meta.dirname, '../support/speaker.js'))};
const app = await speaker(process.env.DATABASE_URL);
async function loop() {
  for (const book of await app.sql('SELECT * FROM books')) await app.sql('SELECT * FROM authors WHERE id = $1', book.author_id);
}
app.say({ test: { id: 1, name: 'resets ' + process.env.DSN } });
await loop();
const scopes = process.env.PGSLEUTH_URL + '/api/scopes';
const body = JSON.stringify({ name: 'scope ' + process.env.DSN });
const { id } = await (await fetch(scopes, { method: 'POST', headers: { 'content-type': 'application/json' }, body })).json();
await loop();
await fetch(scopes + '/' + id, { method: 'DELETE' });
await app.end();`;

const OUTPUTS = ['json', 'markdown', 'junit', 'sarif', 'html'].flatMap((name) => [`--${name}`, name]);

function expectNoSecret(cwd, { code, stdout, stderr }) {
  expect(code, stdout + stderr).toBe(0);
  expect(stdout + stderr).not.toContain('hunter2');
  for (const file of readdirSync(cwd)) expect(readFileSync(join(cwd, file), 'utf8'), file).not.toContain('hunter2');
  return JSON.parse(readFileSync(join(cwd, 'json'), 'utf8')).scopes.map(({ name }) => name);
}

test("a credential in a test's or a scope's name reaches no output", async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'app.mjs'), APP);
  const flags = [...OUTPUTS, '--log', 'log', '--record', 'record', '--update-baseline'];
  const env = { DATABASE_URL: await createDatabase(SCHEMA), DSN };
  const result = await pgsleuth(['check', ...flags, '--', 'env', 'NODE_OPTIONS=', process.execPath, 'app.mjs'], {
    cwd,
    env,
  });
  expect(expectNoSecret(cwd, result)).toContain('scope postgres://me:***@db/x');
  expect(readFileSync(join(cwd, 'pgsleuth.baseline.json'), 'utf8')).toContain('resets postgres://me:***@db/x');
});

test('nor does one that an older capture or baseline holds', async () => {
  const [cwd, capture] = [scratch(), join(scratch(), 'capture')];
  const stored = (kind) =>
    readFileSync(join(import.meta.dirname, 'release', `format-1.${kind}`), 'utf8').replace(
      'lists books',
      `lists ${DSN}`,
    );
  writeFileSync(capture, stored('capture'));
  writeFileSync(join(cwd, 'pgsleuth.baseline.json'), stored('baseline'));
  const result = await pgsleuth(['analyze', capture, ...OUTPUTS, '--update-baseline'], { cwd });
  expect(expectNoSecret(cwd, result)).toEqual(['lists postgres://me:***@db/x', 'lists reviews']);
});
