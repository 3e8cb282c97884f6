// Recipes that are the same in every ORM for Node.
import { recipe } from '../cookbook.js';

export const keyColumn = recipe(
  'Read the key attribute',
  ({ parent, child, association }) =>
    `${parent.one}.${parent.field}; // not ${parent.one}.${association}.${child.field}`,
);

export const inMemory = recipe('Look them up in memory', ({ parent, child }) => [
  `const byKey = new Map(${child.many}.map((row) => [row.${child.field}, row]));`,
  `byKey.get(${parent.one}.${parent.field});`,
]);
