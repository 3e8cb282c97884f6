import { type Cookbook, each, recipe } from '../cookbook.js';
import { type Names, SNAKE } from '../names.js';

const objects = (n: Names) => `${n.parent.many} = ${n.parent.type}.objects`;
const related = (n: Names) => each(n, (name) => `"${name}"`);
const amongKeys = ({ child }: Names) => `${child.type}.objects.filter(${child.field}__in=keys)`;

const select = recipe('select_related', (n) => `${objects(n)}.select_related(${related(n)})`);
const prefetch = recipe('prefetch_related', (n) => [
  `${objects(n)}.prefetch_related(${related(n)})`,
  ...(n.toMany ? ['# Read it with .all(): filter() and order_by() query again, so put them in a Prefetch.'] : []),
]);
const keyColumn = recipe(
  'Read the key attribute',
  ({ parent, child, association }) =>
    `${parent.one}.${association}_id  # not ${parent.one}.${association}.${child.field}`,
);
const primaryKey = recipe('Refer to the primary key', (n) => [
  `# in ${n.parent.type}, without to_field; the column needs a data migration`,
  `${n.association} = models.ForeignKey(${n.child.type}, on_delete=models.PROTECT)`,
]);

export const django: Cookbook = {
  language: 'python',
  style: { ...SNAKE, prefixed: true, many: (words) => `${words.join('')}_set` },
  forms: {
    'natural-key-lookup': [prefetch, primaryKey, keyColumn],
    'natural-key-join': [primaryKey, keyColumn],
    'already-loaded': [
      recipe('Look them up in memory', ({ parent, child }) => [
        `by_key = {${child.one}.${child.field}: ${child.one} for ${child.one} in ${child.many}}`,
        `by_key[${parent.one}.${parent.field}]`,
      ]),
      select,
    ],
    'same-row': [
      recipe('Fetch it before the loop', ({ child }) => `${child.one} = ${child.type}.objects.get(${child.field}=key)`),
      prefetch,
    ],
    'key-only': [keyColumn],
    'key-only-join': [keyColumn],
    'to-one': [select, prefetch],
    collection: [prefetch],
    count: [
      recipe(
        'Annotate, with Count or another aggregate',
        (n) => `${objects(n)}.annotate(${n.child.one}_count=Count("${n.association.replace(/_set$/, '')}"))`,
      ),
    ],
    exists: [
      recipe('Annotate with Exists', (n) => [
        `${objects(n)}.annotate(`,
        `    has_${n.child.many}=Exists(${n.child.type}.objects.filter(${n.child.field}=OuterRef("${n.parent.field}")))`,
        ')',
      ]),
    ],
    reload: [
      recipe(
        'Stop deferring the fields that are read',
        ({ child }) => `${child.type}.objects.defer(None)  # or add them to only()`,
      ),
    ],
    'no-lineage': [recipe('One query for all keys', amongKeys)],
    cartesian: [prefetch],
    insert: [recipe('bulk_create', ({ child }) => `${child.type}.objects.bulk_create(${child.many})`)],
    update: [
      recipe('One update()', (n) => `${amongKeys(n)}.update(some_field=value)`),
      recipe(
        'bulk_update, for values that differ',
        ({ child }) => `${child.type}.objects.bulk_update(${child.many}, ["some_field"])`,
      ),
    ],
    delete: [recipe('One delete()', (n) => `${amongKeys(n)}.delete()`)],
  },
};
