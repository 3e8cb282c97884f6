import { describe, expect, test } from 'vitest';
import { compareWith } from '../../src/report/comparison.js';
import { from, request } from '../by-call-site/hooked.js';
import { query, Simulation } from '../support/simulation.js';
import {
  allAuthors,
  allBooks,
  at,
  cureOf,
  curesOf,
  eachAuthor,
  eachEditor,
  eachFavourite,
  eachShelf,
  pathOf,
  SCHEMA,
  SETTINGS,
} from './hibernate-traffic.js';

const BOOKS = ['var all = books.findByOrderById();', 'for (Book book : all) print(book.author.getName());'];
const AUTHORS = ['var all = authors.findAll();', 'for (Author author : all) print(author.books, author.favourites);'];
const lazyAuthor = (given, parent = allBooks()) => cureOf(BOOKS, [at(1, parent), at(2, eachAuthor(), 'loop')], given);
const eagerAuthor = (given) => cureOf(BOOKS, at(1, [allBooks(), ...eachAuthor()]), { eager: true, ...given });
const collection = (loop, given, more = []) => cureOf(AUTHORS, [at(1, allAuthors), at(2, loop, 'loop'), more], given);
const SIZE = '@BatchSize(size = 100)';
const ANY_BATCHING = /BatchSize|batch_fetch/;
const ON = 'spring.jpa.properties.hibernate.default_batch_fetch_size=20\n';
const FACTORY = { [pathOf('Db')]: 'class Db { Object factory = new LocalContainerEntityManagerFactoryBean(); }' };

describe('@BatchSize', () => {
  test.each([
    ['lazy', lazyAuthor],
    ['eager', eagerAuthor],
  ])('for a reference that is %s goes on the class that it leads to', async (_, play) => {
    const cure = await play();
    expect(cure.safety).toBe('safe');
    expect(cure.after('Author')).toContain(
      `import org.hibernate.annotations.BatchSize;\n\n@Entity\n${SIZE}\npublic class`,
    );
  });

  test.each([
    ['its field', undefined, `"author")\n  ${SIZE}\n  private List<Book> books;`],
    ['a field on one line', [')\n  private', ') private'], `  ${SIZE}\n  @OneToMany(mappedBy = "author") private`],
    [
      'its getter',
      ['private List<Book> books;', 'List<Book> getBooks() { return b; }'],
      `${SIZE}\n  List<Book> getBooks`,
    ],
    ['a file with CRLF', [/\n/g, '\r\n'], `${SIZE}\r\n  private`],
    [
      'a file that has another BatchSize',
      ['import java', 'import x.BatchSize;\nimport java'],
      '@org.hibernate.annotations.BatchSize(',
    ],
  ])('for a collection goes on %s', async (_, Author, text) => {
    const cure = await collection(eachShelf, { change: { Author } });
    expect([cure.safety, cure.after('Author')]).toEqual(['safe', expect.stringContaining(text)]);
  });

  test('goes on a collection that a mapped superclass declares', async () => {
    const files = {
      [pathOf('Person')]: 'package shop;\n@MappedSuperclass\nclass Person {\n  @OneToMany List<Book> books;\n}\n',
    };
    const change = { Author: [/Author \{.*books;/s, 'Author extends Person {'] };
    expect((await collection(eachShelf, { change, files })).after('Person')).toContain(`${SIZE}\n  @OneToMany`);
  });

  test("for a template's loop leaves the template alone", async () => {
    const lookups = eachAuthor().map((it) => from(['src/main/resources/page.html:1 page loop'], it));
    const files = { 'src/main/resources/page.html': '<p th:each="b : *{all}" th:text="*{b.author.name}">\n' };
    const { safety, edits } = await cureOf(BOOKS, [at(1, allBooks()), lookups], { files });
    expect([safety, ...new Set(edits.map(({ file }) => file))]).toEqual(['safe', pathOf('Author')]);
  });

  test.each([
    ['in a jar', { fileOf: (name) => `model.jar/shop/${name}.java` }],
    ['mapped in XML', { change: { Author: ['@Entity\n', ''] } }],
  ])('is advice for a class that is %s', async (_, given) => {
    expect(await lazyAuthor(given)).toMatchObject({ safety: 'advice', text: expect.stringMatching(ANY_BATCHING) });
  });

  const write = at(3, query('delete from books where id=$1', [5]));
  const jackson = (text) => ({
    files: { [pathOf('Json')]: `class Json { Object m = new Hibernate6Module()${text}; }` },
  });
  test.each([
    ['has no order', () => collection(eachFavourite)],
    ['writes to books', () => collection(eachShelf, {}, write)],
    ['leaves out what is not loaded', () => lazyAuthor(jackson(''))],
    ['@Filter', () => collection(eachShelf, { change: { Book: ['@Entity', '@Entity @Filter(name = "live")'] } })],
    [
      'may need hibernate-core',
      () => lazyAuthor({ files: { 'pom.xml': '<artifactId>jakarta.persistence-api</artifactId>' } }),
    ],
    [
      'may then hold a proxy',
      () => eagerAuthor({ change: { Book: ['@Entity', '@Entity @Cacheable'], Books: [/.*find.*/, ''] } }),
    ],
  ])('is for review with the caution "%s"', async (caution, play) => {
    expect(await play()).toMatchObject({ safety: 'review', summary: expect.stringContaining(caution) });
  });

  test.each([
    ['public class Book {', 'public class Book { public int hashCode() { return 7; }'],
    ['@Entity', '@Entity @Data'],
    ['Book {', 'Book extends AbstractPersistable<Long> {'],
  ])('is for review on a set whose order may follow that of its rows: %s, %s', async (...Book) => {
    const change = { Author: ['@ManyToMany List', '@ManyToMany Set'], Book };
    expect((await collection(eachFavourite, { change })).safety).toBe('review');
  });

  test('is safe on a set that is hashed by identity, and where Jackson loads everything anyway', async () => {
    const change = { Author: ['@ManyToMany List', '@ManyToMany Set'] };
    expect((await collection(eachFavourite, { change })).safety).toBe('safe');
    expect((await lazyAuthor(jackson('.enable(Feature.FORCE_LAZY_LOADING)'))).safety).toBe('safe');
  });

  test.each(['@BatchSize(size = 5)', '@Fetch(FetchMode.SUBSELECT)'])('is not advised beside %s', async (present) => {
    const cure = await collection(eachShelf, { change: { Author: ['@OneToMany', `${present} @OneToMany`] } });
    expect(cure.summary).toContain('Author.books asks for batches already');
    expect(cure.text).not.toMatch(ANY_BATCHING);
  });

  test('ends the loop, although its one statement lacks an index', () => {
    const simulation = new Simulation(SCHEMA.replace(/CREATE INDEX.*;/, ''));
    const play = (id, lookups) => {
      const statements = [...at(1, allAuthors), ...at(1, lookups, 'loop')];
      return simulation.run(request(id, statements, { runtime: 'jvm', library: 'hibernate' })).endUnit(`p/${id}`);
    };
    play(1, eachShelf).collector.reset(0);
    const rows = eachShelf.flatMap((it) => it.rows);
    const batch = query(eachShelf[0].sql.replace('=$1', '=any($1)'), [rows.map((it) => it.author_id)], rows);
    const report = play(2, batch).report();
    expect(report.findings).toMatchObject([{ rule: 'missing-index' }]);
    expect(compareWith(report.before, report).remaining.map(({ former }) => former.rule)).not.toContain('n-plus-one');
  });

  test('is not advised for a Kotlin class that has it', async () => {
    const files = { 'Author.kt': '@Entity\n@BatchSize(size = 5)\nclass Author(@Id val id: Long)\n' };
    expect((await lazyAuthor({ files, fileOf: (name) => `${name}.kt` })).text).not.toMatch(ANY_BATCHING);
  });
});

describe('a fetch join', () => {
  const inJar = { fileOf: (name) => `model.jar/shop/${name}.java` };

  test('is not advised for a native query', async () => {
    expect((await lazyAuthor(inJar)).text).toContain('join fetch');
    const native = allBooks('select id, author_id, editor_code from books order by id');
    expect((await lazyAuthor(inJar, native)).text).not.toMatch(/join fetch|EntityGraph/);
  });

  test('is not advised for two collections of one query', async () => {
    expect((await collection(eachShelf, inJar)).text).toContain('join fetch');
    const cures = await curesOf(
      AUTHORS,
      [at(1, allAuthors), at(2, eachShelf, 'loop'), at(3, eachFavourite, 'loop')],
      inJar,
    );
    expect(cures.map(({ text }) => /join fetch|EntityGraph/.test(text))).toEqual([false, false]);
  });
});

describe('a setting', () => {
  const YAML =
    'spring:\n  jpa:\n    open-in-view: false\n    properties:\n      hibernate.default_batch_fetch_size: 20\n';
  test.each([
    [SETTINGS, ON, 1],
    ['src/main/resources/application.yml', YAML, 5],
    [SETTINGS, 'quarkus.hibernate-orm.fetch.batch-size=20\n', 1],
    [
      'src/main/resources/META-INF/persistence.xml',
      '<property name="hibernate.default_batch_fetch_size" value="20"/>',
      1,
    ],
    [pathOf('Db'), 'class Db { { all.put(AvailableSettings.DEFAULT_BATCH_FETCH_SIZE, 20); } }', 1],
  ])('that is on in %s is not advised', async (file, text, line) => {
    const cure = await collection(eachShelf, { files: { [file]: text } });
    expect(cure.summary).toContain(`is on already in ${file}:${line}.`);
    expect(cure.text).not.toMatch(ANY_BATCHING);
  });

  test.each([`# ${ON}`, ON.replace('20', '1'), ON.replace('properties.', '')])('is off in %j', async (text) => {
    const cure = await lazyAuthor({ files: { [SETTINGS]: text } });
    expect([cure.safety, cure.options[1].code]).toEqual(['safe', expect.stringContaining('default_batch_fetch_size')]);
  });

  test.each([
    ['does not read it', { ...FACTORY, [SETTINGS]: ON }],
    ['for one profile alone', { 'src/main/resources/application-prod.properties': ON }],
    ['in its place', { [SETTINGS]: ON, 'src/test/resources/application.properties': 'a=b\n' }],
  ])('that is on, but "%s", leaves room for the annotation', async (doubt, files) => {
    const cure = await lazyAuthor({ files });
    expect(cure).toMatchObject({
      safety: 'safe',
      summary: expect.stringContaining(doubt),
      options: [{ title: '@BatchSize' }],
    });
  });

  test.each([
    ['"hibernate.default_batch_fetch_size", "100"', FACTORY],
    ['quarkus.hibernate-orm.fetch.batch-size=100', { [SETTINGS]: 'quarkus.http.port=0\n' }],
  ])('is written as %s where that takes effect', async (code, files) => {
    const cure = await lazyAuthor({ files });
    expect([cure.options[1].code.split('\n')[1], cure.text.includes('spring.jpa')]).toEqual([code, false]);
  });

  const inserts = at(
    1,
    [1, 2, 3, 4].map((id) => query('insert into authors (code) values ($1)', [`C${id}`])),
    'loop',
  );
  test('for JDBC batching is not advised twice', async () => {
    const files = { [SETTINGS]: 'spring.jpa.properties.hibernate.jdbc.batch_size=30\n' };
    expect((await cureOf(['save();'], inserts)).text).toContain('jdbc.batch_size');
    expect(await cureOf(['save();'], inserts, { files })).toMatchObject({
      summary: expect.stringContaining('on already'),
      options: [],
    });
  });

  test('cannot batch inserts with IDENTITY ids', async () => {
    const change = { Author: ['@Id', '@Id @GeneratedValue(strategy = GenerationType.IDENTITY)'] };
    expect((await cureOf(['save();'], inserts, { change })).summary).toMatch(/^Author has an IDENTITY id/);
  });
});

describe('@EntityGraph, for a natural key,', () => {
  const GRAPH = '@EntityGraph(attributePaths = {"editor"}, type = EntityGraph.EntityGraphType.LOAD)';
  const naturalKey = (call, given, parent = allBooks()) => cureOf([`${call};`], at(1, [parent, ...eachEditor]), given);

  test('goes on the method that loads the parents', async () => {
    const cure = await naturalKey('books.findByOrderById()');
    expect([cure.safety, cure.after('Books')]).toEqual(['safe', expect.stringContaining(`${GRAPH}\n  Iterable<Book>`)]);
    expect(cure.after('Books')).toContain('import org.springframework.data.jpa.repository.EntityGraph;');
  });

  test('ends the loop, although its join is noted', () => {
    const simulation = new Simulation(SCHEMA);
    const play = (id, statements) =>
      simulation.run(request(id, at(1, statements), { runtime: 'jvm', library: 'hibernate' })).endUnit(`p/${id}`);
    play(1, [allBooks(), ...eachEditor]).collector.reset(0);
    const joined = query(
      'select b1_0.id,e1_0.id as editor,e1_0.code from books b1_0 left join authors e1_0 on e1_0.code=b1_0.editor_code',
      [],
      [11, 12, 13].map((id) => ({ id: id * 100, editor: id, code: `C${id}` })),
    );
    const report = play(2, joined).report();
    expect(report.findings).toMatchObject([{ form: 'natural-key-join' }]);
    expect(compareWith(report.before, report)).toMatchObject({
      gone: [{ table: 'authors' }],
      remaining: [],
      added: [],
    });
  });

  test('extends the graph that is there', async () => {
    const change = { Books: ['Iterable', '@EntityGraph(attributePaths = {"author"}) Iterable'] };
    expect((await naturalKey('books.findByOrderById()', { change })).after('Books')).toContain('{"author", "editor"})');
  });

  test('declares an inherited findAll', async () => {
    const text = (await naturalKey('this.books.findAll(PageRequest.of(0, 3))')).after('Books');
    expect(text).toContain(`();\n\n  @Override\n  ${GRAPH}\n  Page<Book> findAll(Pageable pageable);\n}`);
    expect(text).toContain(
      'import org.springframework.data.domain.Page;\nimport org.springframework.data.domain.Pageable;',
    );
  });

  test.each([
    ['em.createQuery("select b from Book b order by b.id", Book.class).setMaxResults(9).getResultList()', true],
    ['String text = "FROM Book AS b"; session.createQuery(text).list()', true],
    ['String text = "from Book b"; count(text); session.createQuery(text).list()', false],
    ['em.createQuery("select b from Book b, Author a").getResultList()', false],
    ['em.createQuery("select o from Book b join b.original o").getResultList()', false],
    ['em.createQuery("from Book b" + rest).getResultList()', false],
  ])('is a fetch join in %s: %s', async (call, isEdited) => {
    const { edits, after } = await naturalKey(call);
    expect(
      edits.length > 0 && after('Page').includes(call.replace(/Book (AS )?b/, '$& left join fetch b.editor')),
    ).toBe(isEdited);
    expect(edits).toHaveLength(isEdited ? 1 : 0);
  });

  test('opens an empty repository', async () => {
    const text = (await naturalKey('books.findAll()', { change: { Books: [/\{\n.*\n\}/, '{ }'] } })).after('Books');
    expect(text).toContain(`Long> {\n  @Override\n  ${GRAPH}\n  List<Book> findAll();\n}\n`);
    expect(text).toContain('\nimport java.util.List;\nimport org.springframework.data.jpa.repository.EntityGraph;\n');
  });

  test('is for review unless the order includes the id', async () => {
    expect((await naturalKey('books.findByOrderById()', {}, allBooks('BOOK order by b1_0.author_id'))).safety).toBe(
      'review',
    );
  });

  test.each([
    [
      'a repository of several models',
      { Books: [/Books extends JpaRepository<Book/, 'Books<T> extends JpaRepository<T'] },
    ],
    ['a projection', { Books: ['Iterable<Book>', 'Iterable<Title>'] }],
    ['a query that locks', {}, 'BOOK order by b1_0.id for update'],
    ['a native query', {}, 'select id, author_id, editor_code from books order by id'],
  ])('is not put on %s', async (_, change, sql) => {
    expect((await naturalKey('books.findByOrderById()', { change }, allBooks(sql))).edits).toEqual([]);
  });
});

describe("the app's own query", () => {
  const lookups = (body, line = 1, given = {}) => cureOf(body, at(line, eachAuthor(), 'loop'), given);

  test.each([
    ['authors.findActive(book.author.getId())', false],
    ['authors.findActive(book.author.getId())', true],
    ['manager.find(Author.class, book.authorId)', false],
  ])('%s gets no loading hint, and is not called EAGER (eager: %s)', async (call, eager) => {
    const body = [BOOKS[0], `for (Book book : all) ${call};`];
    const cure = await cureOf(body, [at(1, allBooks()), at(2, eachAuthor(), 'loop')], { eager });
    expect(cure.edits).toEqual([]);
    expect(`${cure.summary} ${cure.options.map(({ title }) => title)}`).not.toMatch(/EAGER|Batch/);
  });

  test("on the parent's line is not called EAGER either", async () => {
    const body = ['for (Book book : books.findByOrderById()) authors.findActive(book.authorId);'];
    const cure = await cureOf(body, [at(1, allBooks()), at(1, eachAuthor(), 'loop')], { eager: true });
    expect(cure.summary).not.toContain('EAGER');
  });

  test('findById becomes findAllById and a map, which keeps the order', async () => {
    const cure = await lookups(['for (Long id : ids) {', '  print(authors.findById(id).orElseThrow());', '}'], 2);
    expect(cure.safety).toBe('review');
    expect(cure.after('Page')).toContain(`
    Map<Long, Author> authorById = new HashMap<>();
    authors.findAllById(ids).forEach(row -> authorById.put(row.getId(), row));
    for (Long id : ids) {
      print(Optional.ofNullable(authorById.get(id)).orElseThrow());`);
    expect(cure.after('Page').match(/import java.util.\w+/g)).toHaveLength(4);
  });

  test("findById takes its keys from each item's getter", async () => {
    const method = 'void show(List<Wish> wishes)';
    const cure = await lookups(['wishes.forEach(wish -> authors.findById(wish.authorId()));'], 1, { method });
    expect(cure.after('Page')).toContain('(wishes.stream().map(wish -> wish.authorId()).collect(Collectors.toSet()))');
  });

  test.each([
    ['for (Long id : load()) authors.findById(id);', {}],
    ['for (Long id : ids) authors.findById(id + offset);', {}],
    ['if (ids != null) for (Long id : ids) authors.findById(id);', {}],
    ['var all = ids == null ? none : ids.stream().map(id -> authors.findById(id));', {}],
    [
      'for (Long id : ids) authors.findById(id);',
      { Authors: ['{ }', '{ @Lock Optional<Author> findById(Long id); }'] },
    ],
  ])('findAllById is advice for %s %j', async (line, change) => {
    expect(await lookups([line], 1, { change })).toMatchObject({
      safety: 'advice',
      options: [{ title: 'findAllById' }],
    });
  });

  test('saveAll of new entities with ids gets Persistable, and of stored ones a findAllById', async () => {
    const saved = (finds, change) => cureOf(['authors.saveAll(all);'], at(1, eachAuthor(finds)), { change });
    expect((await saved(false)).options).toMatchObject([{ title: 'Persistable', at: { file: pathOf('Author') } }]);
    expect(await saved(true)).toMatchObject({ summary: expect.stringContaining('findAllById'), options: [] });
    expect((await saved(false, { Author: ['Author {', 'Author implements Persistable<Long> {'] })).text).not.toContain(
      'Persistable',
    );
  });

  test.each([
    ['hibernate', 'Book book', 'List<Author> writer(List<Book> parents)'],
    ['jooq', 'Book book', '@BatchMapping(field = \\"author\\")'],
    ['hibernate', 'Book book, @Argument String language', 'DataLoader'],
  ])('in a GraphQL resolver on %s that takes %s gets %s', async (library, parameters, text) => {
    const method = `@SchemaMapping(field = "author") Author writer(${parameters})`;
    const cure = await cureOf(['return authors.findActive(book.authorId);'], at(1, eachAuthor(), 'callback'), {
      method,
      library,
    });
    expect(cure.text).toContain(text);
  });
});

describe('beside Hibernate', () => {
  const cureWith = (library, lookups) => cureOf(BOOKS, [at(1, allAuthors), at(2, lookups, 'loop')], { library });

  test.each([
    ['jooq', '.fetchGroups(BOOKS.AUTHOR_ID)', 'dsl.batched'],
    ['mybatis', 'author_id in <foreach', 'ExecutorType.BATCH'],
    ['sql', 'author_id = any(?)', 'addBatch'],
  ])('%s gets its own cures', async (library, read, write) => {
    const { text } = await cureWith(library, eachShelf);
    expect([text.includes(read), /join fetch|EntityGraph|BatchSize|batch_fetch/.test(text)]).toEqual([true, false]);
    const deletes = eachShelf.map(({ args }) => query('delete from books where author_id=$1', args));
    expect((await cureWith(library, deletes)).text).toContain(write);
  });

  test('a limit for each parent is not made a limit for all', async () => {
    const limited = eachShelf.map((it) => ({ ...it, sql: `${it.sql} order by b1_0.id limit 2` }));
    expect((await cureWith('jooq', limited)).text).not.toContain('.in(keys)');
  });
});
