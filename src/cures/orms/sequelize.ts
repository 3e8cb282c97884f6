import { type Cookbook, recipe } from '../cookbook.js';
import { CAMEL, type Names } from '../names.js';
import { referenceForms } from './javascript.js';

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
const fetchOnce = recipe(
  'Fetch it before the loop',
  ({ child }) => `const ${child.one} = await ${child.type}.findOne({ where: { ${child.field}: key } });`,
);

export const sequelize: Cookbook = {
  language: 'javascript',
  style: CAMEL,
  forms: {
    ...referenceForms(include, primaryKey, fetchOnce),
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
