import { type Cookbook, each, recipe } from '../cookbook.js';
import { CAMEL, type Names } from '../names.js';
import { referenceForms } from './javascript.js';

const findParents = (n: Names, include: string) => [
  `const ${n.parent.many} = await prisma.${n.parent.one}.findMany({`,
  `  include: { ${include} },`,
  '});',
];
const onKeys = ({ child }: Names, method: string, rest = '') =>
  `await prisma.${child.one}.${method}({ where: { ${child.field}: { in: keys } }${rest} });`;

const include = recipe('include', (n) =>
  findParents(
    n,
    each(n, (name) => `${name}: true`),
  ),
);
const count = recipe('Include the count', (n) => findParents(n, `_count: { select: { ${n.association}: true } }`));
const primaryKey = recipe(
  'Refer to the primary key',
  ({ parent, child, association }) => [
    `// in model ${parent.type}`,
    `${association}Id Int`,
    `${association} ${child.type} @relation(fields: [${association}Id], references: [id])`,
  ],
  'prisma',
);
const fetchOnce = recipe(
  'Fetch it before the loop',
  ({ child }) => `const ${child.one} = await prisma.${child.one}.findUnique({ where: { ${child.field}: key } });`,
);

export const prisma: Cookbook = {
  language: 'typescript',
  style: CAMEL,
  forms: {
    ...referenceForms(include, primaryKey, fetchOnce),
    collection: [include],
    count: [count],
    exists: [count],
    reload: [
      recipe(
        'Select the fields that are read',
        ({ child }) => `await prisma.${child.one}.findMany(); // no narrow select`,
      ),
    ],
    'no-lineage': [recipe('One query for all keys', (n) => onKeys(n, 'findMany'))],
    cartesian: [include],
    insert: [recipe('createMany', ({ child }) => `await prisma.${child.one}.createMany({ data: rows });`)],
    update: [recipe('updateMany', (n) => onKeys(n, 'updateMany', ', data: { someField: value }'))],
    delete: [recipe('deleteMany', (n) => onKeys(n, 'deleteMany'))],
  },
  summaries: { cartesian: 'Replace the hand-written join with include, which loads each relation on its own.' },
};
