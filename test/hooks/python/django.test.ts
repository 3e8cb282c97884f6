import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../scripts/postgres.js';
import { bin, launch } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';
import { lineAt } from '../support.js';
import { app, hooked, install, python, unhooked } from './support.js';

beforeAll(install);

function expectPage(run, label, route, name, count = 4) {
  const contexts = run.from(label).filter((context) => context.test?.endsWith(name));
  expect(contexts.length, label).toBeGreaterThanOrEqual(count);
  for (const context of contexts) expect(context).toMatchObject({ route, origin: 'app', request: contexts[0].request });
}

test.each([
  [[], 'fork'],
  [['--parallel', '2'], 'fork'],
  [['--parallel', '2'], 'spawn'],
])("Django's runner %j, where processes start by %s", async (flags, START_METHOD) => {
  const run = await hooked('site', ['manage.py', 'test', '--noinput', ...flags], { env: { START_METHOD } });
  expect(run.stderr).toMatch(/^Ran 6 tests.*\n\nOK$/m);
  expect(run.notes).toEqual([]);

  expectPage(run, 'at:shelf', 'GET /shop/shelf/<int:size>', 'shop.tests.Pages.test_shelf');
  expectPage(run, 'at:shelf', 'GET /shop/shelf/<int:size>', 'Live.test_live', 3);
  expectPage(run, 'at:template ', 'GET /shop/page<var>', 'test_template');
  expectPage(run, 'at:template-tags', 'GET /shop/page<var>', 'test_template');
  expectPage(run, 'at:first-list', 'GET /api/books', 'test_serializers', 1);
  expectPage(run, 'at:second-list', 'GET /api/others', 'test_serializers', 1);
  expect(run.from('at:field')).toHaveLength(8);
  expectPage(run, 'at:streamed', 'GET /streamed', 'test_streamed');
  expectPage(run, 'at:aget', 'GET /awaited', 'test_awaited');
  run.expectOwnLines(['middleware', 'migration']);
  expect(new Set(run.saying('at:middleware').map(({ request }) => request)).size).toBe(7);
  expect(run.saying('at:migration')).toMatchObject([{ origin: 'migration' }]);
  expect(run.saying('class data')).toMatchObject([{ origin: 'setup' }]);

  // A request's frames end where it began, and its query string is never sent.
  const stacks = run.records.filter(({ kind }) => kind === 'stack').map(({ frames }) => frames.map(({ file }) => file));
  for (const files of stacks.filter((files) => files.includes('shop/templates/books.html')))
    expect(files).toEqual(expect.not.arrayContaining(['shop/tests.py', 'manage.py']));
  expect(JSON.stringify(run.records)).not.toContain('hunter2');
});

test("the models have Django's own names", async () => {
  const { models } = await hooked('site', ['manage.py', 'migrate']);
  expect(models.map(({ orm }) => orm)).toEqual(['django']);
  const byName = Object.fromEntries(models[0].tables.map((model) => [model.name, model]));
  expect(Object.keys(byName).sort()).toEqual(['Author', 'Book', 'ContentType', 'Note', 'Novel', 'Tag']);
  const keys = (columns, targetColumns) => ({ columns, targetColumns });
  const typeColumn = 'content_type_id';

  expect(lineAt(byName.Author, app('site'))).toContain('class Author(');
  expect(byName.Author).toMatchObject({ table: 'shop_author', fields: { id: 'id', full_name: 'name' } });
  expect(byName.Author.associations).toEqual([
    { name: 'book_set', queryName: 'book', kind: 'to-many', target: 'Book', ...keys(['id'], ['author_id']) },
  ]);
  const links = (near, far) => ({
    ...keys(['id'], ['id']),
    through: { table: 'shop_book_tags', ...keys([near], [far]) },
  });
  expect(byName.Book.associations).toEqual([
    { name: 'novel', kind: 'to-one', target: 'Novel', ...keys(['id'], ['book_ptr_id']) },
    { name: 'author', kind: 'to-one', target: 'Author', ...keys(['author_id'], ['id']) },
    { name: 'tags', kind: 'many-to-many', target: 'Tag', ...links('book_id', 'tag_id') },
    { name: 'notes', kind: 'to-many', target: 'Note', ...keys(['id'], ['object_id']), typeColumn },
  ]);
  expect([byName.Tag.order, byName.Book.order]).toEqual([['-id'], undefined]);
  expect(byName.Tag.associations).toEqual([
    { name: 'books', kind: 'many-to-many', target: 'Book', ...links('tag_id', 'book_id') },
  ]);
  expect(byName.Note.associations).toEqual([
    { name: 'content_type', kind: 'to-one', target: 'ContentType', ...keys([typeColumn], ['id']) },
    { name: 'subject', kind: 'generic', ...keys(['object_id'], []), typeColumn },
  ]);
  expect(byName.Novel).toMatchObject({ parent: 'Book', table: 'shop_novel' });
  expect(byName.Novel.fields).toEqual({ book_ptr_id: 'book_ptr_id', plot: 'plot' });
});

test.each([
  ['runserver, with its reloader', (port) => ['manage.py', 'runserver', `127.0.0.1:${port}`], '/shop/shelf/4', 'shelf'],
  ['uvicorn', (port) => ['-m', 'uvicorn', '--port', `${port}`, 'asgi:application'], '/awaited', 'aget'],
])('serve -- %s', async (_, command, path, label) => {
  const env = { APP_URL: await createDatabase() };
  await unhooked('site', ['seed.py'], env);
  const [port, dashboard] = await Promise.all([freePort(), freePort()]);
  const args = [bin, 'serve', '--dashboard', `127.0.0.1:${dashboard}`, '--', python, ...command(port)];
  const { child, done, output } = launch(process.execPath, args, { cwd: app('site'), env });
  onTestFinished(() => void child.kill('SIGTERM') || done.then(() => {}));
  const page = () => fetch(`http://127.0.0.1:${port}${path}`).then((response) => response.text());
  while (!(await page().catch(() => ''))) {
    expect(child.exitCode, output.stderr).toBeNull();
    await sleep(100);
  }
  const { findings } = await (await fetch(`http://127.0.0.1:${dashboard}/api/report`)).json();
  expect(findings).toMatchObject([{ table: 'shop_author', statements: 4, origin: 'app' }]);
  expect(lineAt(findings[0].source, app('site'))).toContain(`at:${label}`);
});
