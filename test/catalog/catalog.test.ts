import { describe, expect, test } from 'vitest';
import { Catalog } from '../../src/catalog/catalog.js';
import { learn, PATH } from './support.js';

/** A snapshot of what `sql` makes, with OIDs counted from `first`. */
function snapshot(sql, first = 100, searchPaths = {}) {
  const source = new Catalog();
  if (sql) learn(source, sql);
  return { tables: [...source.tables()].map((table, at) => ({ ...table, oid: first + at })), searchPaths };
}

function catalogWith(...snapshots) {
  const catalog = new Catalog();
  for (const each of snapshots) catalog.applySnapshot(each);
  return catalog;
}

const BY_ID = 'CREATE TABLE t (id int PRIMARY KEY, code text)';
const BY_CODE = 'CREATE TABLE t (id int, code text PRIMARY KEY)';
const t = (catalog, oids?) => catalog.find({ name: 't' }, PATH, oids);

describe('search paths', () => {
  test.each([
    [undefined, ['pg_temp', 'ann', 'public']],
    ['Shop,"Big ""One"", really" , $user', ['pg_temp', 'shop', 'Big "One", really', 'ann']],
    ['public, pg_temp', ['public', 'pg_temp']],
    ['""', ['pg_temp']],
    ['', ['pg_temp']],
  ])('%s', (setting, path) => expect(new Catalog().searchPath('ann', setting)).toEqual(path));

  test("the session's wins over the role's, and that over the database's", () => {
    const catalog = catalogWith(snapshot('', 1, { '': 'db', ann: 'own' }));
    const paths = [['ann', 'set'], ['ann'], ['bob'], ['constructor']].map(
      ([user, setting]) => catalog.searchPath(user, setting)[1],
    );
    expect(paths).toEqual(['set', 'own', 'db', 'db']);
  });

  test('CREATE goes to the first schema that exists', () => {
    const home = (catalog, setting) => {
      learn(catalog, BY_ID, catalog.searchPath('ann', setting));
      return [...catalog.tables()][0].schema;
    };
    expect(home(new Catalog(), undefined)).toBe('public');
    expect(home(new Catalog(), 'app, public')).toBe('app');
    expect(home(catalogWith(snapshot('')), 'absent, public')).toBe('public');
    expect(home(catalogWith({ ...snapshot(''), schemas: ['ann'] }), undefined)).toBe('ann');
  });
});

describe('find', () => {
  const catalog = catalogWith(snapshot('CREATE TABLE a.t (); CREATE TABLE b.t (); CREATE TABLE b.only_here ()'));
  test.each([
    ['the path', { name: 't' }, ['b', 'a'], [], 101],
    ['a schema over the path', { schema: 'a', name: 't' }, ['b'], [], 100],
    ['an OID over the path', { name: 't' }, ['b'], [7, 102, 100], 100],
    ['the path among two OIDs', { name: 't' }, ['b'], [100, 101], 101],
    ['a schema over an OID', { schema: 'b', name: 't' }, ['a'], [100], 101],
    ['the only one anywhere', { name: 'only_here' }, ['a'], [], 102],
    ['neither of two', { name: 't' }, ['c'], [], undefined],
    ['nothing in another schema than the named one', { schema: 'a', name: 'only_here' }, ['b'], [], undefined],
  ])('takes %s', (_, name, path, oids, oid) => expect(catalog.find(name, path, oids)?.oid).toBe(oid));

  test("a temporary table hides the real one, unless the result's OID says otherwise", () => {
    const catalog = catalogWith(snapshot(BY_ID));
    learn(catalog, 'CREATE TEMP TABLE t (x int)');
    expect([t(catalog).schema, t(catalog, [100]).schema, t(catalog.clone()).schema]).toEqual([
      'pg_temp',
      'public',
      'public',
    ]);
  });
});

describe('a snapshot from another moment', () => {
  test('erases no uncommitted table or constraint', () => {
    const catalog = catalogWith(snapshot(BY_ID));
    learn(catalog, 'CREATE TABLE u (id int REFERENCES t); ALTER TABLE t ADD UNIQUE (code), ADD x int');
    catalog.applySnapshot(snapshot(BY_ID));
    expect(catalog.find({ name: 'u' }, PATH).foreignKeys).toHaveLength(1);
    expect(catalog.byOid(100)).toMatchObject({ uniqueKeys: [['code']], columns: [{}, {}, { name: 'x' }] });
  });

  test('erases a constraint that an earlier snapshot showed', () => {
    const catalog = catalogWith(snapshot(BY_ID));
    learn(catalog, 'ALTER TABLE t ADD UNIQUE (code)');
    catalog.applySnapshot(snapshot(`${BY_ID}; ALTER TABLE t ADD UNIQUE (code)`));
    catalog.applySnapshot(snapshot(BY_ID));
    expect(t(catalog).uniqueKeys).toEqual([]);
  });

  test('leaves a dropped table resolvable, but unlisted', () => {
    const catalog = catalogWith(snapshot(BY_ID), snapshot(''));
    expect([t(catalog).oid, catalog.byOid(100).name, [...catalog.tables()]]).toEqual([100, 't', []]);
  });

  test('does not override a CREATE on the wire, except for its own OID', () => {
    const catalog = new Catalog();
    learn(catalog, BY_ID);
    catalog.applySnapshot(snapshot(BY_CODE, 200));
    expect([t(catalog), t(catalog, [100]), t(catalog, [200])].map(({ primaryKey }) => primaryKey)).toEqual([
      ['id'],
      ['id'],
      ['code'],
    ]);
  });

  test('keeps each OID with its own keys when a table is made again', () => {
    const catalog = catalogWith(snapshot(BY_ID), snapshot(BY_CODE, 200));
    expect([t(catalog, [100]).primaryKey, t(catalog, [200]).primaryKey]).toEqual([['id'], ['code']]);
  });

  test('lends its OID to a table from the wire, which later DDL then changes', () => {
    const catalog = new Catalog();
    learn(catalog, BY_ID);
    catalog.applySnapshot(snapshot(BY_ID));
    learn(catalog, 'ALTER TABLE t DROP CONSTRAINT t_pkey, ADD UNIQUE (code); ALTER TABLE t RENAME TO u');
    expect(catalog.byOid(100)).toMatchObject({ oid: 100, name: 'u', primaryKey: [], uniqueKeys: [['code']] });
  });

  test('does not undo an uncommitted rename', () => {
    const catalog = catalogWith(snapshot(BY_ID));
    learn(catalog, 'ALTER TABLE t RENAME TO u');
    catalog.applySnapshot(snapshot(BY_ID));
    expect([catalog.byOid(100).name, t(catalog).oid]).toEqual(['u', 100]);
  });

  test('is taken in again after a rollback has restored an older state', () => {
    const catalog = catalogWith(snapshot(BY_ID));
    const rollBack = learn(catalog, 'ALTER TABLE t ADD x int');
    catalog.applySnapshot(snapshot(BY_CODE));
    rollBack();
    catalog.applySnapshot(snapshot(BY_CODE));
    expect(t(catalog)).toMatchObject({ primaryKey: ['code'], columns: [{}, {}] });
  });

  test('completes what the wire showed only in part', () => {
    const catalog = new Catalog();
    learn(catalog, 'CREATE TABLE IF NOT EXISTS t (x int)');
    catalog.applySnapshot(snapshot(BY_ID));
    expect(t(catalog).primaryKey).toEqual(['id']);
  });

  test('forgets the oldest of very many dropped tables', () => {
    const [model] = snapshot(BY_ID).tables;
    const many = (first) => ({
      tables: Array.from({ length: 6000 }, (_, at) => ({ ...model, name: `t${first + at}`, oid: first + at })),
      searchPaths: {},
    });
    const catalog = catalogWith(many(1), many(10_001), snapshot(''));
    expect([catalog.byOid(1), catalog.find({ name: 't1' }, PATH), catalog.byOid(16_000).name]).toEqual([
      undefined,
      undefined,
      't16000',
    ]);
  });
});

test('the version rises only with knowledge', () => {
  const catalog = new Catalog();
  const rises = (change) => {
    const { version } = catalog;
    change();
    return catalog.version > version;
  };
  expect(rises(() => learn(catalog, BY_ID))).toBe(true);
  expect(rises(() => catalog.applySnapshot(snapshot(BY_ID)))).toBe(true);
  expect(rises(() => catalog.applySnapshot(snapshot(BY_ID)))).toBe(false);
  expect(rises(() => learn(catalog, 'ALTER TABLE t ALTER code SET NOT NULL; ALTER INDEX t_pkey RENAME TO k'))).toBe(
    false,
  );
  expect(rises(() => catalog.applySnapshot(snapshot(BY_ID, 100, { '': 'app' })))).toBe(true);
  expect(rises(() => learn(catalog, 'DROP TABLE t'))).toBe(true);
});

test('a clone and its template go their own ways', () => {
  const template = catalogWith(snapshot(BY_ID));
  const copy = template.clone();
  learn(copy, 'ALTER TABLE t ADD UNIQUE (code)');
  expect([template.byOid(100).uniqueKeys, copy.byOid(100).uniqueKeys]).toEqual([[], [['code']]]);
});
