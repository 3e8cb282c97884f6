// Each cure is pasted, as it is printed, into a second version of its loop. That must answer the same, with no loop.
import { beforeAll, expect, test } from 'vitest';
import { casesOn } from './cure-cases.js';
import { edge } from './project.js';

const { node, packages, install } = edge('newest');
beforeAll(install);

/** A case is its loop, the code that has `CURE` in its place, and the option to take if that is not the first. */
async function expectCured(library, names, cases, start = '') {
  const { write, run } = casesOn(library, names, packages, [node]);
  const each = (make) => Object.fromEntries(Object.entries(cases).map(([name, it]) => [name, make(it, name)]));
  write(each(([loop]) => start + loop));
  const before = await run(Object.keys(cases));
  const isCure = expect.objectContaining({ orm: library, options: expect.arrayContaining([expect.anything()]) });
  expect(before.cures).toEqual(each(() => [isCure]));
  write(
    each(([, cured, option = 0], name) => {
      const fragments = before.cures[name][0].options.filter(({ language }) => language !== 'diff');
      return start + cured.replace('CURE', () => `\n${fragments[option].code}\n`);
    }),
  );
  const after = await run(Object.keys(cases));
  expect(after).toEqual({ answers: before.answers, cures: each(() => []) });
}

/** The cases that every library has. They take its way to write each query, for a `key` or a `row`. */
function commonCases({ authors, books, writerKey, author, count, insert, update, remove, write = (cure) => cure }) {
  const forAuthors = `const keys = (await ${authors}).map(({ id }) => id);\n`;
  const forBooks = `const keys = (await ${books}).map((row) => ${writerKey});\n`;
  const newRows = `const rows = Array.from({ length: 12 }, (_, at) => ({ id: 900 + at, name: 'New' }));\n`;
  const titles = `;\nout.push((await ${books}).map(({ title }) => title));`;
  const ids = `;\nout.push((await ${authors}).map(({ id }) => id));`;
  return {
    ...(author && {
      fetch: [
        `${forBooks}for (const key of keys) out.push((await ${author}).name);`,
        `${forBooks}CURE for (const key of keys) out.push(rows.find(({ id }) => id === key).name);`,
      ],
    }),
    count: [
      `${forAuthors}for (const key of keys) out.push(Number(${count}));`,
      `${forAuthors}CURE for (const key of keys) out.push(Number(counts.find(({ count, ...rest }) => Object.values(rest)[0] === key)?.count ?? 0));`,
    ],
    update: [
      `${forAuthors}const title = 'Same';\nfor (const key of keys.slice(1)) await ${update}${titles}`,
      `${forAuthors}const title = 'Same'; keys.shift();\n${write('CURE', 'update')}${titles}`,
    ],
    insert: [`${newRows}for (const row of rows) await ${insert}${ids}`, newRows + write('CURE', 'insert') + ids],
    // The cases run in order, and this one deletes the rows of the one before.
    delete: [
      `${forAuthors}for (const key of keys.filter((it) => it >= 900)) await ${remove}${ids}`,
      `${forAuthors}keys.splice(0, 13);\n${write('CURE', 'delete')}${ids}`,
    ],
  };
}

test('Drizzle', () => {
  const authors = 'db.select().from(people).orderBy(people.id)';
  const writes = { insert: 'db.insert(people)CURE', update: 'db.update(books).set({ title }).where(CURE)' };
  const found = 'for (const author of await db.query.people.findMany({ orderBy: people.id, CURE }))\n';
  const later = (test) => `db.select().from(books).where(and(${test}, gt(books.id, 505))).orderBy(books.title)`;
  return expectCured('drizzle', 'db, people, books, and, count, eq, gt, inArray', {
    narrowed: [
      `for (const { id } of await ${authors})\nout.push(await ${later('eq(books.writerId, id)')});`,
      `const keys = (await ${authors}).map(({ id }) => id); const rows = await ${later('CURE')};
       for (const key of keys) out.push(rows.filter((row) => row.writerId === key));`,
    ],
    relation: [
      `${found.replace('CURE', '')}out.push(await db.query.books.findMany({ where: eq(books.writerId, author.id) }));
       for (const list of out) list.sort((a, b) => a.id - b.id);`,
      `${found}out.push(author.works.sort((a, b) => a.id - b.id));`,
      1,
    ],
    ...commonCases({
      authors,
      books: 'db.select().from(books).orderBy(books.id)',
      writerKey: 'row.writerId',
      author: 'db.query.people.findFirst({ where: eq(people.id, key) })',
      count: 'await db.$count(books, eq(books.writerId, key))',
      insert: 'db.insert(people).values(row)',
      update: 'db.update(books).set({ title }).where(eq(books.writerId, key))',
      remove: 'db.delete(people).where(eq(people.id, key))',
      write: (_, kind) => `await ${writes[kind] ?? 'db.delete(people).where(CURE)'}`,
    }),
  });
});

test('Kysely, and a DataLoader in a resolver', () => {
  const all = (table) => `db.selectFrom('${table}').selectAll().orderBy('id').execute()`;
  const author = "db.selectFrom('authors').selectAll().where('id', '=', key).executeTakeFirst()";
  const writes = { insert: "insertInto('authors')", update: "updateTable('books').set({ title })" };
  // Both parts of the cure go in the resolver, where only the first loader that is made is kept.
  const served = (table, type, resolver) => `
    const schema = buildSchema('type Row { id: Int, related: ${type} } type Query { rows: [Row] }');
    schema.getType('Row').getFields().related.resolve = (parent, _, context) => {\n${resolver}\n};
    const contextValue = new Proxy({}, { set: (all, name, value) => Boolean(all[name] ??= value) });
    const rootValue = { rows: () => ${all(table)} };
    const { data } = await graphql({ schema, rootValue, contextValue, source: '{ rows { related { id } } }' });
    out.push(data.rows.map(({ related }) => [related].flat().map(({ id }) => id).sort()));`;
  const booksOf = "db.selectFrom('books').selectAll().where('writer_id', '=', parent.id).execute()";
  return expectCured('kysely', 'db, DataLoader, buildSchema, graphql', {
    'to-one-resolver': [`const key = parent.writer_id; return ${author};`, 'const key = parent.writer_id; CURE'].map(
      (resolver) => served('books', 'Row', resolver),
    ),
    'list-resolver': [`return ${booksOf};`, 'const key = parent.id; CURE'].map((it) => served('authors', '[Row]', it)),
    ...commonCases({
      authors: all('authors'),
      books: all('books'),
      writerKey: 'row.writer_id',
      author,
      count:
        "(await db.selectFrom('books').select(db.fn.countAll().as('n')).where('writer_id', '=', key).execute())[0].n",
      insert: "db.insertInto('authors').values(row).execute()",
      update: "db.updateTable('books').set({ title }).where('writer_id', '=', key).execute()",
      remove: "db.deleteFrom('authors').where('id', '=', key).execute()",
      write: (cure, kind) => `await db.${writes[kind] ?? "deleteFrom('authors')"}${cure}.execute()`,
    }),
  });
});

test('MikroORM', () => {
  const all = (type, more = '') => `em.findAll(${type}, { orderBy: { id: 'asc' }, refresh: true, ${more} })`;
  const populated = (type, read) =>
    ['', 'CURE'].map((it) => `for (const row of await ${all(type, it)})\nout.push(${read});`);
  const cases = {
    reference: populated('Book', '(await row.writer.load()).name'),
    collection: populated('Person', '(await row.works.loadItems()).map(({ id }) => id).sort()'),
    'many-to-many': populated('Book', '(await row.fans.loadItems()).map(({ id }) => id).sort()'),
    ...commonCases({
      authors: all('Person'),
      books: all('Book'),
      count: 'await em.count(Book, { writer: key })',
      insert: 'em.persist(em.create(Person, row)).flush()',
      update: 'em.nativeUpdate(Book, { writer: key }, { title })',
      remove: 'em.nativeDelete(Person, { id: key })',
    }),
  };
  return expectCured('mikroorm', 'orm, Person, Book, raw', cases, 'const em = orm.em.fork();\n');
});

test('Prisma 8', () => {
  const all = (type, more = '') => `db.orm.public.${type}.orderBy((it) => it.id.asc())${more}.all()`;
  return expectCured('prisma8', 'db', {
    'to-one': [
      `for (const row of await ${all('Book')})\nout.push(await db.orm.public.Author.first({ id: row.writerId }));`,
      `for (const row of await ${all('Book', 'CURE')}) out.push(row.writer);`,
    ],
    collection: [
      `for (const row of await ${all('Author')})\nout.push((await db.orm.public.Book.where({ writerId: row.id }).all()).length);`,
      `for (const row of await ${all('Author', 'CURE')}) out.push(row.books.length);`,
    ],
    ...commonCases({
      authors: all('Author'),
      books: all('Book'),
      count: '(await db.orm.public.Book.where({ writerId: key }).aggregate((it) => ({ n: it.count() }))).n',
      insert: 'db.orm.public.Author.create(row)',
      update: 'db.orm.public.Book.where({ writerId: key }).updateAll({ title })',
      remove: 'db.orm.public.Author.where({ id: key }).deleteAll()',
    }),
  });
});
