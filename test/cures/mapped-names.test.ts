import { describe, expect, test } from 'vitest';
import { cureFor } from '../../src/cures/cure.js';
import { Mappings } from '../../src/cures/mappings.js';
import { shareCures } from '../../src/cures/share.js';
import { codeOf, loop, TO_MANY, TO_ONE } from './findings.js';

const toOne = (name, target, column, more) => ({
  name,
  kind: 'to-one',
  target,
  columns: [column],
  targetColumns: ['id'],
  ...more,
});
const toMany = (name, target, column, more) => ({
  name,
  kind: 'to-many',
  target,
  columns: ['id'],
  targetColumns: [column],
  ...more,
});
const model = (name, table, ...associations) => ({
  name,
  table,
  file: `shop/${name}.py`,
  line: 3,
  fields: { id: 'id', day: 'day' },
  associations,
});

const LABELS = { table: 'books_tags', columns: ['book_id'], targetColumns: ['tag_id'] };
const MODELS = [
  model('Writer', 'authors', toMany('works', 'Volume', 'author_id'), toOne('home', 'Land', 'country_id')),
  {
    ...model(
      'Volume',
      'books',
      toOne('writer', 'Writer', 'author_id'),
      toMany('verdict_set', 'Verdict', 'book_id', { queryName: 'verdict' }),
      { ...toMany('labels', 'Label', 'id'), kind: 'many-to-many', through: LABELS },
    ),
    order: ['-day'],
  },
  model('Verdict', 'reviews', {
    name: 'about',
    kind: 'generic',
    columns: ['about_id'],
    targetColumns: [],
    typeColumn: 'kind',
  }),
  model('Label', 'tags'),
  model('Land', 'countries'),
];

function cure(facts, models = MODELS) {
  const mappings = new Mappings();
  mappings.learn(facts.orm, models);
  return cureFor(facts, mappings.of(facts.orm));
}

const ROOT = { file: 'views.py', line: 7 };
function nested(orm, form = 'collection', outer = {}) {
  const [first, second] = [loop(orm, 'collection', TO_MANY, outer), loop(orm, form, 'books.id>reviews.book_id')];
  return { ...second, chain: [...first.chain, second.chain[1]], rootSource: ROOT, parentSource: { ...ROOT, line: 8 } };
}

test.each([
  ['django', 'prefetch_related("works__verdict_set")'],
  ['sqlalchemy', 'selectinload(Writer.works).selectinload(Volume.verdict_set)'],
  ['rails', 'includes(works: :verdict_set)'],
  ['typeorm', 'relations: { works: { verdict_set: true } }'],
  ['prisma', 'include: { works: { include: { verdict_set: true } } }'],
])("%s names a nested loop's whole path, at the outermost query", (orm, code) => {
  expect(cure(nested(orm))).toMatchObject({
    guessed: false,
    options: [{ code: expect.stringContaining(code), at: ROOT }],
  });
});

test('a path starts below a query that a preload would not keep', () => {
  const limited = cure(nested('django', 'collection', { sql: 'SELECT * FROM books WHERE author_id = $1 LIMIT $2' }));
  expect(limited).toMatchObject({ options: [], summary: expect.stringContaining('cure that loop first') });
  const [option] = cure(
    nested('django', 'collection', { sql: 'SELECT * FROM books WHERE author_id = $1 AND sold' }),
  ).options;
  expect(option).toMatchObject({ code: expect.stringMatching(/Volume queryset.*\("verdict_set"\)/s), at: { line: 8 } });
});

test.each([
  ['a many-to-many count', loop('django', 'count', 'books.id>books_tags.book_id'), 'Count("labels")'],
  ['a reverse count', loop('django', 'count', 'books.id>reviews.book_id'), 'Count("verdict")'],
  ['a generic relation', loop('django', 'to-one', 'reviews.about_id>books.id'), 'prefetch_related("about")'],
  [
    "the model's own order",
    loop('django', 'collection', TO_MANY, { sql: 'SELECT * FROM books WHERE author_id = $1 ORDER BY day DESC' }),
    'prefetch_related("works")',
  ],
  [
    'another order',
    loop('django', 'collection', TO_MANY, { sql: 'SELECT * FROM books WHERE author_id = $1 ORDER BY day' }),
    'from shop.Volume import Volume',
  ],
  ['no association', loop('django', 'to-one', 'books.shelf>tags.id'), 'Label.objects.filter(id__in=keys)'],
])('Django: %s', (_, facts, code) => expect(cure(facts).options[0].code).toContain(code));

test.each(['books_tags.id', 'tags.day'])(
  'django-taggit, which refuses a Prefetch, gets words for an order by %s',
  (order) => {
    const tag = {
      ...model('Label', 'tags'),
      file: 'site-packages/taggit/models.py',
      fields: { slug: 'slug', day: 'day' },
    };
    const sql = `SELECT * FROM tags JOIN books_tags ON tags.id = books_tags.tag_id WHERE book_id = $1 ORDER BY ${order}`;
    const { options } = cure(loop('django', 'collection', 'books.id>books_tags.book_id', { sql, table: 'tags' }), [
      ...MODELS,
      tag,
    ]);
    expect(options.map(({ code }) => code)).toEqual([]);
  },
);

test("a subclass that is loaded row by row is named, and Wagtail's pages get specific()", () => {
  const heir = { ...model('Post', 'posts', toOne('page_ptr', 'Page', 'ptr')), parent: 'Page' };
  const page = model('Page', 'pages', { ...toMany('post', 'Post', 'ptr'), kind: 'to-one' });
  const facts = loop('django', 'to-one', 'pages.id>posts.ptr');
  expect(cure(facts, [page, heir]).summary).toContain('Each Page is loaded again as its subclass, Post.');
  const fields = { url_path: 'url_path', numchild: 'numchild', content_type_id: 'content_type_id' };
  expect(cure(facts, [{ ...page, fields }, heir]).options[0].code).toContain('queryset.specific()');
});

test("Rails's condition on a subclass's type is the association's own", () => {
  const facts = loop('rails', 'to-one', TO_ONE, {
    sql: 'SELECT * FROM authors WHERE type IN ($1) AND id = $2 LIMIT $3',
  });
  expect(codeOf(cure(facts, [{ ...MODELS[0], parent: 'Person' }, MODELS[1]]))).toContain('includes(:writer)');
  expect(cure(facts).options).toEqual([]);
});

test('parents that a preload may have fetched are pointed out', () => {
  const parent = 'SELECT * FROM books WHERE books.shop_id IN ($1 /*, ... */)';
  expect(cure(loop('django', 'to-one', TO_ONE, { parent })).summary).toContain('lengthen its path');
});

test("conditions that may be a scope's get a preload that leaves the loop alone, and no count", () => {
  const models = [model('Writer', 'authors', toMany('works', 'Volume', 'author_id', { scoped: true })), MODELS[1]];
  const from = 'FROM books WHERE author_id = $1 AND sold';
  expect(codeOf(cure(loop('rails', 'collection', TO_MANY, { sql: `SELECT * ${from}` }), models))).toMatch(
    /includes\(:works\)$/,
  );
  expect(cure(loop('rails', 'count', TO_MANY, { sql: `SELECT count(*) ${from}` }), models).options).toEqual([]);
});

test('a path goes through the tables that the parent joins', () => {
  const facts = loop('django', 'to-one', 'authors.country_id>countries.id');
  const parent = { sql: 'SELECT * FROM books b JOIN authors a ON a.id = b.author_id', table: 'books' };
  expect(codeOf(cure({ ...facts, chain: [parent, facts.chain[1]] }))).toContain('select_related("writer__home")');
});

test('a name that is more than a name never reaches code', () => {
  const models = [model('Volume', 'books', toOne('a"); drop("', 'Writer', 'author_id')), model('Writer', 'authors')];
  expect(codeOf(cure(loop('django', 'to-one', TO_ONE), models))).not.toContain('drop');
});

test('one prefetch is given for all the findings of one query and route, with one key', () => {
  const at = (facts, line = ROOT.line) => ({ ...facts, parentSource: { ...ROOT, line } });
  const home = loop('django', 'to-one', 'authors.country_id>countries.id');
  const loops = [nested('django'), at(loop('django', 'collection', TO_MANY)), at(home), at(home, 90), at(home)];
  const finding = (facts, unitId) => ({
    cure: cure(facts),
    evidence: { unitId },
    routes: [unitId < 4 ? '/a' : '/b'],
    scopes: [],
  });
  const cures = shareCures(loops.map(finding)).map((it) => it.cure);
  expect(cures[0].options[0].code).toContain('.select_related("home").prefetch_related("works__verdict_set")');
  expect(cures.map(({ key }) => key)).toEqual([...Array(3).fill(cures[0].key ?? 'a key'), undefined, undefined]);
  expect(cures[2].options[0]).toEqual(cures[0].options[0]);
});

describe('Hibernate', () => {
  const lazy = { sql: 'SELECT b.author_id, b.id FROM books b WHERE b.author_id = $1' };
  const titles = (facts, models) => cure(facts, models).options.map(({ title }) => title.split(',')[0]);
  const eager = [
    model(
      'Writer',
      'authors',
      toMany('works', 'Volume', 'author_id', { eager: true }),
      toMany('prizes', 'Label', 'by', { eager: true }),
    ),
    ...MODELS.slice(1),
  ];

  test('leads with one setting for every loop of its own', () => {
    const [one, many] = [
      cure(loop('hibernate', 'to-one', TO_ONE)),
      cure(loop('hibernate', 'collection', TO_MANY, lazy)),
    ];
    expect(one.options[0].code).toContain('hibernate.default_batch_fetch_size=100');
    expect([many.key, many.options[0]]).toEqual([one.key ?? 'a key', one.options[0]]);
  });

  test('fetches a collection only where that neither pages in memory nor multiplies rows', () => {
    const batching = ['Batch fetching', '@BatchSize'];
    expect(titles(loop('hibernate', 'collection', TO_MANY, lazy))).toEqual([...batching, 'Fetch join', 'Entity graph']);
    expect(
      titles(
        loop('hibernate', 'collection', TO_MANY, {
          ...lazy,
          parent: 'SELECT * FROM authors a1_0 FETCH FIRST $1 ROWS ONLY',
        }),
      ),
    ).toEqual(batching);
    expect(titles(loop('hibernate', 'collection', TO_MANY, lazy), eager)).toEqual(batching);
  });

  test('names the field where the mapping is the cause', () => {
    expect(cure(loop('hibernate', 'collection', TO_MANY, lazy), eager).summary).toMatch(/^Writer.works is EAGER/);
    const byCode = [
      model('Writer', 'authors', toOne('home', 'Land', 'code', { targetColumns: ['code'] })),
      ...MODELS.slice(1),
    ];
    const facts = loop('hibernate', 'natural-key-lookup', 'authors.code>countries.code');
    expect(cure(facts, byCode).summary).toMatch(/^Writer.home refers to code/);
    expect(titles(facts, byCode)).toEqual(['Fetch join', 'Entity graph']);
  });
});

test.each([
  ['python', ['other'], 'sequelize', 'sql'],
  ['python', [], 'sequelize', 'sql'],
  ['python', ['other'], 'django', 'sql'],
  ['python', ['django'], 'sql', 'django'],
  ['node', ['django'], 'prisma', 'prisma'],
  [undefined, ['django'], 'gorm', 'gorm'],
])('a %s hook that told of %j overrules the look of %s', (runtime, told, looksLike, orm) => {
  const mappings = new Mappings();
  for (const name of told) mappings.learn(name, MODELS);
  expect(mappings.ormOf({ runtime, tables: ['books'] }, looksLike)).toBe(orm);
});
