import { expect, test } from 'vitest';
import { viewsOf } from '../../src/engine/views.js';
import { from } from '../by-call-site/hooked.js';
import { App, listing } from '../places/app.js';
import { sampleSource } from '../server/sample.js';
import { start } from '../server/start.js';
import { author } from '../support/library.js';
import { range } from '../support/simulation.js';
import { eventually, expectAccessible, goTo, textOf, useBrowser } from './browser.js';

const open = useBrowser();

/** Seven pages loop through one DAO and one `query()` helper. The last is Django's, and a package has a loop too. */
async function openSevenPages() {
  const app = new App({ why: '' });
  for (const n of range(7))
    app.request(`GET /page${n}`, listing(`page${n}`, 10 * n, range(10 - n)), { library: n < 7 ? 'sql' : 'django' });
  const inPackage = range(3).map((id) => from(['site-packages/engine.py:4 run loop package'], author(70 * id)));
  app.request('GET /engine', inPackage);
  const source = { ...sampleSource(), ...viewsOf(app.collector, false, () => []) };
  return { app, source, page: await open((await start({ source })).url) };
}

test("seven loops through one helper are seven places, and a route's page leads to its own line and cure", async () => {
  const { page } = await openSevenPages();
  await textOf(page).toMatch(/1 finding, 7 places to fix.*1 place wholly inside installed packages/s);
  expect(await page.locator('.groups .line-of').allInnerTexts()).toEqual(
    range(7).map((n) => `dao.py:20, in the loop at views.py:${10 * n + 1}`),
  );

  await goTo(page, `routes/${encodeURIComponent('GET /page7')}`);
  await textOf(page, '.finding-links').toMatch(/in the loop at views.py:71\s+2 statements/);
  await page.locator('.finding-links a').click();
  await textOf(page, '.cause').toMatch(/dao.py:20.*The loop\s+views.py:71.*Parent query\s+dao.py:10/s);
  await textOf(page, '.fix').toMatch(/The cure in Django.*The same finding in other places/s);
  await textOf(page, '.evidence').toMatch(/On 1 route\s+GET \/page7/);
  await expectAccessible(page);
});

test('after Clear, a cured place is gone and one whose request failed is not', async () => {
  const { app, source, page } = await openSevenPages();
  app.collector.reset(0);
  app.request('GET /page1', listing('page1', 10, range(9)).slice(0, 1)).request('GET /page2', [], { failed: true });
  source.change();
  await textOf(page, '.before-after').toMatch(
    /1 gone, 1 not confirmed, 6 not repeated.*gone.*views.py:11.*views.py:21.*request, job or test failed/s,
  );
});

test('the Why view explains a line, and leads to its place', async () => {
  const { page } = await openSevenPages();
  await page.getByRole('link', { name: 'Why' }).click();
  await textOf(page).toContain('Ask about a table or a line');
  await page.getByRole('searchbox').fill('nowhere.py');
  await textOf(page).toContain('No statement was on a table');
  await page.getByRole('searchbox').fill('views.py:31');
  await textOf(page).toMatch(/1 repeat\s+Reported: 7 times in GET \/page3/);
  await expectAccessible(page);
  await page.getByRole('link', { name: 'See the place' }).click();
  await eventually(() => page.locator('.cause').innerText()).toContain('views.py:31');
});
