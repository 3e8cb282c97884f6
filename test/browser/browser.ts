import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

const OFFLINE_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function findChromium() {
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error('Install Chromium (apt-get install chromium), or set CHROMIUM to its path.');
  return found;
}

export const NARROW = { width: 420, height: 800 };
export const DESKTOP = { width: 1280, height: 800 };

/**
 * Starts Chromium for a test file, and gives a function that opens a page. A test fails if its page throws or breaks
 * its content security policy, unless it empties `page.faults`.
 */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: OFFLINE_FLAGS });
  });
  afterAll(() => browser?.close());

  return async (url, options = {}) => {
    const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
    const page = Object.assign(await context.newPage(), { faults: [], requested: [] });
    page.on('pageerror', (error) => page.faults.push(error.message));
    page.on('dialog', (dialog) => page.faults.push('a dialog opened') && dialog.dismiss());
    page.on('console', (line) => /Content Security|Trusted/.test(line.text()) && page.faults.push(line.text()));
    page.on('request', (request) => page.requested.push(request.url()));
    onTestFinished(async () => {
      await context.close();
      expect(page.faults).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

/** Polls `read` for as long as a busy machine may need. */
export const eventually = (read) => expect.poll(read, { timeout: 30_000 });

export const textOf = (page, selector = 'main') => eventually(() => page.locator(selector).first().innerText());

export const clipboard = (page) => eventually(() => page.evaluate(() => navigator.clipboard.readText()));

export const follow = (page, name) => page.locator('main').getByRole('link', { name }).first().click();

export const goTo = (page, view) => page.evaluate((hash) => location.assign(hash), `#/${view}`);

/** In both themes: no axe violation that is serious or worse. In a narrow window: nothing runs off the page. */
export async function expectAccessible(page) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(axe.source);
  await page.setViewportSize(NARROW);
  for (const [colorScheme, only] of [['light'], ['dark', ['color-contrast', 'link-in-text-block']]]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate((runOnly) => window.axe.run({ preload: false, runOnly }), only);
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    expect(serious.map(({ id, nodes }) => `${id} in ${colorScheme} at ${page.url()}: ${nodes[0].html}`)).toEqual([]);
  }
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  expect(overflow, page.url()).toBeLessThanOrEqual(0);
}
