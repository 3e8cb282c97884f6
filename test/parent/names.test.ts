import { expect, test } from 'vitest';
import { nameOf, namesTable } from '../../src/parent/names.js';

test.each([
  ['author_id', 'authors', 'id'],
  ['authorId', 'Author', 'id'],
  ['authorid', 'author', 'id'],
  ['id_author', 'authors', 'id'],
  ['main_author_id', 'shop_author', 'id'],
  ['order_item_id', 'shop_orderitem', 'id'],
  ['category_id', 'categories', 'id'],
  ['status_id', 'statuses', 'id'],
  ['address_id', 'addresses', 'id'],
  ['movie_id', 'movies', 'id'],
  ['person_id', 'people', 'id'],
  ['country_code', 'countries', 'code'],
  ['country', 'countries', 'code'],
])('%s is named after %s.%s', (column, table, key) =>
  expect(namesTable(...[column, table, key].map(nameOf))).toBe(true),
);

test.each([
  ['author_id', 'books', 'id'],
  ['id', 'authors', 'id'],
  ['order_id', 'order_items', 'id'],
  ['author_count', 'authors', 'id'],
  ['constructor', 'objects', 'id'],
])('%s is not named after %s.%s', (column, table, key) =>
  expect(namesTable(...[column, table, key].map(nameOf))).toBe(false),
);
