import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { renderHtmlReport } from '../../src/server/html-report.js';
import * as gate from '../gate/fixtures.js';
import { columns, finding, link, report, sampleSource, step } from '../server/sample.js';
import { start } from '../server/start.js';
import { scratch } from '../support/cli.js';
import { clipboard, eventually, expectAccessible, goTo, textOf, useBrowser } from './browser.js';

const open = useBrowser();

test('shows notices as they come, and the rules that could not run', async () => {
  const { url, source } = await start();
  const page = await open(url);
  await textOf(page).toContain('books.author_id');
  const notices = ['upstream-down', 'catalog-unavailable', 'traffic-dropped'].map((kind) => ({ kind, message: kind }));
  const rules = [
    { rule: 'eager-non-pk-join', state: 'blind', findings: 0, reason: 'It needs the catalog.' },
    { rule: 'cartesian-join', state: 'off', findings: 0 },
  ];
  source.change({ report: report({ notices, rules }) });
  await textOf(page, '[role=status]').toMatch(/Postgres is unreachable.*Catalog unavailable.*Traffic dropped/s);
  await textOf(page, '.rules').toMatch(/It needs the catalog\.\s+Could not run.*Switched off/s);
  await expectAccessible(page);
});

test('keeps its data while the feed is lost, and catches up when the server is back', async () => {
  const { url, port, close } = await start();
  const page = await open(url);
  await textOf(page).toContain('books.author_id');
  await close();
  await textOf(page).toMatch(/Live feed lost.*books\.author_id/s);
  const locked = await start({ port, token: 'new' });
  await textOf(page, '[role=status]').toContain('Open the link that pgsleuth printed');
  await locked.close();
  await start({ port, source: sampleSource({ report: report({ findings: [] }) }) });
  await textOf(page).toContain('No findings');
  await textOf(page, '[role=status]').toBe('');
});

test('says why a view cannot load, and tries again', async () => {
  const source = sampleSource();
  const { report: answer } = source;
  source.report = () => Promise.reject(new Error('restarting'));
  const page = await open((await start({ source })).url);
  await textOf(page).toContain('Analysis is not available (restarting)');
  source.report = answer;
  await textOf(page).toContain('books.author_id');
});

test('works from the printed link, and takes the token out of the address', async () => {
  const connection = { host: '0.0.0.0', port: 6543, user: 'a@b', database: 'my db' };
  const { link: printed, url, source } = await start({ host: '0.0.0.0', connection });
  const page = await open(`${printed}#/connect`);
  await textOf(page).toContain('postgres://a%40b@127.0.0.1:6543/my%20db');
  expect(page.url()).toBe(`${url}/#/connect`);
  await page.reload();
  await page.getByRole('button', { name: 'Clear' }).click();
  await eventually(() => source.calls).toContainEqual(['reset']);

  // Plain HTTP off loopback has no clipboard API.
  await page.evaluate(() => Object.defineProperty(navigator.clipboard, 'writeText', { value: undefined }));
  await page.getByRole('button', { name: 'Copy JDBC' }).click();
  await clipboard(page).toBe('jdbc:postgresql://127.0.0.1:6543/my%20db');
});

test('draws nested loops as a tree, joins, and loops with no lineage', async () => {
  const byAuthor = (table, key) => link(columns('authors', 'id'), columns(table, 'author_id', key));
  const nested = [step('awards', 40, byAuthor('awards', 'indexed')), step('bios', 40, byAuthor('bios', 'unique'))];
  const joins = [link(columns('books', 'isbn', 'unique'), columns('prices', 'isbn', 'unindexed'), 'join')];
  const findings = [
    finding({ id: 'tree' }, { nested }),
    finding({ id: 'join', form: 'natural-key-join' }, { chain: [step('books', 1)], joins }),
    finding({ id: 'bare', form: 'no-lineage', confidence: 'medium' }, { chain: [step('authors', 12)] }),
  ];
  const { url } = await start({ source: sampleSource({ report: report({ findings }) }) });
  const page = await open(`${url}/#/findings/tree`);
  await textOf(page, '.at-fault > .branches').toMatch(/awards\.author_id\s+indexed.*bios\.author_id\s+unique/s);
  await expectAccessible(page);
  await goTo(page, 'findings/join');
  await textOf(page, '.lineage').toMatch(/books\.isbn\s+unique\s+joined to\s+prices\.isbn\s+no index/);
  await goTo(page, 'findings/bare');
  await textOf(page, '.lineage').toMatch(/source not seen\s+12 queries on authors/);
});

test('explains an address that leads nowhere', async () => {
  const page = await open((await start()).url);
  for (const [view, words] of [
    ['findings/%zz', 'not in the report'],
    ['units/old', 'no longer kept'],
    ['elsewhere', 'no such view'],
    ['shapes?sort=x&offset=-3', 'No statements'],
  ]) {
    await goTo(page, view);
    await textOf(page).toContain(words);
  }
});

test('follows the system’s theme until told otherwise, and remembers', async () => {
  const page = await open((await start()).url, { colorScheme: 'dark' });
  const background = () => page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
  const dark = await background();
  await page.getByRole('button', { name: 'Switch between light and dark' }).click();
  const light = await background();
  expect(light).not.toBe(dark);
  await page.reload();
  expect(await background()).toBe(light);
});

test('a report says where a finding that the baseline knows has got worse', async () => {
  const known = gate.finding('f1', { sites: [gate.site({ largestRun: 5 })] });
  const grown = gate.finding('f1', { sites: [gate.site({ largestRun: 500 })] });
  const judged = gate.judged({ findings: [grown] }, { baseline: gate.accepting({ findings: [known] }) });
  const file = join(scratch(), 'report.html');
  writeFileSync(file, await renderHtmlReport(sampleSource(), judged));
  const page = await open(`${pathToFileURL(file)}#/findings/f1`);
  await textOf(page, '.verdict').toMatch(/known, and grown.*500/s);
});

test('says why a proof was not run, and warns where the rows differ', async () => {
  const side = { statements: 1, rows: 1, timeMs: 1 };
  const answers = [
    { declined: 'It takes a lock.' },
    { equal: false, loop: side, batched: side, plan: 'Seq Scan', indexes: [], notes: [] },
  ];
  const findings = [finding({ batched: { sql: 'SELECT 1', note: '' } })];
  const source = { ...sampleSource({ report: report({ findings }) }), prover: { prove: async () => answers.shift() } };
  const page = await open(`${(await start({ source })).url}/#/findings/f1`);
  for (const words of ['Not run. It takes a lock.', 'The rows differ. Do not use']) {
    await page.getByRole('button', { name: 'Prove it' }).click();
    await textOf(page, '.on-demand').toContain(words);
  }
});
