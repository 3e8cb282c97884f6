// A small Sequelize app with a test suite. Each argument names an association that it loads in a loop.
import { randomInt, randomUUID } from 'node:crypto';
import { withScope } from 'pgsleuth';
import { DataTypes, Sequelize } from 'sequelize';

const looped = new Set(process.argv.slice(2));
const sequelize = new Sequelize(process.env.DATABASE_URL, { logging: false, define: { underscored: true } });
const [Author, Publisher, Book, Review] = ['author', 'publisher', 'book', 'review'].map((name) =>
  sequelize.define(name, { name: DataTypes.TEXT }),
);
Book.belongsTo(Author);
Book.belongsTo(Publisher);
Book.hasMany(Review);

// Ids, text and timestamps differ in every run, as they do with factories.
await sequelize.sync({ force: true });
const fill = (model, links = () => ({})) => {
  const first = randomInt(1, 5000);
  const name = () => `private-${randomUUID().slice(randomInt(20))}`;
  return model.bulkCreate(Array.from({ length: 8 }, (_, n) => ({ id: first + n, name: name(), ...links(n) })));
};
const [authors, publishers] = await Promise.all([fill(Author), fill(Publisher)]);
const books = await fill(Book, (n) => ({ authorId: authors[n].id, publisherId: publishers[n].id }));
await fill(Review, (n) => ({ bookId: books[n].id }));

async function listBooks(model, loop) {
  if (looped.has(model.tableName)) await loop(await Book.findAll());
  else await Book.findAll({ include: model });
}

if (looped.has('set-up')) for (const book of await Book.findAll()) await book.getAuthor();

await withScope('lists books with their authors', () =>
  listBooks(Author, async (all) => {
    for (const book of all) await book.getAuthor();
  }),
);
await withScope('lists books with their reviews', () =>
  listBooks(Review, (all) => Promise.all(all.map((book) => book.getReviews()))),
);
await withScope('lists books with their publishers', () =>
  listBooks(Publisher, async (all) => {
    for (const book of all) await book.getPublisher();
  }),
);
await withScope('finds a book by name', () => Book.findOne({ where: { name: books[0].name } }));
await sequelize.close();
