/** The bookshop's pages. `faulty` and `cured` give the same rows, and the site shows their source. */
export const examples = [
  {
    path: '/books',
    title: 'Books and their authors',
    rule: 'n-plus-one',
    problem: 'One query lists the books, then one query for each book fetches its author.',
    async faulty({ Book }) {
      const rows = [];
      for (const book of await Book.findAll({ order: ['id'] })) {
        const author = await book.getAuthor();
        rows.push([book.title, author.name]);
      }
      return rows;
    },
    async cured({ Book, Author }) {
      const books = await Book.findAll({ order: ['id'], include: Author });
      return books.map((book) => [book.title, book.author.name]);
    },
  },
  {
    path: '/authors',
    title: 'Authors and their countries',
    rule: 'eager-non-pk-join',
    problem: 'An author refers to a country by its code, not its primary key, and each is looked up on its own.',
    async faulty({ Author }) {
      const rows = [];
      for (const author of await Author.findAll({ order: ['id'], limit: 20 })) {
        const country = await author.getCountry();
        rows.push([author.name, country.name]);
      }
      return rows;
    },
    async cured({ Author, Country }) {
      const authors = await Author.findAll({ order: ['id'], limit: 20 });
      const code = authors.map((author) => author.countryCode);
      const countries = await Country.findAll({ where: { code } });
      const names = new Map(countries.map(({ code, name }) => [code, name]));
      return authors.map((author) => [author.name, names.get(author.countryCode)]);
    },
  },
  {
    path: '/publisher',
    title: "A publisher's catalogue",
    rule: 'redundant-fk-fetch',
    problem: 'The page has loaded the publisher, and fetches it again for each of its books.',
    async faulty({ Publisher }) {
      const publisher = await Publisher.findByPk(1);
      const rows = [];
      for (const book of await publisher.getBooks({ order: ['id'] })) {
        rows.push([book.title, (await book.getPublisher()).name]);
      }
      return rows;
    },
    async cured({ Publisher }) {
      const publisher = await Publisher.findByPk(1);
      const books = await publisher.getBooks({ order: ['id'] });
      return books.map((book) => [book.title, publisher.name]);
    },
  },
];
