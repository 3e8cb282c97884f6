import { after, test } from 'node:test';
import { Book, db } from './models.js';

after(() => db.close());

test('works', async () => {
  for (const book of await Book.findAll()) await book.getAuthor();
});
