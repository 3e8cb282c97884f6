import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';

export { raw } from '@mikro-orm/postgresql';

const [id, text] = [{ type: 'number', primary: true }, { type: 'string' }];
export const Person = new EntitySchema({
  name: 'Person',
  tableName: 'authors',
  properties: { id, name: text, works: { kind: '1:m', entity: () => Book, mappedBy: 'writer' } },
});
export const Book = new EntitySchema({
  name: 'Book',
  tableName: 'books',
  properties: {
    id,
    title: text,
    writer: { kind: 'm:1', entity: () => Person, ref: true },
    fans: {
      kind: 'm:n',
      entity: () => Person,
      pivotTable: 'likes',
      joinColumn: 'book_id',
      inverseJoinColumn: 'fan_id',
    },
  },
});
export const orm = await MikroORM.init({ entities: [Person, Book], clientUrl: process.env.APP_DATABASE });
