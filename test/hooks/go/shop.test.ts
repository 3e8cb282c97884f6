// One run of `go test ./...` under check, with no upstream.
import { beforeAll, expect, test } from 'vitest';
import { createDatabase } from '../../support/database.js';
import { check, lineAt } from '../support.js';
import { QUICK, shop, shopSchema } from './support.js';

let running;
let APP_URL: string;
beforeAll(async () => {
  APP_URL = await createDatabase(shopSchema);
});
const checked = () => {
  running ??= check(['go', 'test', '-vet=off', ...QUICK, './store', './web'], { cwd: shop, env: { APP_URL } });
  return running;
};

const contextsOf = async (label: string) =>
  (await checked()).log.filter((line) => JSON.stringify(line).includes(`AS ${label} `)).map(({ context }) => context);

async function loopOn(table: string) {
  const found = (await checked()).report.findings.filter((it) => it.table === table && /n-plus|row-by/.test(it.rule));
  expect(found).toHaveLength(1);
  return { ...found[0], line: lineAt(found[0].source, shop) };
}

test("the tests pass, with their profiler labels as they set them, and the app's loops fail the check", async () => {
  const { stdout, stderr, code, report } = await checked();
  expect(stdout.match(/^ok /gm), stdout + stderr).toHaveLength(2);
  expect(code).toBe(1);
  expect(report.notices).toEqual([{ kind: 'other-database', message: expect.stringContaining('SQLite') }]);
  expect(JSON.stringify(report)).not.toContain('hush');
}, 600_000);

test("GORM's loop has its line, its route, and a cure with the field's real name", async () => {
  const { line, routes, cure } = await loopOn('authors');
  expect([line, routes]).toEqual([expect.stringContaining('// by GORM'), ['GET /books']]);
  expect(cure).toMatchObject({ orm: 'gorm', guessed: false });
  expect(cure.options[0].code).toContain('Preload("Writer")');
});

test('goroutines keep their request, and the loop of a bare driver gets SQL', async () => {
  expect(await loopOn('reviews')).toMatchObject({
    line: expect.stringContaining('// in goroutines'),
    routes: ['GET /reviews'],
    statements: 12,
    cure: { orm: 'sql' },
  });
});

test("a loop through lib/pq and generated code is the app's, though a test repeats it", async () => {
  expect(await loopOn('prices')).toMatchObject({
    line: expect.stringContaining('// by lib/pq'),
    origin: 'app',
    confidence: 'high',
    cure: { orm: 'sql' },
  });
});

test("a test's own loop and a helper's fixture are not the app's", async () => {
  expect([(await loopOn('stocks')).origin, (await loopOn('tags')).origin]).toEqual(['test', 'setup']);
  expect(await contextsOf('in_main')).toMatchObject([{ origin: 'setup' }]);
});

test.each([
  ['in_stripped', 'GET /api/v1/books/{id}'],
  ['in_chi', 'GET /chi/{shelf}/books/{id}'],
  ['in_gin', 'GET /gin/books/:id'],
  ['in_gorilla', 'GET /gorilla/books/{id}'],
  ['in_echo', 'GET /echo/books/:id'],
])('the request of %s has the route %s', async (label, route) => {
  expect(await contextsOf(label)).toMatchObject([{ route, test: 'pgsleuth/shop/web.TestRouters' }]);
});

test("a request's status says whether it failed", async () => {
  expect((await checked()).report.coverage.failed).toEqual([expect.stringContaining('GET /gone')]);
});

test("a subtest's name is kept where it is written out, and is a value where it is not", async () => {
  const test = 'pgsleuth/shop/store_test.TestNames/written_out';
  expect(await contextsOf('in_subtest')).toMatchObject([{ test }, { test }]);
});
