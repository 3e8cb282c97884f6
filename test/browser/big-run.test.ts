import { mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { browse, FIRST_LOOP_LINE, PAGES, SCHEMA, writeProject } from '../server/big-run.js';
import { pgsleuth, serve } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { DESKTOP, eventually, expectAccessible, follow, goTo, NARROW, textOf, useBrowser } from './browser.js';

const open = useBrowser();
const TITLE = 'billing_orders.customer_id → customers.id';
const FILE = 'billing/views/orders.py';
let cwd: string;
let proxy: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  cwd = realpathSync(mkdtempSync(join(tmpdir(), 'pgsleuth-test-')));
  writeProject(cwd);
  proxy = await serve(await createDatabase(SCHEMA), ['--record', 'run.capture'], { cwd });
  await browse(proxy.through());
  // One page again, so that it is in the log.
  await browse(proxy.through(), { pages: [PAGES[0]], fixtures: [], clean: 0 });
});
afterAll(async () => {
  await proxy?.stop();
  rmSync(cwd, { recursive: true, force: true });
});

/** Waits for the words, and requires that nothing runs off the page and no cell is squeezed. */
async function shows(page, words) {
  await textOf(page).toMatch(words);
  const outside = await page.evaluate(() => {
    const isSqueezed = (it) => it.matches('td') && it.clientWidth > 0 && it.clientWidth < 40;
    return [...document.querySelectorAll('#app :is(a, button, input, select, td, th, h1, h2, pre)')]
      .filter((it) => !it.closest('.nested') && (it.getBoundingClientRect().right > innerWidth || isSqueezed(it)))
      .map((it) => it.outerHTML.slice(0, 100));
  });
  expect(outside, page.url()).toEqual([]);
}

test.each([DESKTOP, NARROW])(
  'at $width pixels, 300 findings lead to one line, and every link leads back',
  async (viewport) => {
    const page = await open(proxy.http, { viewport });
    await shows(page, /300 findings, 300 places to fix.*1–50 of 300.*6 places only in tests/s);
    expect(await page.getByText('seed_users').count()).toBe(0);
    await page.getByLabel('Sort').selectOption('statements');
    await textOf(page, '.groups > li').toMatch(/billing\/views\/orders.py:1\d.*118 statements/s);
    await page.getByRole('searchbox').fill('test_lists_orders billing');
    await shows(page, /3 findings, 3 places to fix/);

    await follow(page, TITLE);
    await textOf(page, '.excerpt .here').toBe('cells.append(order.customer.name)');
    await shows(page, /Parent query.*Called from\s+core\/middleware.py:31.*On 1 route.*In 1 test/s);
    await follow(page, 'See it in the waterfall');
    await textOf(page, '[aria-selected=true]').toMatch(/60×.*customers/s);
    await shows(page, /GET \/billing\/orders\//);
    await follow(page, TITLE);
    await follow(page, /\d+ log lines/);
    await shows(page, /Only for billing_orders.customer_id.*FROM customers/s);
    await page.locator('.disclose').first().click();
    await follow(page, 'Its request');
    await follow(page, '181 log lines');
    await page.locator('.disclose').first().click();
    await shows(page, /Its finding/);
    await follow(page, 'Totals for this statement');
    await shows(page, /\d+ log lines.*wasteful here/s);

    await goTo(page, 'routes');
    await page.getByRole('button', { name: 'Statements' }).click();
    await textOf(page, 'tbody tr').toMatch(/GET \/billing\/orders\/\s+3 findings.*362.*\d+%/s);
    await shows(page, /1–50 of 151/);
    await goTo(page, 'tests?search=billing.py::test_lists_orders');
    await follow(page, 'test_lists_orders');
    await shows(page, /Avoidable\s+354.*Requests/s);
    await follow(page, TITLE);
    await textOf(page, 'h1').toBe(TITLE);
  },
);

test('a finding opens in the editor and is proved, a statement is explained, and all of it is accessible', async () => {
  const page = await open(`${proxy.http}/#/findings?search=orders.py`);
  await page.getByRole('searchbox').fill('fixtures');
  await page.locator('summary').click();
  await textOf(page, '.apart').toMatch(/seed_users.*test set-up/s);
  await goTo(page, `findings?search=${FILE}`);
  await textOf(page).toContain('3 places to fix');
  await expectAccessible(page);
  await follow(page, TITLE);
  const link = () => eventually(() => page.getByRole('link', { name: 'Open in' }).getAttribute('href'));
  await link().toBe(`vscode://file${cwd}/${FILE}:${FIRST_LOOP_LINE}`);
  await page.getByLabel('Editor').selectOption('PyCharm');
  await page.reload();
  await link().toBe(`pycharm://open?file=${encodeURIComponent(join(cwd, FILE))}&line=${FIRST_LOOP_LINE}`);

  await page.getByRole('button', { name: 'Prove it' }).click();
  await textOf(page, '.on-demand').toMatch(/The rows are equal.*The loop\s+60\s+60.*Batched\s+1\s+60.*Scan/s);
  await expectAccessible(page);
  for (const view of ['log?search=currency_rates', 'shapes?search=FROM customers WHERE']) {
    await goTo(page, view);
    await textOf(page, 'h1').toBe(view.startsWith('log') ? 'Query log' : 'Statements');
    await page.locator('.disclose').first().click();
    await page.getByRole('button', { name: 'Explain' }).click();
    await textOf(page, '.on-demand').toMatch(/Plan.*Scan/s);
  }
  await goTo(page, 'routes?search=billing');
  await textOf(page).toContain('GET /billing/orders/');
  await expectAccessible(page);
});

test('every finding has its waterfall, live and in a report, which holds code only on request', async () => {
  const { findings } = await proxy.report();
  const hasExample = (unit, { id }) => unit.timeline?.some(({ loop }) => unit.loops[loop]?.findingId === id);
  for (const finding of findings.filter((_, at) => at % 20 === 0))
    expect(hasExample(await proxy.get(`/api/units/${finding.evidence.unitId}`), finding)).toBe(true);

  await proxy.stop();
  await pgsleuth(['analyze', 'run.capture', '--html', 'plain.html'], { cwd });
  const plain = readFileSync(join(cwd, 'plain.html'), 'utf8');
  expect(plain).not.toContain('cells.append');
  const { report, unitDetails } = JSON.parse(/id="snapshot">(.*?)<\/script>/.exec(plain)[1]);
  expect(
    report.findings.filter((it) =>
      hasExample(
        unitDetails.find(({ id }) => id === it.evidence.unitId),
        it,
      ),
    ),
  ).toHaveLength(306);

  await pgsleuth(['analyze', 'run.capture', '--html', 'code.html', '--html-source'], { cwd });
  expect(readFileSync(join(cwd, 'code.html'), 'utf8')).not.toContain(cwd);
  const page = await open(`${pathToFileURL(join(cwd, 'code.html'))}#/routes?search=billing/orders`, {
    viewport: NARROW,
  });
  await follow(page, 'GET /billing/orders/');
  await follow(page, TITLE);
  await textOf(page, '.excerpt .here').toBe('cells.append(order.customer.name)');
  expect(await page.getByText(/Prove it|Open in/).count()).toBe(0);
});
