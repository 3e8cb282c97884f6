import { DataTypes, Sequelize } from 'sequelize';

const { TEXT } = DataTypes;

/** The bookshop's models, on the database at `url`. */
export function openShop(url) {
  const sequelize = new Sequelize(url, { logging: false, define: { underscored: true, timestamps: false } });
  const Country = sequelize.define('country', { code: { type: TEXT, unique: true }, name: TEXT });
  const Publisher = sequelize.define('publisher', { name: TEXT });
  const Author = sequelize.define('author', { name: TEXT });
  const Book = sequelize.define('book', { title: TEXT }, { indexes: [{ fields: ['publisher_id'] }] });
  Author.belongsTo(Country, { foreignKey: 'countryCode', targetKey: 'code' });
  Book.belongsTo(Author);
  Book.belongsTo(Publisher);
  Publisher.hasMany(Book);
  return { sequelize, Country, Publisher, Author, Book };
}

const COUNTRIES = { BR: 'Brazil', IS: 'Iceland', JP: 'Japan', KE: 'Kenya', NZ: 'New Zealand' };
const PUBLISHERS = ['Paper Kite', 'Low Tide Press'];
const TITLES = ['Silent', 'Last', 'Hidden', 'Northern', 'Broken'].flatMap((adjective) =>
  ['Harbour', 'Orchard', 'Letter', 'Signal', 'Bridge', 'Garden', 'Atlas', 'Lantern'].map(
    (noun) => `The ${adjective} ${noun}`,
  ),
);

/** Creates the tables, and 40 books by 40 authors. */
export async function stockShop(url) {
  const { sequelize, Country, Publisher, Author, Book } = openShop(url);
  const codes = Object.keys(COUNTRIES);
  try {
    await sequelize.sync();
    await Country.bulkCreate(codes.map((code) => ({ code, name: COUNTRIES[code] })));
    await Publisher.bulkCreate(PUBLISHERS.map((name) => ({ name })));
    await Author.bulkCreate(TITLES.map((_, n) => ({ name: `Author ${n + 1}`, countryCode: codes[n % codes.length] })));
    await Book.bulkCreate(
      TITLES.map((title, n) => ({ title, authorId: ((n * 7) % TITLES.length) + 1, publisherId: n % 3 === 0 ? 1 : 2 })),
    );
  } finally {
    await sequelize.close();
  }
}
