import { expect, test } from 'vitest';
import { recogniseOrm } from '../../src/cures/recognise-orm.js';
import { useObserver } from '../support/observe.js';

const recognise = (sql, comments = '', application = '') => recogniseOrm({ sql, comments, application, binds: true });
const wide = Array.from({ length: 200 }, (_, at) => `"column${at}"`).join(', ');

/** The corpus checks the ORMs that it runs on all their traffic; these are the quick cases, and Rails and EF Core. */
const STATEMENTS = {
  hibernate: [
    'select a1_0.id,a1_0.name from authors a1_0 where a1_0.id=$1',
    'select author0_.id as id1_0_0_, author0_.name as name2_0_0_ from authors author0_ where author0_.id=$1',
  ],
  django: [
    'SELECT "shop_author"."id", "shop_author"."name" FROM "shop_author" WHERE "shop_author"."id" = $1 LIMIT $2',
    'SELECT COUNT(*) AS "__count" FROM "shop_review" WHERE "shop_review"."book_id" = $1',
    'SELECT $1 AS "a" FROM "shop_review" WHERE "shop_review"."book_id" = $2 LIMIT $3',
  ],
  sqlalchemy: [
    'SELECT users.id AS users_id, users.name AS users_name FROM users WHERE $1 = users.team_id',
    'SELECT customers.id, customers.name FROM customers WHERE customers.id = $1::UUID',
    'SELECT count(*) AS count_1 FROM notes',
  ],
  rails: [
    'SELECT "users".* FROM "users" WHERE "users"."id" = $1 LIMIT $2',
    'SELECT $1 AS one FROM "users" WHERE "users"."email" = $2 LIMIT $3',
    'SELECT COUNT(*) FROM "posts" WHERE "posts"."user_id" = $1',
    'SELECT "users"."id" AS t0_r0, "posts"."id" AS t1_r0 FROM "users" LEFT OUTER JOIN "posts" ON "posts"."user_id" = "users"."id"',
  ],
  sequelize: [
    'SELECT "id", "name" FROM "users" AS "user" WHERE "user"."id" = $1',
    `SELECT ${wide} FROM "Users" AS "User"`,
  ],
  typeorm: ['SELECT "Ticket"."id" AS "Ticket_id", "Ticket"."title" AS "Ticket_title" FROM "ticket" "Ticket"'],
  prisma: ['SELECT "public"."Room"."id", "public"."Room"."code" FROM "public"."Room" WHERE $1=$2 OFFSET $3'],
  gorm: [
    'SELECT * FROM "drivers" WHERE "drivers"."id" = $1 ORDER BY "drivers"."id" LIMIT $2',
    'SELECT "trucks"."id","Driver"."id" AS "Driver__id" FROM "trucks" LEFT JOIN "drivers" "Driver" ON "trucks"."driver_id" = "Driver"."id"',
  ],
  eloquent: [
    'select * from "users" where "users"."id" = $1 limit $2',
    'select count(*) as aggregate from "posts"',
    'select "posts".*, "users"."team_id" as "laravel_through_key" from "posts"',
  ],
  doctrine: [
    'SELECT p0_.id AS id_0, p0_.count AS count_1 FROM posts p0_',
    'SELECT t0.id AS id_1, t0.name AS name_2 FROM authors t0 WHERE t0.id = $1',
  ],
  efcore: [
    'SELECT o."Id", o."Total" FROM "Orders" AS o WHERE o."CustomerId" = $1',
    'SELECT count(*)::int FROM "Orders" AS o',
  ],
};

test.each(Object.entries(STATEMENTS))('%s', (orm, statements) => {
  for (const sql of statements) expect([orm, `like-${orm}`], sql).toContain(recognise(sql));
});

test.each([
  'SELECT * FROM books WHERE author_id = $1',
  'SELECT b.title, a.name AS author_name FROM books AS b JOIN authors a ON a.id = b.author_id',
  'select "id", "name" from "users" where "users"."id" = $1',
  'SELECT abalance FROM pgbench_accounts WHERE aid = $1',
  'SELECT t0.ID, t1.NAME FROM BOOK t0, AUTHOR t1 WHERE (t1.ID = t0.AUTHOR_ID)',
  'SELECT "t1"."id", "t1"."name" FROM "author" AS "t1" WHERE ("t1"."id" = $1)',
  'BEGIN',
  '',
])('nothing in: %s', (sql) => expect(recognise(sql, '/* a note */', 'PostgreSQL JDBC Driver')).toBeUndefined());

test.each([
  ['hibernate', '/* load one-to-many shop.Order.items */', ''],
  ['django', "/*controller='index',framework='django%3A5.2'*/", ''],
  ['rails', "/*action='index',application='Shop',controller='orders'*/", ''],
  ['rails', '/*application:Shop,controller:orders,action:index*/', ''],
  ['efcore', '-- File: C:\\shop\\Orders.cs:42', ''],
  ['rails', '', 'bin/rails'],
])('%s from %s%s', (orm, comments, application) => expect(recognise('SELECT $1', comments, application)).toBe(orm));

test('a huge text is answered', () => {
  for (const piece of ['"a" ', 'a', ' a1_', 'SELECT ']) {
    expect(recognise(`SELECT ${piece.repeat(500_000)}`, `/* load ${piece.repeat(500_000)}`)).toBeUndefined();
  }
});

const observe = useObserver(`
  CREATE TABLE authors (id int PRIMARY KEY, name text);
  CREATE TABLE books (id int PRIMARY KEY, author_id int REFERENCES authors);
  INSERT INTO authors SELECT n, 'Author' FROM generate_series(1, 6) n;
  INSERT INTO books SELECT 10 + n, n FROM generate_series(1, 6) n`);

async function ormNamedFor(lookup, inlines) {
  const { findings } = await observe(async (sql) => {
    for (const { author_id: id } of await sql('SELECT * FROM books'))
      await (inlines ? sql(lookup.replace('$1', id)) : sql(lookup, id));
  });
  return findings.map(({ cure }) => cure.orm);
}

const AS_RAILS = 'SELECT "authors".* FROM "authors" WHERE ("authors"."id" = $1) LIMIT 1';

test.each([
  ['SQLBoiler', AS_RAILS, false],
  ['ent', 'SELECT "authors"."id", "authors"."name" FROM "authors" WHERE "authors"."id" = $1 LIMIT 2', false],
  ['Bun', 'SELECT "author"."id", "author"."name" FROM "authors" AS "author" WHERE ("author"."id" = $1)', true],
  ['Knex', 'select * from "authors" where "authors"."id" = $1 limit 1', false],
  ['quoted SQL', 'SELECT * FROM "authors" WHERE id = $1', false],
  ['aliased SQL', 'SELECT authors.name AS authors_name FROM authors WHERE id = $1', false],
])('%s only looks like an ORM, and gets the cure in SQL', async (_, lookup, inlines) => {
  expect(await ormNamedFor(lookup, inlines)).toEqual(['sql']);
});

test('inlined values prove Django, and what Rails asks on connecting proves it, even after the report is cleared', async () => {
  const asDjango = 'SELECT "authors"."id", "authors"."name" FROM "authors" WHERE "authors"."id" = $1';
  expect(await ormNamedFor(asDjango, true)).toEqual(['django']);
  await observe((sql) => sql("SELECT t.oid, t.typname FROM pg_type as t WHERE t.typname IN ('int2', 'int4')"));
  expect(await ormNamedFor(AS_RAILS, false)).toEqual(['rails']);
});

test.each([
  ['doctrine', 'SELECT a0_.id AS id_0, a0_.name AS name_1 FROM authors a0_ WHERE a0_.id = $1'],
  ['eloquent', 'select * from "authors" where "authors"."id" = $1 and "authors"."id" is not null limit 1'],
])('%s is proved by: %s', async (orm, lookup) => expect(await ormNamedFor(lookup, false)).toEqual([orm]));
