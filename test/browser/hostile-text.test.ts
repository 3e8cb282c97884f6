import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { pgsleuth, run, scratch, serve } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { expectAccessible, goTo, textOf, useBrowser } from './browser.js';

const open = useBrowser();

// Short enough for an identifier, which Postgres cuts at 63 bytes.
const markup = (place) => `</script><img src=x onerror=alert(1) alt=${place}><!--`;
const [table, column, route, value, alias] = ['table', 'column', 'route', 'value', 'alias'].map(markup);

const SCHEMA = `
  CREATE TABLE "${table}" (id int PRIMARY KEY, name text);
  CREATE TABLE parents (id int PRIMARY KEY, "${column}" int REFERENCES "${table}");
  INSERT INTO "${table}" SELECT n, 'x' FROM generate_series(101, 105) n;
  INSERT INTO parents SELECT n, n + 100 FROM generate_series(1, 5) n;`;

const APP = `
  const { table, column, route, value, alias } = ${JSON.stringify({ table, column, route, value, alias })};
  const client = new (require('pg').Client)(process.env.DATABASE_URL);
  const tag = "/*route='" + encodeURIComponent(route) + "',traceparent='00-${'a'.repeat(32)}-${'b'.repeat(16)}-01'*/";
  client.connect().then(async () => {
    for (const row of (await client.query(tag + 'SELECT * FROM parents')).rows) {
      await client.query(tag + 'SELECT * FROM "' + table + '" WHERE id = $1', [row[column]]);
    }
    await client.query(tag + 'SELECT $1::text AS "' + alias + '"', [value]);
    await client.query(tag + 'SELECT $1::int', [value]).catch(() => {});
    await client.end();
  });`;

/** Walks every view. Each must show the markup as text, and hold no element made of it. */
async function expectOnlyText(page, logged) {
  const shows = async (...texts) => {
    for (const text of texts) await textOf(page).toContain(text);
    expect(await page.locator('#app img, #app script, body > img').count()).toBe(0);
  };
  await shows(table, column, route);
  await page.locator('.finding-row').click();
  await shows('The cause', table, column, route);
  await expectAccessible(page);
  await page.getByRole('link', { name: 'See it in the waterfall' }).click();
  await shows('Waterfall', table, route);
  await goTo(page, 'units');
  await shows('Requests', route);
  await goTo(page, 'routes');
  await page.locator('tbody a').click();
  await shows('Avoidable', route, column);
  await goTo(page, 'shapes?search=onerror');
  await shows('differ only in their values', table);
  await goTo(page, 'log');
  await page.locator('.disclose').nth(1).click();
  await shows('Query log', alias, route, ...logged);
  await goTo(page, `findings?route=${encodeURIComponent(value)}`);
  await shows('No finding matches', value);
  await goTo(page, `units?route=${encodeURIComponent('a\u202eb')}`);
  await shows('Only for a\ufffdb');
}

async function expectPolicyHolds(page) {
  await expect(page.evaluate(() => document.body.insertAdjacentHTML('beforeend', '<b>'))).rejects.toThrow('Trusted');
  const refused = await page.evaluate(
    () =>
      new Promise((resolve) => {
        addEventListener(
          'securitypolicyviolation',
          (event) => event.blockedURI === 'inline' && resolve(event.disposition),
        );
        document.head.append(Object.assign(document.createElement('style'), { textContent: 'body { color: red }' }));
      }),
  );
  expect(refused).toBe('enforce');
  await page.close();
  page.faults.length = 0;
}

test('SQL, values, tags and identifiers stay text in the dashboard', async () => {
  const proxy = await serve(await createDatabase(SCHEMA));
  onTestFinished(() => proxy.stop());
  const { stderr } = await run(process.execPath, ['-e', APP], { env: { DATABASE_URL: proxy.through() } });
  expect(stderr).toBe('');
  const page = await open(proxy.http);
  await expectOnlyText(page, [value]);
  expect(page.faults).toEqual([]);
  await expectPolicyHolds(page);
});

test('they stay text in the file from --html, which has every view and makes no request', async () => {
  const file = join(scratch(), 'report.html');
  const upstream = await createDatabase(SCHEMA);
  const options = ['--upstream', upstream, '--html', file, '--values', '--max-statements', '1'];
  const { code, stderr } = await pgsleuth(['check', ...options, '--', process.execPath, '-e', APP]);
  expect(code, stderr).toBe(1);
  const { href } = pathToFileURL(file);
  const page = await open(href);
  expect(await page.locator('.verdict').innerText()).toMatch(/^Failed\. 1 finding.*over the limit of 1 /s);
  expect(await page.getByText('fails the run').count()).toBe(1);
  await expectOnlyText(page, [value]);
  expect(await page.getByRole('button', { name: /Clear|Pause/ }).count()).toBe(0);
  expect(page.requested).toEqual([href]);
  expect(page.faults).toEqual([]);
  await expectPolicyHolds(page);
});
