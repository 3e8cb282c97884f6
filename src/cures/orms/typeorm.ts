import { type Cookbook, each, recipe } from '../cookbook.js';
import { CAMEL, type Names } from '../names.js';
import { referenceForms } from './javascript.js';

const loading = (title: string, ...extra: string[]) =>
  recipe(title, (n) => [
    `const ${n.parent.many} = await manager.find(${n.parent.type}, {`,
    `  relations: { ${each(n, (name) => `${name}: true`)} },`,
    ...extra,
    '});',
  ]);
const relations = loading('Load the relation in the find');
const byQuery = loading('One query a relation', "  relationLoadStrategy: 'query',");
const amongKeys = ({ child }: Names) => `{ ${child.field}: In(keys) }`;

const keyColumn = recipe('Map the key column, and read that', ({ parent, child }) => [
  `// in ${parent.type}, beside the relation, with the column's own type`,
  `@Column({ name: ${parent.columnString} })`,
  `${parent.field}: ${child.field === 'id' ? 'number' : 'string'};`,
]);
const primaryKey = recipe('Refer to the primary key', ({ parent, child, association }) => [
  `// in ${parent.type}, without referencedColumnName, on a new column`,
  `@ManyToOne(() => ${child.type})`,
  `${association}: ${child.type};`,
]);
const grouped = recipe('Count once, by group', ({ child }) => [
  '// A parent with no rows is not in the result.',
  `await manager.createQueryBuilder(${child.type}, 'c')`,
  `  .select('c.${child.field}', 'key').addSelect('COUNT(*)', 'count')`,
  `  .where('c.${child.field} IN (:...keys)', { keys })`,
  `  .groupBy('c.${child.field}').getRawMany();`,
]);
const fetchOnce = recipe(
  'Fetch it before the loop',
  ({ child }) => `const ${child.one} = await manager.findOneBy(${child.type}, { ${child.field}: key });`,
);

export const typeorm: Cookbook = {
  language: 'typescript',
  style: CAMEL,
  forms: {
    ...referenceForms(relations, primaryKey, fetchOnce, keyColumn),
    collection: [relations, byQuery],
    count: [grouped],
    exists: [grouped],
    reload: [
      recipe(
        'Select the columns that are read',
        ({ child }) => `await manager.find(${child.type}); // no narrow select; save() reloads, update() does not`,
      ),
    ],
    'no-lineage': [recipe('One query for all keys', (n) => `await manager.findBy(${n.child.type}, ${amongKeys(n)});`)],
    cartesian: [byQuery],
    insert: [recipe('One insert', ({ child }) => `await manager.insert(${child.type}, rows);`)],
    update: [
      recipe('One update', (n) => `await manager.update(${n.child.type}, ${amongKeys(n)}, { someField: value });`),
    ],
    delete: [recipe('One delete', (n) => `await manager.delete(${n.child.type}, ${amongKeys(n)});`)],
  },
};
