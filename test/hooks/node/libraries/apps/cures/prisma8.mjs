import { defineContract, postgres18, postgresDriver, rel } from '@prisma/orm-postgres/contract-builder';
import postgres from '@prisma/orm-postgres/runtime';

const requiredCapabilities = [...postgres18, ...postgresDriver];
const contract = defineContract({ requiredCapabilities }, ({ field, model, type }) => {
  const id = () => field.column(type.Int()).id();
  const Author = model('Author', { fields: { id: id(), name: field.column(type.String()) } });
  const Book = model('Book', {
    fields: { id: id(), title: field.column(type.String()), writerId: field.column(type.Int()).column('writer_id') },
  });
  return {
    models: {
      Author: Author.relations({ books: rel.hasMany(Book, { by: 'writerId' }) }).sql({ table: 'authors' }),
      Book: Book.relations({ writer: rel.belongsTo(Author, { from: 'writerId', to: 'id' }) }).sql({ table: 'books' }),
    },
  };
});
export const db = postgres({ contract, url: process.env.APP_DATABASE });
