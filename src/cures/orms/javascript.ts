// Recipes that are the same in every ORM for Node.
import { type Recipe, recipe } from '../cookbook.js';

const keyAttribute = recipe(
  'Read the key attribute',
  ({ parent, child, association }) =>
    `${parent.one}.${parent.field}; // not ${parent.one}.${association}.${child.field}`,
);

const inMemory = recipe('Look them up in memory', ({ parent, child }) => [
  `const byKey = new Map(${child.many}.map((row) => [row.${child.field}, row]));`,
  `byKey.get(${parent.one}.${parent.field});`,
]);

/** The forms about a reference to one row, given the ORM's ways to load it with its parent, remap it and fetch it. */
export const referenceForms = (
  load: Recipe,
  primaryKey: Recipe,
  fetchOnce: Recipe,
  keyColumn: Recipe = keyAttribute,
) => ({
  'natural-key-lookup': [load, primaryKey, keyColumn],
  'natural-key-join': [primaryKey, keyColumn],
  'already-loaded': [inMemory, load],
  'same-row': [fetchOnce, load],
  'key-only': [keyColumn],
  'key-only-join': [keyColumn],
  'to-one': [load],
});
