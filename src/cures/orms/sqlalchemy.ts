import { type Cookbook, each, recipe } from '../cookbook.js';
import { type Names, SNAKE } from '../names.js';

const load = (loader: string) =>
  recipe(
    loader,
    (n) => `select(${n.parent.type}).options(${each(n, (name) => `${loader}(${n.parent.type}.${name})`)})`,
  );
const [joined, selectIn] = [load('joinedload'), load('selectinload')];
const amongKeys = ({ child }: Names) => `.where(${child.type}.${child.field}.in_(keys))`;

const byDefault = recipe('Or for every query', (n) => [
  `# in ${n.parent.type}`,
  `${n.association} = relationship("${n.child.type}", lazy="selectin")`,
]);
const keyColumn = recipe(
  'Read the key attribute',
  ({ parent, child, association }) =>
    `${parent.one}.${parent.field}  # not ${parent.one}.${association}.${child.field}`,
);
const primaryKey = recipe('Refer to the primary key, which the identity map can answer', (n) => [
  `# in ${n.parent.type}, on a new column`,
  `${n.association}_id = mapped_column(ForeignKey(${n.child.type}.id))`,
]);
const get = recipe('session.get, which asks the identity map first', ({ parent, child }) => [
  '# The map is weak: keep a reference to the loaded objects.',
  `session.get(${child.type}, ${parent.one}.${parent.field})`,
]);

export const sqlalchemy: Cookbook = {
  language: 'python',
  style: SNAKE,
  summaries: { reload: 'Load the columns in the first query, and keep a commit from expiring them.' },
  forms: {
    'natural-key-lookup': [selectIn, primaryKey, keyColumn],
    'natural-key-join': [primaryKey, keyColumn],
    'already-loaded': [get, joined],
    'same-row': [get, selectIn],
    'key-only': [keyColumn],
    'key-only-join': [keyColumn],
    'to-one': [joined, selectIn],
    collection: [selectIn, byDefault],
    count: [
      recipe('Group in the first query', ({ parent, child, association }) => [
        `select(${parent.type}, func.count(${child.type}.${child.field})) \\`,
        `    .outerjoin(${parent.type}.${association}).group_by(${parent.type}.${parent.field})`,
      ]),
    ],
    exists: [
      recipe(
        'Select any() beside the parent',
        ({ parent, association }) => `select(${parent.type}, ${parent.type}.${association}.any())`,
      ),
    ],
    reload: [
      recipe('Keep objects loaded after a commit', () => 'Session = sessionmaker(engine, expire_on_commit=False)'),
      recipe('Load deferred columns at once', ({ child }) => `select(${child.type}).options(undefer("*"))`),
    ],
    'no-lineage': [recipe('One query for all keys', (n) => `select(${n.child.type})${amongKeys(n)}`)],
    cartesian: [selectIn],
    insert: [
      recipe('One bulk INSERT', ({ child }) => `session.execute(insert(${child.type}), rows)  # a list of dicts`),
    ],
    update: [
      recipe('One UPDATE', (n) => `session.execute(update(${n.child.type})${amongKeys(n)}.values(some_field=value))`),
      recipe(
        'Bulk UPDATE by primary key',
        ({ child }) => `session.execute(update(${child.type}), rows)  # dicts that hold the key`,
      ),
    ],
    delete: [recipe('One DELETE', (n) => `session.execute(delete(${n.child.type})${amongKeys(n)})`)],
  },
};
