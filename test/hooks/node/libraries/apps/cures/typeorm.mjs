import { DataSource, EntitySchema } from 'typeorm';

export class Author {}
export class Book {}

const [id, text] = [{ type: 'int', primary: true }, { type: 'text' }];
const entity = (target, tableName, columns, relations) =>
  new EntitySchema({ name: target.name, target, tableName, columns, relations });
const works = { type: 'one-to-many', target: 'Book', inverseSide: 'writer', lazy: true };
const writer = { type: 'many-to-one', target: 'Author', joinColumn: { name: 'writer_id' } };
const entities = [
  entity(Author, 'authors', { id, name: text }, { works }),
  entity(Book, 'books', { id, title: text, writerId: { type: 'int', name: 'writer_id' } }, { writer }),
];
export const { manager } = await new DataSource({
  type: 'postgres',
  url: process.env.APP_DATABASE,
  entities,
}).initialize();
