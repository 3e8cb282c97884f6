import { type Cookbook, each, recipe } from '../cookbook.js';
import type { End, Names } from '../names.js';
import { camel, capital, pascal } from '../words.js';

const set = ({ many }: End) => `db.${capital(many)}`;
const includes = (n: Names) => `await ${set(n.parent)}${each(n, (name) => `.Include(p => p.${name})`, '')}`;
const amongKeys = ({ child }: Names) => `await ${set(child)}.Where(c => keys.Contains(c.${child.field}))`;
const project = (title: string, member: (n: Names) => string) =>
  recipe(title, (n) => `await ${set(n.parent)}.Select(p => new { ${n.parent.type} = p, ${member(n)} }).ToListAsync();`);

const include = recipe('Include', (n) => `${includes(n)}.ToListAsync();`);
const split = recipe('AsSplitQuery', (n) => `${includes(n)}.AsSplitQuery().ToListAsync();`);
const keyColumn = recipe(
  'Read the foreign key property',
  ({ parent, child, association }) =>
    `var key = ${parent.one}.${parent.field}; // not ${parent.one}.${association}.${child.field}`,
);
const primaryKey = recipe('Refer to the primary key', ({ parent, association }) => [
  '// without HasPrincipalKey, on a new column',
  `modelBuilder.Entity<${parent.type}>().HasOne(p => p.${association}).WithMany().HasForeignKey(p => p.${association}Id);`,
]);
const find = recipe(
  'FindAsync, which asks the change tracker first',
  ({ parent, child }) => `await ${set(child)}.FindAsync(${parent.one}.${parent.field});`,
);

export const efcore: Cookbook = {
  language: 'csharp',
  style: { field: pascal, variable: camel },
  forms: {
    'natural-key-lookup': [include, primaryKey, keyColumn],
    'natural-key-join': [primaryKey, keyColumn],
    'already-loaded': [find, include],
    'same-row': [find, include],
    'key-only': [keyColumn],
    'key-only-join': [keyColumn],
    'to-one': [include],
    collection: [include, split],
    count: [project('Project the count', (n) => `Count = p.${n.association}.Count()`)],
    exists: [project('Project Any()', (n) => `HasAny = p.${n.association}.Any()`)],
    reload: [
      recipe(
        'Load the entities, not their ids',
        ({ child }) => `await ${set(child)}.ToListAsync(); // no narrow Select, no ReloadAsync`,
      ),
    ],
    'no-lineage': [recipe('One query for all keys', (n) => `${amongKeys(n)}.ToListAsync();`)],
    cartesian: [split],
    insert: [
      recipe('Save once, after the loop', ({ child }) => [
        `${set(child)}.AddRange(${child.many});`,
        'await db.SaveChangesAsync();',
      ]),
    ],
    update: [
      recipe('ExecuteUpdate', (n) => [
        amongKeys(n),
        '    .ExecuteUpdateAsync(s => s.SetProperty(c => c.SomeProperty, value));',
      ]),
    ],
    delete: [recipe('ExecuteDelete', (n) => `${amongKeys(n)}.ExecuteDeleteAsync();`)],
  },
};
