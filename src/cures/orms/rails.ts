import { type Cookbook, each, recipe } from '../cookbook.js';
import { type Names, SNAKE } from '../names.js';

const load = (method: string, title: string) =>
  recipe(title, (n) => `${n.parent.many} = ${n.parent.type}.${method}(${each(n, (name) => `:${name}`)})`);
const includes = load('includes', 'includes');
const amongKeys = ({ child }: Names) => `${child.type}.where(${child.field}: keys)`;
const ofParents = ({ parent, child }: Names) =>
  `${child.type}.where(${child.field}: ${parent.many}.map(&:${parent.field}))`;

const keyColumn = recipe(
  'Read the key attribute',
  ({ parent, child, association }) => `${parent.one}.${parent.field} # not ${parent.one}.${association}.${child.field}`,
);
const primaryKey = recipe('Refer to the primary key', (n) => [
  `# in ${n.parent.type}, without primary_key:, on a new column ${n.association}_id`,
  `belongs_to :${n.association}, class_name: "${n.child.type}"`,
]);

export const rails: Cookbook = {
  language: 'ruby',
  style: SNAKE,
  forms: {
    'natural-key-lookup': [includes, primaryKey, keyColumn],
    'natural-key-join': [primaryKey, keyColumn],
    'already-loaded': [
      recipe('Look them up in memory', ({ parent, child }) => [
        `by_key = ${child.many}.index_by(&:${child.field})`,
        `by_key[${parent.one}.${parent.field}]`,
      ]),
      includes,
    ],
    'same-row': [
      recipe('Fetch it before the loop', ({ child }) => `${child.one} = ${child.type}.find_by(${child.field}: key)`),
      recipe('Let children share their loaded parent', (n) => [
        `# in ${n.child.type}`,
        `has_many :${n.parent.many}, inverse_of: :${n.association}`,
      ]),
    ],
    'key-only': [keyColumn],
    'key-only-join': [keyColumn],
    'to-one': [includes, load('eager_load', 'eager_load, for one joined query')],
    collection: [includes],
    count: [
      recipe('Group once', (n) => [
        `counts = ${ofParents(n)}.group(:${n.child.field}).count`,
        `counts.fetch(${n.parent.one}.${n.parent.field}, 0)`,
      ]),
      recipe('Keep a counter cache, and call size', (n) => [
        `# in ${n.child.type}; needs the column ${n.association}_count`,
        `belongs_to :${n.inverse}, counter_cache: true`,
      ]),
    ],
    exists: [
      recipe(
        'Collect the keys that have rows',
        (n) => `found = ${ofParents(n)}.distinct.pluck(:${n.child.field}).to_set`,
      ),
    ],
    reload: [
      recipe(
        'Load the records, not their ids',
        ({ child }) => `${child.type}.find_each { |${child.one}| ... } # no pluck, find or reload`,
      ),
    ],
    'no-lineage': [recipe('One query for all keys', amongKeys)],
    cartesian: [load('preload', 'preload, which never joins')],
    insert: [
      recipe('insert_all, which skips callbacks and validations', ({ child }) => `${child.type}.insert_all(rows)`),
    ],
    update: [
      recipe(
        'update_all, which skips callbacks and validations',
        (n) => `${amongKeys(n)}.update_all(some_field: value)`,
      ),
    ],
    delete: [
      recipe('delete_all, which skips callbacks (also as dependent: :delete_all)', (n) => `${amongKeys(n)}.delete_all`),
    ],
  },
};
