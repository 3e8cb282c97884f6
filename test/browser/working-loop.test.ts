// A developer's round: see a loop, edit, restart, and compare. The app runs behind `serve -- node app.js`.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { clipboard, eventually, expectAccessible, follow, goTo, textOf, useBrowser } from './browser.js';
import { servedApp } from './served.js';

const open = useBrowser();
const CONFIG = 'pgsleuth.config.json';
const [BOOKS, AUTHORS] = ['books.author_id → authors.id', 'authors.country_id → countries.id'];
let app: Awaited<ReturnType<typeof servedApp>>;

beforeAll(async () => {
  app = await servedApp('node', [process.execPath, 'app.js']);
  await app.start();
});
afterAll(() => app?.remove());

const press = (page, name) => page.getByRole('button', { name }).click();

async function clear(page) {
  await press(page, 'Clear');
  await textOf(page, '.before-after').toContain('Repeat the click');
}

test('with no upstream, Live says how the app is connected', async () => {
  const page = await open(app.http);
  await textOf(page).toMatch(/pgsleuth started node.*Waiting for the first statement.*--upstream/s);
  await app.visit('/books');
  await textOf(page).toContain(BOOKS);
  await page.getByRole('link', { name: 'Live' }).click();
  const { host, pathname } = new URL(app.database);
  await textOf(page).toMatch(new RegExp(`${pathname.slice(1)}\\s+on ${host}.*A hook named .* 9 statements`, 's'));
  expect(await page.content()).not.toContain('secret');
  await expectAccessible(page);
});

test('the entry on a finding’s page ignores it at once, it can still be proved, and a bad config changes nothing', async () => {
  await app.forget();
  await app.visit('/books');
  const page = await open(app.http);
  await follow(page, BOOKS);
  await press(page, `Copy ${CONFIG}`);
  await clipboard(page).toContain('"ignore"');
  app.write(CONFIG, await page.evaluate(() => navigator.clipboard.readText()));
  await textOf(page).toMatch(/Why it is ignored\s+why this is acceptable/);

  const isIgnored = async () => {
    await goTo(page, 'findings');
    await textOf(page, '.blank').toMatch(/Nothing to fix\s+1 ignored/);
    await follow(page, BOOKS);
    await press(page, 'Prove it');
    await textOf(page, '.on-demand').toContain('The rows are equal');
    await follow(page, 'See it in the waterfall');
    await textOf(page, '[aria-selected=true]').toMatch(/8×.*"authors"/s);
    for (const view of ['routes', 'units']) {
      await goTo(page, view);
      await textOf(page, 'tbody').toContain('GET /books');
      expect(await page.locator('tbody .tag').count(), view).toBe(0);
    }
  };
  await isIgnored();
  await app.forget();
  await app.visit('/books');
  await isIgnored();

  await goTo(page, 'findings');
  app.write(CONFIG, '{ "ignor": [] }');
  await textOf(page, '[role=status]').toMatch(/config.json:1:3: .*Unknown key.*The config from before stays in force/);
  await textOf(page, '.blank').toContain('1 ignored');
  expect(app.running.output.stderr).toMatch(/^! pgsleuth.config.json:1:3/m);

  rmSync(join(app.cwd, CONFIG));
  await textOf(page).toContain('1 finding, 1 place to fix');
  await textOf(page, '[role=status]').toBe('');
});

test('a write loop says why it has no proof', async () => {
  await app.forget();
  await app.visit('/rename');
  const page = await open(app.http);
  await follow(page, /row-by-row-write/);
  await textOf(page, '.fix').toContain('There is no proof, as this loop writes');
  expect(await page.getByRole('button', { name: 'Prove it' }).count()).toBe(0);
});

test('three loops are cured one by one, across restarts of the app', async () => {
  await app.forget();
  await app.visit('/books', '/authors', '/reviews');
  const page = await open(app.http);
  await follow(page, BOOKS);
  await textOf(page, '.excerpt .here').toBe('names.push((await book.getAuthor()).name);');
  const lines = (kind) => eventually(() => page.locator(`.diff .${kind}`).allInnerTexts());
  await lines('header').toContain('--- a/pages.js');
  await lines('removed').toEqual([
    '- for (const book of await Book.findAll()) {',
    '-   names.push((await book.getAuthor()).name);',
  ]);
  await lines('added').toEqual([
    expect.stringMatching(/^\+ .*findAll\(.*include/),
    expect.stringContaining('book.author'),
  ]);
  await page.locator('.snippet:has(.diff)').getByRole('button').click();
  await clipboard(page).toMatch(/^--- a\/pages.js\n\+\+\+ b\/pages.js\n@@/);
  await expectAccessible(page);

  const [removed, added] = await Promise.all(
    ['removed', 'added'].map((it) => page.locator(`.diff .${it}`).allInnerTexts()),
  );
  for (const [at, line] of removed.entries()) app.edit('pages.js', line.slice(1).trim(), added[at].slice(1).trim());
  app.edit('pages.js', 'import', '// Every line moves down.\nimport');
  await page.reload();
  await textOf(page, '.cause').toMatch(/The code has changed. pages.js was saved after this ran/);
  expect(await page.locator('.excerpt .here').count()).toBe(0);

  await clear(page);
  await app.restart();
  await app.visit('/books');
  await textOf(page, '.before-after').toMatch(new RegExp(`1 gone, 2 not repeated.*gone\\s+${BOOKS}`, 's'));

  await clear(page);
  await app.visit('/authors');
  await textOf(page, '.before-after').toMatch(/1 still here, 1 not repeated.*not repeated\s+reviews.book_id/s);
  await textOf(page, '.finding-row').toMatch(new RegExp(`${AUTHORS}.*still here`, 's'));
  await follow(page, AUTHORS);
  await textOf(page, '.excerpt .here').toBe('names.push((await author.getCountry()).name);');
  await textOf(page, '.cause').not.toContain('has changed');
  await goTo(page, 'findings');

  // Without Clear this time. The app has not even connected when it answers.
  app.edit('pages.js', 'await Author.findAll()', '[]');
  await app.restart();
  await app.visit('/authors');
  await textOf(page, '.before-after').toMatch(new RegExp(`1 gone, 1 not repeated.*gone\\s+${AUTHORS}`, 's'));
  await clear(page);
  await textOf(page, '.before-after').not.toContain(AUTHORS);

  await press(page, 'End comparison');
  await eventually(() => page.locator('.before-after').count()).toBe(0);
});

test('a log line from before a restart is not explained as another', async () => {
  const send = (text) => app.visit(`/sql?${new URLSearchParams({ text })}`);
  await app.restart();
  await send('SELECT name FROM countries');
  const page = await open(`${app.http}/#/log?search=countries`);
  await page.locator('.disclose').click();
  const request = await page.getByRole('link', { name: 'Its request' }).getAttribute('href');
  await app.restart();
  await send('SELECT name FROM reviews');
  await textOf(page, '[role=status]').toBe('');
  await press(page, 'Explain');
  await textOf(page, '.on-demand').toMatch(/Not run. .*before pgsleuth was cleared or restarted/);
  await goTo(page, request.slice(2));
  await textOf(page).toContain('This request is no longer kept');
});
