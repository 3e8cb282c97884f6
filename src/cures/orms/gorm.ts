import { type Cookbook, each, recipe } from '../cookbook.js';
import type { Names } from '../names.js';
import { camel, pascal } from '../words.js';

const loading = (method: string, title: string) =>
  recipe(title, (n) => `db${each(n, (name) => `.${method}("${name}")`, '')}.Find(&${n.parent.many})`);
const [preload, joins] = [loading('Preload', 'Preload'), loading('Joins', 'Joins, for one query')];
const amongKeys = ({ child }: Names) => `Where(${JSON.stringify(`${child.column} IN ?`)}, keys)`;

const keyColumn = recipe(
  'Read the key field',
  ({ parent, child, association }) =>
    `${parent.one}.${parent.field} // not ${parent.one}.${association}.${child.field}`,
);
const primaryKey = recipe('Refer to the primary key', ({ parent, child, association }) => [
  `// in ${parent.type}, without a references tag, on a new column`,
  `${association}ID uint`,
  `${association} ${child.type}`,
]);

export const gorm: Cookbook = {
  language: 'go',
  style: { field: (words) => pascal(words.map((word) => (word === 'id' ? 'ID' : word))), variable: camel },
  forms: {
    'natural-key-lookup': [preload, primaryKey, keyColumn],
    'natural-key-join': [primaryKey, keyColumn],
    'already-loaded': [
      recipe('Look them up in memory', ({ parent, child }) => [
        `byKey := map[any]${child.type}{}`,
        `for _, row := range ${child.many} {`,
        `\tbyKey[row.${child.field}] = row`,
        '}',
        `found := byKey[${parent.one}.${parent.field}]`,
      ]),
      joins,
    ],
    'same-row': [
      recipe(
        'Fetch it before the loop',
        ({ child }) => `db.First(&${child.one}, ${JSON.stringify(`${child.column} = ?`)}, key)`,
      ),
      preload,
    ],
    'key-only': [keyColumn],
    'key-only-join': [keyColumn],
    'to-one': [preload, joins],
    collection: [preload],
    count: [
      recipe('Count once, by group', (n) => [
        '// A parent with no rows is not in the result.',
        `db.Model(&${n.child.type}{}).Select(${JSON.stringify(`${n.child.column}, count(*) AS count`)}).`,
        `\t${amongKeys(n)}.Group(${n.child.columnString}).Scan(&counts)`,
      ]),
    ],
    exists: [
      recipe(
        'Collect the keys that have rows',
        (n) => `db.Model(&${n.child.type}{}).${amongKeys(n)}.Distinct().Pluck(${n.child.columnString}, &found)`,
      ),
    ],
    reload: [
      recipe('Select the fields that are read', ({ child }) => `db.Find(&${child.many}) // no narrow Select or Pluck`),
    ],
    'no-lineage': [recipe('One query for all keys', (n) => `db.${amongKeys(n)}.Find(&${n.child.many})`)],
    cartesian: [preload],
    insert: [recipe('CreateInBatches', ({ child }) => `db.CreateInBatches(${child.many}, 1000)`)],
    update: [recipe('One Update', (n) => `db.Model(&${n.child.type}{}).${amongKeys(n)}.Update("some_column", value)`)],
    delete: [recipe('One Delete', (n) => `db.${amongKeys(n)}.Delete(&${n.child.type}{})`)],
  },
};
