// A small Sequelize app whose pages have faults. Its statements carry sqlcommenter tags, as an instrumented app's do.
import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';
import { DataTypes, Sequelize } from 'sequelize';

export const SCHEMA = `
  CREATE TABLE countries (id int PRIMARY KEY, name text);
  CREATE TABLE publishers (id int PRIMARY KEY, code text UNIQUE, name text);
  CREATE TABLE authors (id int PRIMARY KEY, name text, country_id int REFERENCES countries);
  CREATE TABLE books (id int PRIMARY KEY, name text, author_id int REFERENCES authors,
    publisher_code text REFERENCES publishers (code));
  CREATE TABLE reviews (id int PRIMARY KEY, name text, book_id int REFERENCES books);
  INSERT INTO countries SELECT n, 'Country ' || n FROM generate_series(1, 40) n;
  INSERT INTO publishers SELECT n, 'P-' || n, 'Publisher ' || n FROM generate_series(1, 8) n;
  INSERT INTO authors SELECT n, 'Author ' || n, n % 40 + 1 FROM generate_series(1, 5000) n;
  INSERT INTO books SELECT n, 'Book ' || n, 5001 - n, 'P-' || n % 8 + 1 FROM generate_series(1, 5000) n;
  INSERT INTO reviews SELECT n, 'Review ' || n, n % 40 + 1 FROM generate_series(1, 200) n;`;

export function openShop(url) {
  const tags = new AsyncLocalStorage();
  const db = new Sequelize(url, { logging: false, define: { timestamps: false, underscored: true } });
  const query = db.query.bind(db);
  db.query = (sql, options) => query(typeof sql === 'string' ? (tags.getStore() ?? '') + sql : sql, options);

  const model = (name, more = {}) => db.define(name, { name: DataTypes.TEXT, ...more });
  const [Country, Author, Book, Review] = ['country', 'author', 'book', 'review'].map((name) => model(name));
  const Publisher = model('publisher', { code: DataTypes.TEXT });
  Author.belongsTo(Country);
  Book.belongsTo(Author);
  Book.belongsTo(Publisher, { foreignKey: 'publisherCode', targetKey: 'code' });
  Book.hasMany(Review);

  const books = (limit, more = {}) => Book.findAll({ limit, order: ['id'], ...more });
  const visit = (route, work) => {
    const trace = `00-${randomBytes(16).toString('hex')}-${randomBytes(8).toString('hex')}-01`;
    return tags.run(`/*route='${encodeURIComponent(route)}',traceparent='${trace}'*/ `, work);
  };

  return {
    db,
    visit,
    books,
    listBooks: (limit = 40) =>
      visit('/books', async () => {
        for (const book of await books(limit)) await book.getAuthor();
      }),
    listBooksCured: () => visit('/books', () => books(40, { include: Author })),
    listPublishers: () =>
      visit('/catalogue', async () => {
        const all = await db.transaction((transaction) => books(12, { transaction }));
        // With two connections ready, the loop is sure to spread over more than one.
        const pool = db.connectionManager;
        for (const ready of await Promise.all([pool.getConnection(), pool.getConnection()]))
          pool.releaseConnection(ready);
        await Promise.all(all.map((book) => book.getPublisher()));
      }),
    close: () => db.close(),
  };
}
