import { load, url } from './common.mjs';

const { EntitySchema, MikroORM } = await load('@mikro-orm/postgresql');
const properties = {
  id: { type: 'number', primary: true },
  one: { type: 'number', formula: '(SELECT 1 AS "is-mikro")' },
};
const Book = new EntitySchema({ name: 'Book', tableName: 'books', properties });
const orm = await MikroORM.init({ entities: [Book], clientUrl: url });

const found = () => orm.em.fork().find(Book, {});
await found();
await orm.close();
