// Each edit is applied, and its code must then answer the same with no loop. Where an edit could harm, there is none.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { Project } from '../../../../src/edits/project.js';
import { loadGrammars } from '../../../../src/edits/syntax.js';
import { prepareNode, tool } from '../../../corpus/install.js';
import { edited } from '../../../edits/support.js';
import { casesOn } from './cure-cases.js';
import { edge, install, modules } from './project.js';

beforeAll(() => loadGrammars(['javascript']));

async function packagesOf(orm) {
  const { cwd } = await prepareNode(join(import.meta.dirname, '../../../corpus', orm));
  return join(cwd, 'node_modules');
}

const loop = (query, read) => `const rows = await ${query};\nfor (const row of rows) {\n  out.push(${read});\n}`;
const idsOf = (call) => `(await ${call}).map(({ id }) => id).sort()`;

/** Gives the cures of the first run. */
async function expectEdits({ folder, write, run }, cured, declined) {
  const each = (cases, value) => Object.fromEntries(Object.keys(cases).map((name) => [name, value]));
  write({ ...cured, ...declined });
  const { cures, answers } = await run(Object.keys({ ...cured, ...declined }));
  expect(cures).toMatchObject({ ...each(cured, [{ safety: 'review' }]), ...each(declined, [{ safety: 'advice' }]) });
  const edits = Object.keys(cured).flatMap((name) => cures[name][0].edits);
  for (const [file, text] of Object.entries(edited(edits, Project.at(folder)))) writeFileSync(join(folder, file), text);
  const after = await run(Object.keys(cured));
  expect(after.cures).toEqual(each(cured, []));
  expect(answers).toMatchObject(after.answers);
  return cures;
}

test('Sequelize', async () => {
  const [books, name] = ["Book.findAll({ order: ['id'] })", '(await row.getWriter()).name'];
  const cures = await expectEdits(
    casesOn('sequelize', 'Author, Book', await packagesOf('sequelize'), [process.execPath]),
    {
      getter: loop(books, name),
      'by-key': loop(
        "Book.findAll({\n  order: ['id'],\n  limit: 9, // A page.\n})",
        '(await Author.findByPk(row.writerId)).name',
      ),
      'no-options': `${loop('Author.findAll()', idsOf('Book.findAll({ where: { writerId: row.id } })'))}\nout.sort();`,
      mapped: `const rows = await ${books};\nout.push(await Promise.all(rows.map(async (row) => ${name})));`,
    },
    {
      'rows-returned': `${loop(books, name)}\nout.push(rows);`,
      'row-returned': loop(books, `row, ${name}`),
      'row-serialized': loop(books, `row.toJSON(), ${name}`),
      raw: loop('Book.findAll({ raw: true })', '(await Author.findByPk(row.writerId)).name'),
      spread: loop("Book.findAll({ ...{ order: ['id'] } })", name),
      'some-columns': loop(books, "await row.getWriter({ attributes: ['name'] })"),
      filtered: loop('Author.findAll()', idsOf("row.getWorks({ where: { title: 'Book 501' } })")),
      bypassed: loop("Author.findAll({ include: ['works'] })", idsOf('row.getWorks()')),
      written: loop(books, `${name},\nrow.id === 501 && (await Author.update({ name: 'X' }, { where: { id: 113 } }))`),
    },
  );
  expect(cures.bypassed[0].summary).toContain('names works already');
});

test('TypeORM', async () => {
  const name = '(await manager.findOneBy(Author, { id: row.writerId })).name';
  await expectEdits(
    casesOn('typeorm', 'manager, Author, Book', await packagesOf('typeorm'), [process.execPath]),
    {
      'by-key': loop("manager.find(Book, { order: { id: 'ASC' }, take: 9 })", name),
      lazy: loop("manager.getRepository(Author).find({ order: { id: 'ASC' } })", idsOf('row.works')),
      'no-options': `${loop('manager.find(Author)', idsOf('manager.findBy(Book, { writerId: row.id })'))}\nout.sort();`,
    },
    { 'some-columns': loop('manager.find(Book, { select: { writerId: true } })', name) },
  );
});

test('MikroORM', async () => {
  const { node, packages, install } = edge('newest');
  await install();
  const name = '(await row.writer.load()).name';
  await expectEdits(
    casesOn('mikroorm', 'orm, Person, Book', packages, [node]),
    {
      reference: loop("orm.em.fork().find(Book, {}, { orderBy: { id: 'asc' }, populate: [] })", name),
      collection: `${loop('orm.em.fork().find(Person, {})', idsOf('row.works.loadItems()'))}\nout.sort();`,
    },
    { init: loop('orm.em.fork().findAll(Person)', '(await row.works.init()).length') },
  );
});

test('Prisma', async () => {
  await install();
  const command = [process.execPath, '--import', pathToFileURL(join(modules, 'tsx/dist/loader.mjs')).href];
  const cases = casesOn('prisma', 'prisma', await packagesOf('prisma'), command);
  writeFileSync(join(cases.folder, 'package.json'), '{ "type": "module" }');
  const offline = { PRISMA_SCHEMA_ENGINE_BINARY: '/usr/bin/false', CHECKPOINT_DISABLE: '1' };
  await tool(cases.folder, process.execPath, ['node_modules/prisma/build/index.js', 'generate', '--no-hints'], offline);
  const writer = 'await prisma.author.findUnique({ where: { id: row.writerId } })';
  const works = idsOf('prisma.book.findMany({ where: { writerId: row.id } })');
  await expectEdits(
    cases,
    {
      'to-one': loop("prisma.book.findMany({ orderBy: { id: 'asc' } })", writer),
      collection: loop("prisma.author.findMany({ orderBy: { id: 'asc' }, include: { _count: true } })", works),
    },
    { select: loop('prisma.book.findMany({ select: { writerId: true } })', writer) },
  );
});
