// Libraries that read rows in their own code, where the app has only declared what to read.
import { beforeAll, expect, test } from 'vitest';
import { install, recorded } from './support.js';

let run: Awaited<ReturnType<typeof recorded>>;

beforeAll(async () => {
  await install();
  run = await recorded('site', ['tour.py']);
  expect(run.stdout, run.stderr).toMatch(/^200 200 404 200 200\n.*(None\n){4}$/s);
});

/** A statement's frames, each as its label and whether it is a loop's. */
const labels = ({ places }) =>
  places.map(([text, ...flags]) => `${/at:(\S+)/.exec(text)?.[1] ?? text}${flags.includes('loop') ? ' loop' : ''}`);
const inUnit = (name) => run.statements.filter(({ unit }) => unit?.name === name);
const pathsIn = (name) => [...new Set(inUnit(name).map((statement) => labels(statement).join(' < ')))];

test('routes that are regular expressions read like other patterns', () => {
  expect(run.ends.filter(({ kind }) => kind === 'request').map(({ name, failed }) => [name, failed])).toEqual([
    ['GET /v1.0/books/', false],
    ['GET /v1.0/books/<pk>.<format>/', false],
    ['GET /v1.0/books/<pk>/', true],
    ['GET /old/page/<size>/<var>/<var>.html', false],
    ['GET /admin/shop/book/', false],
  ]);
});

test("a serializer's field is a frame, within the view that loops", () => {
  expect(pathsIn('GET /v1.0/books/')).toEqual([
    'viewset',
    'declared < viewset loop',
    'method < viewset loop',
    'class BookSerializer(serializers.ModelSerializer): < viewset loop',
  ]);
});

test("an admin's column is a frame", () => {
  const paths = pathsIn('GET /admin/shop/book/').filter(Boolean);
  expect(paths).toEqual(['columns loop', 'column-method loop']);
});

test.each([
  ['Shelf', ['strawberry-list', 'strawberry-field < strawberry-list loop']],
  ['allBooks', ['graphene-list', 'graphene-field < graphene-list loop']],
  ['Tagged', ['ariadne-list', 'ariadne-field < ariadne-list loop']],
])('the operation %s is a unit, and its resolvers and fields are frames', (name, paths) => {
  expect(pathsIn(name)).toEqual(paths);
  expect(run.endOf(inUnit(name).at(-1))).toMatchObject({ kind: 'graphql', failed: false });
});

test('an operation that is awaited ends after its last statement', () => {
  expect(labels(inUnit('Counts')[0])[0]).toBe('strawberry-async loop');
  expect(run.endOf(inUnit('Counts').at(-1)).failed).toBe(false);
});

test("the app's management command is a unit, and Django's own is none", () => {
  expect(run.from('census').map(({ unit }) => unit.name)).toEqual(Array(3).fill('census'));
  expect(run.ends.filter(({ kind }) => kind === 'command')).toMatchObject([{ name: 'census', failed: false }]);
});

test('factories are set-up', () => {
  for (const label of ['factory', 'bakery']) expect(run.from(label).at(-1).phase).toBe('setup');
});

test("the library is the ORM or the bare cursor, whatever the app's own wrapper around them", () => {
  const sent = (label) => run.statements.find((statement) => labels(statement).includes(label));
  expect([sent('wrapped').library, sent('bare').library]).toEqual(['django', 'sql']);
});
