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

/** The context of each statement that a request sent for books. */
const lookupsIn = (log) =>
  log.filter(({ shape, context }) => /from books/.test(shape) && context?.route).map(({ context }) => context);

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
  const lineOf = (source) => `${source.file}: ${lineAt(source, shop).trim()}`;
  const lines = lookupsIn(built.log).map(({ route, source }) => [route, lineOf(source)]);
  expect(Object.fromEntries(lines)).toMatchObject(LINES);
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

test('each of the requests for one item is a request of its own', () => {
  const details = built.log.filter(({ context }) => context?.route === 'GET /authors/{id}');
  expect(new Set(details.map(({ context }) => context.request)).size).toBe(8);
});

test('a stack holds neither the test that sent the request, nor a proxy, nor an aspect that only proceeds', () => {
  const functions = built.report.findings.flatMap(({ stack }) => stack.map((frame) => frame.function));
  expect(functions).not.toEqual([]);
  expect(functions.filter((name) => !/^(authors|Catalog\.\w+|Pages\.\w+|.*passingFilter.*)$/.test(name))).toEqual([]);
});

test('Flyway is a migration, and the rest of the start is set-up', () => {
  const originsOf = (entries) => new Set(entries.map(({ context }) => context.origin));
  const migrating = built.log.filter(({ shape }) => /create table books|flyway_schema_history/i.test(shape));
  expect(originsOf(migrating)).toEqual(new Set(['migration']));
  // The pool also opens connections on threads of its own, which no fixture is known to have started.
  const queries = built.log.filter(({ shape }) => !/^set /i.test(shape));
  const firstOfApp = queries.findIndex(({ context }) => context.origin === 'app');
  expect(queries[firstOfApp]).toMatchObject({ context: { source: { file: CATALOG } } });
  expect(originsOf(queries.slice(0, firstOfApp))).toEqual(new Set(['migration', 'setup']));
});

test('a fat jar away from its sources names lines by their package path', async () => {
  const elsewhere = scratch();
  cpSync(join(shop, FAT_JAR), join(elsewhere, 'shop.jar'));
  const command = ['java', '-jar', 'shop.jar', '/count/1', '/json', '/page'];
  const { report, log } = await check(command, { cwd: elsewhere, env: await environment() });
  expect(report.notices).toEqual([]);
  expect(Object.fromEntries(lookupsIn(log).map(({ route, source }) => [route, source]))).toEqual({
    'GET /count/{shelf}': { file: 'com/shop/model/Catalog.java', line: 22 },
    'GET /json': { file: 'com/shop/web/Pages.java', line: 27 },
    'GET /page': { file: 'templates/authors.html', line: 5 },
  });
});
