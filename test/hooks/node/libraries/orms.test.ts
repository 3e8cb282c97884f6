import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { prepareNode, tool } from '../../../corpus/install.js';
import { serve, succeed } from '../../../support/cli.js';
import { adminUrl, createDatabase } from '../../../support/database.js';
import { builtHooks } from '../../support.js';
import { expectLines, expectUnharmed, observe } from '../support.js';
import { apps, install, modules, project } from './project.js';

beforeAll(install);

/** A project with the packages of the corpus. */
async function using(orm, ...files) {
  const { cwd } = await prepareNode(join(import.meta.dirname, '../../../corpus', orm));
  return project(
    [`${orm}.mjs`, ...files].map((file) => join(apps, file)),
    join(cwd, 'node_modules'),
  );
}

/** The models that the hook sends, as read on their way to the proxy. */
async function expectModels(orm, cwd, args, link) {
  const proxy = await serve(adminUrl());
  let sent = '';
  const tap = createServer((app) => {
    app.on('data', (bytes) => (sent += bytes.toString('latin1')));
    app.pipe(connect(proxy.port, '127.0.0.1')).pipe(app);
  });
  onTestFinished(async () => void [tap.close(), await proxy.stop()]);
  await new Promise((done) => tap.listen(0, '127.0.0.1', done));
  const APP_DATABASE = Object.assign(new URL(await createDatabase()), { port: tap.address().port }).href;
  const hook = ['--require', join(builtHooks, 'node/hook.cjs')];
  await succeed(process.execPath, [...hook, ...args], { cwd, env: { APP_DATABASE } });

  const messages = sent.match(/\{"models":.*?\]\}\]\}\}/g).map((text) => JSON.parse(text).models);
  expect(messages.at(-1).orm).toBe(orm);
  const { Author, Book } = Object.fromEntries(messages.flatMap(({ tables }) => tables.map((t) => [t.name, t])));
  expect(Book.fields.writer_id).toMatch(/^writer/);
  expect(Book.associations).toMatchObject([
    { name: 'writer', kind: 'to-one', target: 'Author', columns: ['writer_id'], targetColumns: ['id'] },
    { name: 'fans', kind: 'many-to-many', target: 'Author', columns: ['id'], targetColumns: ['id'], through: link },
  ]);
  expect(Author.associations[0]).toMatchObject({ kind: 'to-many', columns: ['id'], targetColumns: ['writer_id'] });
  return Book;
}

test('Sequelize: models, with associations that were declared late', async () => {
  const link = { table: 'likes', columns: ['book_id'], targetColumns: ['author_id'] };
  const book = await expectModels('sequelize', await using('sequelize'), ['sequelize.mjs'], link);
  expect(book).toMatchObject({ table: 'books', file: expect.stringContaining('sequelize.mjs'), line: 5 });
});

test('TypeORM: models and migrations', async () => {
  const folder = await using('typeorm');
  const link = { table: 'likes', columns: ['bookId'], targetColumns: ['authorId'] };
  expect((await expectModels('typeorm', folder, ['typeorm.mjs'], link)).associations[0].eager).toBe(true);
  const { seen } = await observe(folder, ['typeorm.mjs'], { APP_DATABASE: await createDatabase() });
  expectLines(seen, ['migration', 'app']);
  expect([seen.migration[0].origin, seen.app[0].origin]).toEqual(['migration', 'app']);
});

test('Prisma as an ES module: models, extensions, transactions and errors', async () => {
  const folder = await using('prisma', 'schema.prisma');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const offline = { PRISMA_SCHEMA_ENGINE_BINARY: '/usr/bin/false', CHECKPOINT_DISABLE: '1' };
  await tool(folder, process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--no-hints'], offline);
  const args = ['--import', pathToFileURL(join(modules, 'tsx/dist/loader.mjs')).href, 'prisma.mjs'];
  const link = { table: '_likes', columns: ['B'], targetColumns: ['A'] };
  expect((await expectModels('prisma', folder, args, link)).table).toBe('books');
  expectLines((await observe(folder, args)).seen, ['left', 'right', 'first', 'second']);
  await expectUnharmed(folder, args);
});
