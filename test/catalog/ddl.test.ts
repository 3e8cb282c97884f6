import { describe, expect, test } from 'vitest';
import { Catalog } from '../../src/catalog/catalog.js';
import { createDatabase, withClient } from '../support/database.js';
import { MIGRATIONS } from './migrations.js';
import { catalogOf, learn, PATH } from './support.js';

const contents = (catalog) =>
  Object.fromEntries([...catalog.tables()].map(({ oid: _, ...table }) => [`${table.schema}.${table.name}`, table]));

const linesOf = (script) => script.trim().split(/\n\s*/);

describe("after every statement, what was learned from DDL equals Postgres's catalog", () => {
  test.each(Object.entries(MIGRATIONS))('%s', async (_, script) => {
    const url = await createDatabase();
    const catalog = new Catalog();
    await withClient(url, async (client) => {
      for (const sql of linesOf(script)) {
        await client.query(sql);
        learn(catalog, sql, catalog.searchPath('postgres', undefined));
        expect(contents(catalog), sql).toEqual(contents(await catalogOf(url)));
      }
    });
  });
});

test.each(Object.entries(MIGRATIONS))('every statement of "%s" can be taken back', (_, script) => {
  const catalog = new Catalog();
  for (const sql of linesOf(script)) {
    const before = contents(catalog);
    learn(catalog, sql)();
    expect(contents(catalog), sql).toEqual(before);
    learn(catalog, sql);
  }
});

test('DDL applies to tables that are known only from a snapshot', async () => {
  const catalog = await catalogOf(
    await createDatabase('CREATE TABLE a (id int PRIMARY KEY, x int UNIQUE, up int REFERENCES a)'),
  );
  learn(catalog, 'ALTER TABLE a DROP CONSTRAINT a_x_key, DROP CONSTRAINT a_up_fkey, ADD y int REFERENCES a');
  expect(catalog.find({ name: 'a' }, PATH)).toMatchObject({
    uniqueKeys: [],
    foreignKeys: [{ columns: ['y'], target: { schema: 'public', name: 'a' }, targetColumns: ['id'] }],
  });
});

test('what depends on unknown tables is left unknown, not made up', () => {
  const catalog = new Catalog();
  learn(
    catalog,
    'CREATE TABLE a (LIKE unseen, x int REFERENCES unseen, y int REFERENCES unseen (id)); ALTER TABLE unseen ADD z int',
  );
  learn(catalog, 'CREATE VIEW v AS SELECT count(*) FROM unseen; DROP TABLE absent; SELECT 1');
  expect(contents(catalog)).toMatchObject({
    'public.a': {
      columns: [
        { name: 'x', number: 0 },
        { name: 'y', number: 0 },
      ],
      foreignKeys: [{ columns: ['y'] }],
    },
    'public.v': { columns: [{ name: 'count', number: 1, type: '' }] },
  });
  expect(catalog.find({ name: 'unseen' }, PATH)).toBeUndefined();
});

test('an incomplete node does not throw', () => {
  const catalog = new Catalog();
  for (const node of [
    {},
    null,
    { AlterTableStmt: {} },
    { DropStmt: { objects: [{}] } },
    { RenameStmt: {} },
    { IndexStmt: {} },
  ]) {
    catalog.applyDdl(node, []);
  }
  expect(catalog.version).toBe(0);
});
