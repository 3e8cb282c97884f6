import { DataSource, EntitySchema } from 'typeorm';

const id = { type: 'int', primary: true };
const author = new EntitySchema({
  name: 'Author',
  columns: { id },
  relations: { books: { type: 'one-to-many', target: 'Book', inverseSide: 'writer' } },
});
const book = new EntitySchema({
  name: 'Book',
  columns: { id },
  relations: {
    writer: { type: 'many-to-one', target: 'Author', joinColumn: { name: 'writer_id' }, eager: true },
    fans: { type: 'many-to-many', target: 'Author', joinTable: { name: 'likes' } },
  },
});

class First1700000000000 {
  up = (runner) => runner.query('SELECT 1 AS "is-migration"');
}

const options = { url: process.env.APP_DATABASE, entities: [author, book], migrations: [First1700000000000] };
const source = await new DataSource({ type: 'postgres', ...options }).initialize();
await source.runMigrations();
await source.query('SELECT 1 AS "is-app"');
await source.destroy();
