import { beforeAll, expect, test } from 'vitest';
import { lineAt } from '../support.js';
import { app, install, recorded, unharmed } from './support.js';

beforeAll(install);

test("Flask, with Jinja, and SQLAlchemy's models", async () => {
  const run = await unharmed('web', ['with_flask.py']);
  expect(run.notes).toEqual([]);
  run.expectOwnLines(['thread', 'streamed', 'afterwards']);
  expect(run.from('at:jinja')).toMatchObject(Array(5).fill({ route: 'GET /shop/books/<int:size>' }));
  expect(run.saying('at:thread')).toMatchObject([{ route: 'POST /shop/threaded' }]);
  expect(run.saying('at:streamed')).toMatchObject([{ route: 'GET /shop/streamed' }]);
  expect(run.saying('at:afterwards')[0].request).toBeUndefined();
  const loop = run.report.findings.find(({ rule }) => rule === 'n-plus-one');
  expect(loop.stack.map(({ file }) => file)).toEqual(['templates/books.html', 'with_flask.py']);

  expect(new Set(run.models.map(({ orm }) => orm))).toEqual(new Set(['sqlalchemy']));
  const byName = Object.fromEntries(run.models.flatMap(({ tables }) => tables).map((model) => [model.name, model]));
  const keys = (columns, targetColumns) => ({ columns, targetColumns });
  const links = (near, far) => ({ ...keys(['id'], ['id']), through: { table: 'links', ...keys([near], [far]) } });
  expect(lineAt(byName.Author, app('web'))).toContain('class Author(');
  expect(byName.Author.fields).toEqual({ id: 'id', full_name: 'name' });
  expect(byName.Author.associations).toEqual([
    { name: 'novels', kind: 'to-many', target: 'Book', ...keys(['id'], ['author_id']), scoped: true },
    { name: 'books', kind: 'to-many', target: 'Book', ...keys(['id'], ['author_id']) },
  ]);
  expect(byName.Book.associations).toEqual([
    { name: 'author', kind: 'to-one', target: 'Author', ...keys(['author_id'], ['id']) },
    { name: 'tags', kind: 'many-to-many', target: 'Tag', ...links('book_id', 'tag_id') },
  ]);
  expect(byName.Tag.associations).toEqual([
    { name: 'books', kind: 'many-to-many', target: 'Book', ...links('tag_id', 'book_id'), eager: true },
  ]);
  expect(byName.Novel).toMatchObject({ parent: 'Book', table: 'novels', fields: { id: 'id' }, associations: [] });
});

test('FastAPI, with concurrent requests that share a pool', async () => {
  const run = await unharmed('web', ['with_fastapi.py']);
  expect(run.stdout.match(/^200 /gm)).toHaveLength(6);
  expect(run.notes).toEqual([]);
  const requestsOf = (label, route) => {
    const contexts = run.from(label);
    for (const context of contexts) expect(context.route, label).toBe(route);
    return new Set(contexts.map(({ request }) => request)).size;
  };
  expect(requestsOf('at:handler', 'GET /v1/books/serialized')).toBe(1);
  expect(requestsOf('at:threaded', 'GET /v1/books/threaded/{size}')).toBe(1);
  expect(requestsOf('at:greenlet', 'GET /v1/books/bridged')).toBe(1);
  expect(requestsOf('at:gathered', 'GET /v1/books/gathered')).toBe(2);
  expect(requestsOf('at:mounted', 'GET /tenants/{tenant}/plain/{word}')).toBe(1);

  const stacks = run.records.filter(({ kind }) => kind === 'stack').map(({ frames }) => frames.map((f) => f.function));
  expect(stacks).toContainEqual(expect.arrayContaining(['author_name', 'gathered']));
  expect(stacks).toContainEqual(expect.arrayContaining(['author_names', 'bridged']));
  for (const names of stacks) expect(names.includes('middleware') && names.includes('main')).toBe(false);
});

test("a frame that awaits the ORM is flagged, and a request's status and stream decide its end", async () => {
  const [fastapi, flask] = [await recorded('web', ['with_fastapi.py']), await recorded('web', ['with_flask.py'])];
  expect(fastapi.from('gathered')[0].places[0]).toContain('awaits');
  expect(fastapi.from('greenlet')[0].places[0]).not.toContain('awaits');
  expect(fastapi.from('gathered').at(-1).library).toBe('sqlalchemy');
  expect(fastapi.from('mounted').at(-1).library).toBe('sql');
  expect(fastapi.ends.filter(({ failed }) => failed)).toMatchObject([{ name: 'GET /v1/books/threaded/{size}' }]);
  expect(flask.endOf(flask.from('streamed').at(-1))).toMatchObject({ name: 'GET /shop/streamed', failed: false });
});
