import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { serve } from '../support/cli.js';
import { createDatabase, withClient } from '../support/database.js';
import { clipboard, eventually, expectAccessible, goTo, textOf, useBrowser } from './browser.js';
import { openShop, SCHEMA } from './shop.js';

const open = useBrowser();
const N_PLUS_ONE = 'books.author_id → authors.id';
let database: string;
let proxy: Awaited<ReturnType<typeof serve>>;
let shop: ReturnType<typeof openShop>;

beforeAll(async () => {
  database = await createDatabase(SCHEMA);
  proxy = await serve(database);
  shop = openShop(proxy.through());
});
beforeEach(() => proxy.reset().then(() => fetch(`${proxy.http}/api/before`, { method: 'DELETE' })));
afterAll(async () => {
  await shop?.close();
  await proxy?.stop();
});

const titles = (page) => eventually(async () => (await page.locator('.finding-row .title').allInnerTexts()).sort());

test('leads from the empty state, through live ORM traffic, to a cure', async () => {
  const fresh = await serve(database);
  onTestFinished(() => fresh.stop());
  const page = await open(fresh.http);
  const address = `127.0.0.1:${fresh.port}${new URL(database).pathname}`;
  await textOf(page).toContain(`jdbc:postgresql://${address}`);
  await page.getByRole('button', { name: 'Copy URL' }).click();
  await clipboard(page).toBe(`postgres://postgres@${address}`);
  await expectAccessible(page);

  const app = openShop(`postgres://postgres:secret@${address}`);
  await app.listBooks();
  await app.close();
  await page.getByRole('link', { name: N_PLUS_ONE }).click();

  await textOf(page, '.lineage').toMatch(
    /1 query on books.*books\.author_id\s+40 queries by\s+authors\.id\s+primary key/s,
  );
  const [finding] = (await fresh.report()).findings;
  await textOf(page, '.fix').toMatch(/The cure in Sequelize.*include/s);
  await page.locator('.fix').getByRole('button').first().click();
  await clipboard(page).toBe(finding.cure.options[0].code);
  await page.getByRole('button', { name: 'Copy Batched SQL' }).click();
  await clipboard(page).toBe(finding.batched.sql);
  await page.getByRole('button', { name: 'Copy pgsleuth.config.json' }).click();
  await clipboard(page).toContain(finding.id);
  expect(JSON.parse(await page.evaluate(() => navigator.clipboard.readText()))).toEqual({
    ignore: [{ id: finding.id, reason: expect.any(String) }],
  });
  await expectAccessible(page);

  await page.reload();
  await textOf(page, 'h1').toBe(N_PLUS_ONE);
  expect(page.requested.filter((url) => !url.startsWith(fresh.http))).toEqual([]);

  await fresh.stop();
  await textOf(page, '[role=status]').toContain('Live feed lost');
});

test('filters the findings through the URL, and lists the rules that passed', async () => {
  await shop.listBooks();
  await shop.listPublishers();
  const page = await open(proxy.http);
  const natural = 'books.publisher_code → publishers.code';
  await titles(page).toEqual([N_PLUS_ONE, natural]);
  await textOf(page, '.rules').toMatch(/cartesian-join\s.*\sPassed/);
  await expectAccessible(page);

  for (const [name, value, expected] of [
    ['rule', 'eager-non-pk-join', [natural]],
    ['table', 'authors', [N_PLUS_ONE]],
    ['route', '/catalogue', [natural]],
  ]) {
    await page.getByLabel(`Filter by ${name}`).selectOption(value);
    await titles(page).toEqual(expected);
    await page.reload();
    await titles(page).toEqual(expected);
    await page.getByLabel(`Filter by ${name}`).selectOption('');
  }
  await goTo(page, 'findings?confidence=medium');
  await textOf(page).toContain('No finding matches');
});

test('shows which findings are gone after Clear and the same click', async () => {
  await shop.listBooks();
  await shop.listPublishers();
  const page = await open(proxy.http);
  await titles(page).toHaveLength(2);
  await page.getByRole('button', { name: 'Clear' }).click();
  await textOf(page, '.before-after').toContain('Repeat the click');
  await textOf(page, '.before-after').not.toContain('gone');

  await shop.listBooksCured();
  await textOf(page, '.before-after').toContain('1 gone, 1 not repeated');
  await shop.listPublishers();
  await textOf(page, '.before-after').toMatch(new RegExp(`1 gone, 1 still here.*gone\\s+${N_PLUS_ONE}`, 's'));
  await expectAccessible(page);
});

test('draws a unit across connections, with its transaction marked', async () => {
  await shop.listPublishers();
  const page = await open(`${proxy.http}/#/units`);
  await textOf(page, 'tbody').toContain('eager-non-pk-join');
  await expectAccessible(page);
  await page.getByRole('link', { name: '/catalogue' }).click();
  await textOf(page, '.row-tree').toMatch(/12×\s+SELECT .* FROM "publishers"/);
  expect(await page.locator('.lanes .track').count()).toBeGreaterThan(1);
  expect(await page.locator('.lanes path.transaction').count()).toBe(1);
  await expectAccessible(page);
});

test('takes the keyboard through a loop of 5,000, with only the rows in sight in the page', async () => {
  await shop.listBooks(5000);
  const page = await open(proxy.http);
  await titles(page).toEqual([N_PLUS_ONE]);
  const tabTo = async (selector) => {
    await page.locator(selector).first().waitFor();
    for (let presses = 0; !(await page.evaluate((s) => document.activeElement.matches(s), selector)); presses++) {
      expect(presses, `presses of Tab to reach ${selector}`).toBeLessThan(30);
      await page.keyboard.press('Tab');
    }
  };
  for (const link of ['.finding-row', '.cause a']) {
    await tabTo(link);
    await page.keyboard.press('Enter');
  }
  await tabTo('[role=tree]');
  await textOf(page, '[aria-selected=true]').toContain('5,000×');
  const position = () => eventually(() => page.locator('[aria-selected=true]').getAttribute('aria-posinset'));

  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('End');
  await position().toBe('5000');
  await page.keyboard.press('ArrowUp');
  await position().toBe('4999');
  expect(await page.getByRole('treeitem').count()).toBeLessThan(50);
  await page.keyboard.press('ArrowLeft');
  await page.keyboard.press('ArrowLeft');
  await eventually(() => page.locator('[aria-level="2"]').count()).toBe(0);
});

test('follows the query log, pauses it and searches its values', async () => {
  const page = await open(`${proxy.http}/#/log`);
  await withClient(proxy.through(), async (client) => {
    const find = (name) => client.query('SELECT id FROM authors WHERE name = $1', [name]);
    await find('first');
    await textOf(page).toContain("name = 'first'");

    await page.getByRole('button', { name: 'Pause' }).click();
    const refreshed = page.waitForResponse(
      async (response) => response.url().includes('/api/report') && (await response.json()).totals.errors === 1,
    );
    await find('second');
    await expect(client.query('SELECT missing FROM authors')).rejects.toThrow();
    await refreshed;
    await textOf(page).not.toContain('second');
    await page.getByRole('button', { name: 'Resume' }).click();
    await textOf(page).toMatch(/42703.*'second'.*'first'/s);
  });
  await expectAccessible(page);

  await page.keyboard.press('/');
  await page.keyboard.type('SECOND');
  await eventually(() => page.locator('tbody tr').count()).toBe(1);
  expect(page.url()).toContain('#/log?search=SECOND');
});

test('sorts the shapes, charts the statements and pages the log', async () => {
  await shop.listBooks(60);
  const page = await open(`${proxy.http}/#/shapes`);
  await page.getByRole('button', { name: 'Calls' }).click();
  await textOf(page, 'tbody tr').toMatch(/FROM "authors".*\s60\s/s);
  await page.getByRole('img', { name: 'Statements over time' }).waitFor();
  await page.locator('tbody').getByRole('button').first().click();
  await textOf(page, '.opened').toMatch(/"name".*\nFROM "authors" AS "author"\nWHERE/);
  await expectAccessible(page);

  await goTo(page, 'log?search=authors');
  await page.getByRole('link', { name: 'Next' }).click();
  await textOf(page, '.pager').toContain('51–60 of 60');
});

test('shows no values with --redact', async () => {
  const redacted = await serve(database, ['--redact']);
  onTestFinished(() => redacted.stop());
  await withClient(redacted.through(), (client) => client.query("SELECT $1::text, 'hush-1'", ['hush-2']));
  const page = await open(`${redacted.http}/#/log`);
  await textOf(page).toContain('SELECT $1');
  expect(await page.content()).not.toContain('hush');
});
