import { Author, Book, Review } from './models.js';

export async function books() {
  const names = [];
  for (const book of await Book.findAll()) {
    names.push((await book.getAuthor()).name);
  }
  return names;
}

export async function authors() {
  const names = [];
  for (const author of await Author.findAll()) {
    names.push((await author.getCountry()).name);
  }
  return names;
}

export async function reviews() {
  const names = [];
  for (const review of await Review.findAll()) {
    names.push((await review.getBook()).name);
  }
  return names;
}

export async function rename() {
  for (const book of await Book.findAll()) {
    await Book.update({ name: `Book ${book.id}` }, { where: { id: book.id } });
  }
  return 'renamed';
}
