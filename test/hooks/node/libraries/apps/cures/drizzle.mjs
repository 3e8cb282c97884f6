import { relations } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable, serial, text } from 'drizzle-orm/pg-core';

export { and, count, eq, gt, inArray } from 'drizzle-orm';
export const people = pgTable('authors', { id: serial().primaryKey(), name: text() });
export const books = pgTable('books', { id: serial().primaryKey(), title: text(), writerId: integer() });
const ofPeople = relations(people, ({ many }) => ({ works: many(books) }));
const ofBooks = relations(books, ({ one }) => ({
  writer: one(people, { fields: [books.writerId], references: [people.id] }),
}));
const schema = { people, books, ofPeople, ofBooks };
export const db = drizzle(process.env.APP_DATABASE, { schema, casing: 'snake_case' });
