// A small Spring Data app, as source files and as the traffic that the JVM's hook would describe.
import { Project } from '../../src/edits/project.js';
import { placesOf } from '../../src/places/place.js';
import { from, request } from '../by-call-site/hooked.js';
import { query, Simulation } from '../support/simulation.js';
import { edited, folderWith, reportWithEdits } from './support.js';

export const pathOf = (name) => `src/main/java/shop/${name}.java`;
export const SETTINGS = 'src/main/resources/application.properties';

export const SCHEMA = `
  CREATE TABLE authors (id bigint PRIMARY KEY, code text UNIQUE);
  CREATE TABLE books (id bigint PRIMARY KEY, author_id bigint REFERENCES authors, editor_code text REFERENCES authors (code));
  CREATE INDEX ON books (author_id);
  CREATE TABLE fans (author_id bigint REFERENCES authors, book_id bigint REFERENCES books, PRIMARY KEY (author_id, book_id))`;

const SOURCES = {
  Author: `package shop;

import jakarta.persistence.*;
import java.util.List;

@Entity
public class Author {
  @Id
  private Long id;
  @OneToMany(mappedBy = "author")
  private List<Book> books;
  @ManyToMany List<Book> favourites;
  public Long getId() { return id; }
}
`,
  Book: `package shop;

import jakarta.persistence.*;

@Entity
public class Book {
  @Id Long id;
  @ManyToOne Author author;
  @ManyToOne Author editor;
}
`,
  Authors: 'package shop;\n\ninterface Authors extends JpaRepository<Author, Long> { }\n',
  Books: `package shop;

import org.springframework.data.jpa.repository.JpaRepository;

interface Books extends JpaRepository<Book, Long> {
  Iterable<Book> findByOrderById();
}
`,
};

const toOne = (name, column, key, eager) => ({
  ...{ name, kind: 'to-one', target: 'Author', eager },
  ...{ columns: [column], targetColumns: [key] },
});
const fans = { table: 'fans', columns: ['author_id'], targetColumns: ['book_id'] };
const modelsOf = (eager, fileOf) => [
  {
    ...{ name: 'Author', table: 'authors', file: fileOf('Author'), fields: { id: 'id', code: 'code' } },
    associations: [
      { name: 'books', kind: 'to-many', target: 'Book', columns: ['id'], targetColumns: ['author_id'] },
      {
        name: 'favourites',
        kind: 'many-to-many',
        target: 'Book',
        columns: ['id'],
        targetColumns: ['id'],
        through: fans,
      },
    ],
  },
  {
    ...{ name: 'Book', table: 'books', file: fileOf('Book'), fields: { id: 'id' } },
    associations: [toOne('author', 'author_id', 'id', eager), toOne('editor', 'editor_code', 'code', false)],
  },
];

const IDS = [11, 12, 13];
const AUTHOR = 'select a1_0.id,a1_0.code from authors a1_0';
const BOOK = 'select b1_0.id,b1_0.author_id,b1_0.editor_code from books b1_0';
const author = (id) => ({ id, code: `C${id}` });

export const allAuthors = query(`${AUTHOR} order by a1_0.id`, [], IDS.map(author));
export const allBooks = (sql = `${BOOK} order by b1_0.id`) =>
  query(
    sql.replace('BOOK', BOOK),
    [],
    IDS.map((id) => ({ id: id * 100, author_id: id, editor_code: `C${id}` })),
  );
export const eachAuthor = (finds = true) =>
  IDS.map((id) => query(`${AUTHOR} where a1_0.id=$1`, [id], finds ? [author(id)] : []));
export const eachEditor = IDS.map((id) => query(`${AUTHOR} where a1_0.code=$1`, [`C${id}`], [author(id)]));
export const eachShelf = IDS.map((id) =>
  query(
    'select b1_0.author_id,b1_0.id from books b1_0 where b1_0.author_id=$1',
    [id],
    [{ author_id: id, id: id * 100 }],
  ),
);
export const eachFavourite = IDS.map((id) =>
  query(
    'select f1_0.author_id,f1_1.id from fans f1_0 join books f1_1 on f1_1.id=f1_0.book_id where f1_0.author_id=$1',
    [id],
    [{ author_id: id, id: id * 200 }],
  ),
);

/** Statements that were sent from a line of `Page.show`, whose body begins at line 1. */
export const at = (line, statements, flag = '') =>
  [statements].flat().map((it) => from([`${pathOf('Page')}:${line + 8} show ${flag}`.trim()], it));

/** `change` has a replacement for some of the classes, as `[from, to]`, and `files` are added. */
export async function curesOf(body, statements, given = {}) {
  const { change = {}, files = {}, eager = false, library = 'hibernate', fileOf = pathOf } = given;
  const { method = 'void show(List<Long> ids)' } = given;
  const page = `package shop;

import java.util.List;

class Page {
  Authors authors;
  Books books;
  ${method} {
${body.map((line) => `    ${line}\n`).join('')}  }
}
`;
  const sources = Object.entries({ ...SOURCES, Page: page }).map(([name, text]) => [
    pathOf(name),
    change[name] ? text.replace(...change[name]) : text,
  ]);
  const folder = folderWith({ ...Object.fromEntries(sources), ...files });
  const simulation = new Simulation(SCHEMA);
  simulation.collector.event({ kind: 'models', orm: 'hibernate', tables: modelsOf(eager, fileOf) });
  simulation.run(request(1, statements.flat(), { runtime: 'jvm', library })).endUnit('p/1');
  return placesOf((await reportWithEdits(simulation, folder)).findings).map(({ cure }) => ({
    ...cure,
    text: JSON.stringify(cure),
    after: (name) => edited(cure.edits, Project.at(folder))[pathOf(name)],
  }));
}

export async function cureOf(...args) {
  const cures = await curesOf(...args);
  if (cures.length !== 1) throw new Error(`There are ${cures.length} places.`);
  return cures[0];
}
