import { cpSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { scratch } from '../../support/cli.js';
import { createDatabase, jdbcUrl } from '../../support/database.js';
import { check, lineAt } from '../support.js';
import { QUICK } from './support.js';

const CATALOG = 'model/src/main/java/com/shop/model/Catalog.java';
const FAT_JAR = 'web/target/web-1.jar';

let shop: string;
let built: Awaited<ReturnType<typeof check>>;

const environment = async () => ({
  SHOP_DATABASE: jdbcUrl(await createDatabase()),
  JAVA_TOOL_OPTIONS: QUICK.join(' '),
});

/** By route, where the statements of its loop came from. */
function loopsIn({ log }, folder) {
  const lookups = log.filter(({ shape, context }) => /from books/.test(shape) && context?.route);
  return Object.fromEntries(
    lookups.map(({ context: { route, source } }) => [route, `${source.file}: ${lineAt(source, folder).trim()}`]),
  );
}

const LINES = {
  'GET /count/{shelf}': `${CATALOG}: for (Author author : authors()) count += author.books.size();`,
  'GET /later': `${CATALOG}: for (Author author : authors()) count += author.books.size();`,
  'GET /json': 'web/src/main/java/com/shop/web/Pages.java: return catalog.authors(); // for Jackson',
  'GET /page': expect.stringMatching(/^web\/src\/main\/resources\/templates\/authors.html: <li th:each="book /),
};

beforeAll(() => {
  shop = mkdtempSync(join(tmpdir(), 'pgsleuth shop '));
  cpSync(join(import.meta.dirname, 'shop'), shop, { recursive: true });
  return () => rmSync(shop, { recursive: true });
});

// One build serves every test. JaCoCo's and Mockito's agents are in it too.
beforeEach(async () => {
  built ??= await check(['mvn', '--batch-mode', 'package'], { cwd: shop, env: await environment() });
  if (!built.stdout.includes('Tests run: 6, Failures: 0, Errors: 0')) throw new Error(built.stdout);
});

test('under Maven, each loop has its route and its line, in whichever module or template', () => {
  expect(loopsIn(built, shop)).toMatchObject(LINES);
  expect(built.report.notices).toEqual([]);
  expect(built.code).toBe(1);
  expect(statSync(join(shop, 'web/target/jacoco.exec')).size).toBeGreaterThan(0);
});

test('a request belongs to its test, through MockMvc, a real server or an executor', () => {
  const pairs = built.log.filter(({ context }) => context?.route).map(({ context }) => [context.route, context.test]);
  expect(Object.fromEntries(pairs)).toEqual({
    'GET /count/{shelf}': 'com.shop.web.ShopTest.overHttp',
    'GET /json': 'com.shop.web.ShopTest.json',
    'GET /page': 'com.shop.web.ShopTest.page',
    'GET /later': 'com.shop.web.ShopTest.later',
    'GET /authors/{id}': 'com.shop.web.ShopTest.listAndThenEach',
  });
});

test('a client that asks for a list and then for each item is clean', () => {
  const routes = new Set(built.report.findings.flatMap((finding) => finding.routes));
  expect([...routes].sort()).toEqual(Object.keys(LINES).sort());
});

test('a stack holds neither the test that sent the request, nor a proxy, nor an aspect that only proceeds', () => {
  const { stack } = built.report.findings.find(({ routes }) => routes.includes('GET /count/{shelf}'));
  const functions = stack.map((frame) => frame.function).filter((name) => !name.includes('passingFilter'));
  expect(['Catalog.countBooks', 'Pages.count']).toEqual(expect.arrayContaining(functions));
  expect(functions[0]).toBe('Catalog.countBooks');
});

test('Flyway is a migration, and the rest of the start is set-up', () => {
  const originsOf = (pattern) =>
    new Set(built.log.filter(({ shape }) => pattern.test(shape)).map((e) => e.context.origin));
  expect(originsOf(/create table books|flyway_schema_history/i)).toEqual(new Set(['migration']));
  const start = built.log.slice(
    0,
    built.log.findIndex(({ context }) => context?.test),
  );
  expect(new Set(start.map(({ context }) => context.origin))).toEqual(new Set(['migration', 'setup']));
});

test('a fat jar away from its sources names lines by their package path', async () => {
  const elsewhere = scratch();
  cpSync(join(shop, FAT_JAR), join(elsewhere, 'shop.jar'));
  const command = ['java', '-jar', 'shop.jar', '/count/1', '/json', '/page'];
  const { report } = await check(command, { cwd: elsewhere, env: await environment() });
  expect(report.notices).toEqual([]);
  expect(report.findings.map(({ source }) => source).sort((a, b) => a.file.localeCompare(b.file))).toEqual([
    { file: 'com/shop/model/Catalog.java', line: 22 },
    { file: 'com/shop/web/Pages.java', line: 27 },
    { file: 'templates/authors.html', line: 5 },
  ]);
});
