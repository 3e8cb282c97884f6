import { type Cookbook, recipe } from '../cookbook.js';
import { CAMEL, type Names } from '../names.js';
import { inMemory, keyColumn } from './javascript.js';

const including = (title: string, extra = '') =>
  recipe(title, ({ parent, associations }) => [
    `const ${parent.many} = await ${parent.type}.findAll({`,
    `  include: [${associations.map(({ to, name }) => `{ model: ${to.type}, as: '${name}'${extra} }`).join(', ')}],`,
    '});',
  ]);
const include = including('include');
const separate = including(
  'separate: true, which also takes a limit per parent (on hasMany only: leave it off a belongsToMany)',
  ', separate: true',
);
const amongKeys = ({ child }: Names) => `where: { ${child.field}: keys }`;

const primaryKey = recipe('Refer to the primary key', ({ parent, child, association }) => [
  '// without targetKey, on a new column',
  `${parent.type}.belongsTo(${child.type}, { as: '${association}', foreignKey: '${association}Id' });`,
]);
const grouped = recipe('Count once, by group', (n) => [
  '// A parent with no rows is not in the result.',
  `await ${n.child.type}.count({ ${amongKeys(n)}, group: ['${n.child.field}'] });`,
]);

export const sequelize: Cookbook = {
  language: 'javascript',
  style: CAMEL,
  forms: {
    'natural-key-lookup': [include, primaryKey, keyColumn],
    'natural-key-join': [primaryKey, keyColumn],
    'already-loaded': [inMemory, include],
    'same-row': [
      recipe(
        'Fetch it before the loop',
        ({ child }) => `const ${child.one} = await ${child.type}.findOne({ where: { ${child.field}: key } });`,
      ),
      include,
    ],
    'key-only': [keyColumn],
    'key-only-join': [keyColumn],
    'to-one': [include],
    collection: [include, (n) => (n.through ? undefined : separate(n))],
    count: [grouped],
    exists: [grouped],
    reload: [
      recipe(
        'Select the attributes that are read',
        ({ child }) => `await ${child.type}.findAll(); // no narrow attributes, no reload()`,
      ),
    ],
    'no-lineage': [recipe('One query for all keys', (n) => `await ${n.child.type}.findAll({ ${amongKeys(n)} });`)],
    cartesian: [separate],
    insert: [recipe('bulkCreate', ({ child }) => `await ${child.type}.bulkCreate(rows);`)],
    update: [recipe('One update', (n) => `await ${n.child.type}.update({ someField: value }, { ${amongKeys(n)} });`)],
    delete: [recipe('One destroy', (n) => `await ${n.child.type}.destroy({ ${amongKeys(n)} });`)],
  },
};
