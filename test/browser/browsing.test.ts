// Finding one's way between the log, the requests, the tests and a report.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { pgsleuth } from '../support/cli.js';
import { withClient } from '../support/database.js';
import { clipboard, eventually, follow, goTo, textOf, useBrowser } from './browser.js';
import { servedApp } from './served.js';

const open = useBrowser();
const LAPTOP = { viewport: { width: 1280, height: 600 } };

/** Below the top bar, which stays in place. */
const isInView = (locator) =>
  eventually(() =>
    locator.evaluate((element) => {
      const { top, bottom } = element.getBoundingClientRect();
      return top >= 48 && bottom <= innerHeight;
    }),
  ).toBe(true);

/** Requires the same after Back, and again after a reload. */
async function comesBack(page, check) {
  await page.goBack();
  await check();
  await page.reload();
  await check();
}

describe.each([
  ['no upstream', false],
  ['an upstream', true],
])('with %s', (_, withUpstream) => {
  let app: Awaited<ReturnType<typeof servedApp>>;
  beforeAll(async () => {
    app = await servedApp('node', [process.execPath, 'app.js'], { withUpstream });
    await app.start();
  });
  afterAll(() => app?.remove());

  const send = (text, values) =>
    app.visit(`/sql?${new URLSearchParams({ text, values: values ? JSON.stringify(values) : '' })}`);

  test('a log line is the SQL as sent, which is found, copied, run and explained', async () => {
    const ids = Array.from({ length: 300 }, (_, at) => 2900 + at).join(', ');
    const statements = [
      ['SELECT name FROM countries WHERE id IN (1, 2, 3)', undefined, 'IN (1, 2, 3)'],
      [`SELECT name FROM authors WHERE id IN (${ids})`, undefined, '2981, 2982'],
      ["SELECT id FROM authors WHERE name <> 'O''Brien'", undefined, "'O''Brien'"],
      [
        'SELECT name FROM authors WHERE id = $1',
        ['2981'],
        'WHERE id = 2981',
        'SELECT name FROM authors WHERE id = 2981',
      ],
      [
        'SELECT id FROM books WHERE name NOT IN ($1, $2) AND name <> $3',
        ["D'Arcy, Jr", 'Book 1', '7'],
        "D''Arcy",
        "SELECT id FROM books WHERE name NOT IN ('D''Arcy, Jr', 'Book 1') AND name <> '7'",
      ],
    ];
    for (const [text, values] of statements) await send(text, values);
    const page = await open(`${app.http}/#/log`);
    await page.getByRole('button', { name: 'Pause' }).click();
    for (const [text, values, search, sent = text] of statements) {
      await page.getByRole('searchbox').fill(search);
      await eventually(() => page.locator('.disclose').allInnerTexts()).toEqual([
        expect.stringContaining(sent.slice(0, 60)),
      ]);
      await page.locator('.disclose').click();
      await page.getByRole('button', { name: 'Copy' }).click();
      await clipboard(page).toBe(sent);
      const [copy, original] = await withClient(app.database, async (client) => [
        await client.query(sent),
        await client.query(text, values),
      ]);
      expect(copy.rows).toEqual(original.rows);
      await page.getByRole('button', { name: 'Explain' }).click();
      await textOf(page, '.on-demand').toContain('actual');
    }
  });

  test('Back and a reload return to the same row, open and in view, however much came since', async () => {
    await app.forget();
    await app.visit('/long');
    const page = await open(`${app.http}/#/log`, LAPTOP);
    const opened = page.locator('.opened');

    await page.locator('.disclose').nth(30).click();
    const line = await opened.locator('pre').innerText();
    // The request loads after the page has come to rest at its top.
    await page.route('**/api/units/*', (route) => sleep(400).then(() => route.continue()), { times: 1 });
    await follow(page, 'Its request');
    await textOf(page, '[aria-selected=true]').toContain(/n\d+/.exec(line)[0]);
    await isInView(page.locator('[aria-selected=true]'));
    await app.visit(...Array(30).fill('/reviews'));
    await comesBack(page, async () => {
      await textOf(page, '.opened pre').toBe(line);
      await isInView(opened.getByRole('link', { name: 'Its request' }));
      await textOf(page, '.pause').toBe('Resume');
    });

    await goTo(page, 'shapes');
    await textOf(page, 'h1').toBe('Statements');
    await page.locator('.disclose').nth(35).click();
    const shape = await opened.locator('pre').innerText();
    await follow(page, /log line/);
    await textOf(page, 'h1').toBe('Query log');
    await comesBack(page, async () => {
      await textOf(page, '.opened pre').toBe(shape);
      await isInView(opened.getByRole('link', { name: /log line/ }));
    });

    await goTo(page, 'units');
    await follow(page, 'GET /long');
    await textOf(page, 'h1').toBe('GET /long');
    await app.visit(...Array(25).fill('/reviews'));
    await comesBack(page, () => isInView(page.getByRole('link', { name: 'GET /long' })));

    await follow(page, 'GET /long');
    await page.getByRole('treeitem', { name: /8×/ }).first().click();
    await page.getByRole('treeitem', { name: 'No. 5' }).click();
    await follow(page, 'Totals');
    await textOf(page, 'h1').toBe('Statements');
    await comesBack(page, async () => {
      await textOf(page, '[aria-selected=true]').toContain('No. 5');
      await isInView(page.locator('[aria-selected=true]'));
    });
  });

  test('"See it in the waterfall" has the loop in view, far down a long request', async () => {
    await app.forget();
    await app.visit('/long');
    const page = await open(app.http, { viewport: { width: 1280, height: 480 } });
    for (const [title, table] of [
      ['books.author_id', 'authors'],
      ['authors.country_id', 'countries'],
    ]) {
      await goTo(page, 'findings');
      await follow(page, title);
      await follow(page, 'See it in the waterfall');
      await textOf(page, '[aria-selected=true]').toMatch(new RegExp(`8×.*FROM "${table}"`, 's'));
      await isInView(page.locator('[aria-selected=true]'));
    }
  });
});

describe('an HTML report', () => {
  let app: Awaited<ReturnType<typeof servedApp>>;
  beforeAll(async () => {
    app = await servedApp('node', []);
  });
  afterAll(() => app?.remove());

  async function reportOf(...args) {
    const { stderr } = await pgsleuth(['check', '--html', 'report.html', '--', process.execPath, ...args], {
      cwd: app.cwd,
      env: app.env,
    });
    expect(stderr).toContain('books.author_id -> authors.id');
    return open(pathToFileURL(join(app.cwd, 'report.html')).href);
  }

  test('has a row for each of two tests named "works", and tags the loop in one’s own body', async () => {
    const page = await reportOf('--test', 'first.spec.js', 'second.spec.js');
    await textOf(page, '.blank').toMatch(/Nothing to fix\s+1 finding outside the app’s code/);
    await goTo(page, 'tests?sort=statements');
    await eventually(() => page.locator('tbody .lead').allInnerTexts()).toEqual([
      expect.stringMatching(/^works first.spec.js 1 finding outside the app’s code/),
      expect.stringMatching(/^works second.spec.js\s*$/),
    ]);
    await page.getByRole('link', { name: 'works' }).last().click();
    await textOf(page).toMatch(/second.spec.js.*No findings/s);
    await page.goBack();
    await follow(page, 'works');
    await textOf(page, '.finding-links').toMatch(/authors.id\s+test code\s+first.spec.js:7/);
    await textOf(page).not.toContain('No findings');
  });

  test('has no link to a page that it does not hold', async () => {
    const page = await reportOf('flood.js');
    const linksOf = async (view, row = page.locator('.disclose').last()) => {
      await goTo(page, view);
      await row.click();
      await page.locator('.opened').waitFor();
      return page.locator('.opened .links a');
    };
    const newest = await linksOf('shapes?search=max(id) FROM reviews');
    await eventually(() => newest.allInnerTexts()).toEqual(['250 log lines']);
    await newest.click();
    await textOf(page, '.pager').toContain('of 250');
    expect(await (await linksOf('shapes?search=WHERE author.id')).count()).toBe(0);

    expect(await (await linksOf('log?offset=1950')).allInnerTexts()).not.toContain('Its request');
    await linksOf('log');
    await follow(page, 'Its request');
    await textOf(page).toContain('Waterfall');
  });
});
