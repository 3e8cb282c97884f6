const long = 'a_rather_long_name_that_goes_on_and_on_for_some_time_';

/** Scripts of DDL, a statement a line. The ORMs' are spelled as their migration tools spell them. */
export const MIGRATIONS = {
  'column and table constraints': `
    CREATE TABLE a (id serial PRIMARY KEY, code text UNIQUE NOT NULL, n int CHECK (n > 0), UNIQUE (n, code))
    CREATE TABLE b (a_id int REFERENCES a, code text CONSTRAINT own REFERENCES a (code) DEFERRABLE, n int, PRIMARY KEY (n, a_id), FOREIGN KEY (n, code) REFERENCES a (n, code))
    CREATE TABLE c (x int, y int, FOREIGN KEY (y, x) REFERENCES b)
    CREATE TABLE tree (parent int REFERENCES tree, id int, PRIMARY KEY (id) INCLUDE (parent), UNIQUE NULLS NOT DISTINCT (parent))
    CREATE TABLE twice (id int PRIMARY KEY UNIQUE, k int UNIQUE, CONSTRAINT named UNIQUE (k))
    ALTER TABLE twice DROP CONSTRAINT named, DROP CONSTRAINT twice_pkey
    CREATE TABLE booking (room int4range, EXCLUDE USING gist (room WITH &&))
    ALTER TABLE booking DROP CONSTRAINT booking_room_excl
    CREATE TABLE IF NOT EXISTS a (other int PRIMARY KEY)
    CREATE UNLOGGED TABLE IF NOT EXISTS nothing ()`,
  types: `
    CREATE TABLE t (a smallserial, b bigserial, c int GENERATED ALWAYS AS IDENTITY, d int2, e int8, f float, g float(10), h decimal(10, 2), i bool, j varchar(5), k char(3), l "char", m bit(2), n bit varying, o time, p timetz, q timestamp(3), r timestamp with time zone, s interval day, t int[][], u varchar(3)[], v uuid, w jsonb, x bytea, y pg_catalog.text, z int GENERATED ALWAYS AS (d + 1) STORED)
    CREATE TYPE "Mood" AS ENUM ('ok')
    CREATE TABLE u (a public."Mood", b public."Mood"[])
    ALTER TABLE t ALTER e TYPE text, ALTER COLUMN j SET DATA TYPE char(9), ALTER d SET NOT NULL`,
  'columns come and go': `
    CREATE TABLE a (id int PRIMARY KEY, x int UNIQUE, y int, z int)
    CREATE TABLE b (x int REFERENCES a (x), id int REFERENCES a)
    CREATE INDEX ON a (y, z)
    CREATE INDEX ON a (y) WHERE z > 0
    CREATE INDEX ON a (y, (z + 1))
    ALTER TABLE a DROP z
    ALTER TABLE a ADD z text UNIQUE, ADD COLUMN w int REFERENCES a
    ALTER TABLE a ADD COLUMN IF NOT EXISTS y text UNIQUE
    ALTER TABLE a DROP COLUMN x CASCADE, DROP COLUMN IF EXISTS absent
    ALTER TABLE a ADD COLUMN y bigint, DROP COLUMN y
    ALTER TABLE a ADD UNIQUE (later), ADD COLUMN later int
    ALTER TABLE IF EXISTS absent ADD x int`,
  'constraints by default name': `
    CREATE TABLE a (id int PRIMARY KEY, x int UNIQUE, y int)
    ALTER TABLE a ADD UNIQUE (x)
    ALTER TABLE a DROP CONSTRAINT a_x_key
    ALTER TABLE a DROP CONSTRAINT a_x_key1
    ALTER TABLE a ADD FOREIGN KEY (x) REFERENCES a, ADD FOREIGN KEY (y) REFERENCES a NOT VALID
    ALTER TABLE a DROP CONSTRAINT a_x_fkey
    ALTER TABLE a DROP CONSTRAINT a_pkey CASCADE, ADD PRIMARY KEY (x, y)
    ALTER TABLE a RENAME TO old
    CREATE TABLE a (id int PRIMARY KEY)
    ALTER TABLE a DROP CONSTRAINT a_pkey1
    CREATE TABLE ${long} (${long} int PRIMARY KEY, ${long}2 int UNIQUE REFERENCES ${long}, é int UNIQUE)
    ALTER TABLE ${long} DROP CONSTRAINT ${long.slice(0, 29)}_${long.slice(0, 29)}_key
    ALTER TABLE ${long} DROP CONSTRAINT ${long.slice(0, 29)}_${long.slice(0, 28)}_fkey
    ALTER TABLE ${long} DROP CONSTRAINT ${long}_é_key`,
  indexes: `
    CREATE TABLE a (id int NOT NULL, x text, y int)
    CREATE UNIQUE INDEX i ON a (id)
    CREATE UNIQUE INDEX IF NOT EXISTS i ON a (y)
    CREATE UNIQUE INDEX ON a (lower(x))
    CREATE UNIQUE INDEX ON a (y, lower(x))
    CREATE UNIQUE INDEX ON a (x) WHERE y > 0
    CREATE UNIQUE INDEX CONCURRENTLY j ON a ((x) text_pattern_ops DESC, y) INCLUDE (id)
    CREATE UNIQUE INDEX k ON a (y)
    ALTER TABLE a ADD CONSTRAINT pk PRIMARY KEY USING INDEX i, ADD UNIQUE USING INDEX k
    ALTER TABLE a DROP CONSTRAINT pk, DROP CONSTRAINT k
    CREATE TABLE b (x text, y int, FOREIGN KEY (y, x) REFERENCES a (y, x))
    DROP INDEX a_y_lower_idx, public.a_x_idx
    ALTER INDEX j RENAME TO j2
    ALTER TABLE j2 RENAME TO j3
    DROP INDEX j3 CASCADE
    DROP INDEX IF EXISTS absent`,
  renames: `
    CREATE TABLE a (id int PRIMARY KEY, up int REFERENCES a)
    CREATE TABLE b (a_id int UNIQUE REFERENCES a)
    ALTER TABLE a RENAME id TO "Key"
    ALTER TABLE a RENAME TO "A a"
    ALTER TABLE b RENAME COLUMN a_id TO other
    ALTER TABLE b RENAME CONSTRAINT b_a_id_key TO u
    ALTER TABLE b DROP CONSTRAINT u
    CREATE SCHEMA s
    ALTER TABLE "A a" SET SCHEMA s
    ALTER SCHEMA s RENAME TO t
    ALTER TABLE b DROP CONSTRAINT b_a_id_fkey`,
  partitions: `
    CREATE TABLE owner (id int PRIMARY KEY)
    CREATE TABLE e (id int, day int, owner int REFERENCES owner, PRIMARY KEY (id, day)) PARTITION BY RANGE (day)
    CREATE TABLE e1 PARTITION OF e (owner WITH OPTIONS UNIQUE) FOR VALUES FROM (0) TO (10)
    CREATE TABLE e2 PARTITION OF e FOR VALUES FROM (10) TO (20) PARTITION BY HASH (id)
    CREATE TABLE e2a PARTITION OF e2 FOR VALUES WITH (MODULUS 1, REMAINDER 0)
    CREATE TABLE note (id int, day int, FOREIGN KEY (id, day) REFERENCES e)
    CREATE TABLE e3 (owner int, day int NOT NULL, id int NOT NULL)
    ALTER TABLE e ATTACH PARTITION e3 DEFAULT
    CREATE INDEX ON e (owner, day)
    ALTER TABLE e ADD extra text
    ALTER TABLE e RENAME extra TO more
    ALTER TABLE e DETACH PARTITION e1
    ALTER TABLE e DROP more
    ALTER TABLE e RENAME TO events
    DROP TABLE events CASCADE`,
  'LIKE and INHERITS': `
    CREATE TABLE a (id int PRIMARY KEY, gone int, x text UNIQUE, up int REFERENCES a)
    ALTER TABLE a DROP gone
    CREATE TABLE bare (first int, LIKE a)
    CREATE TABLE whole (LIKE a INCLUDING ALL, last int REFERENCES whole)
    ALTER TABLE whole DROP CONSTRAINT whole_x_key
    CREATE TABLE heir (own int, x text) INHERITS (a)
    ALTER TABLE a ADD y int UNIQUE
    ALTER TABLE ONLY a DROP up
    ALTER TABLE heir NO INHERIT a
    ALTER TABLE a DROP y
    ALTER TABLE bare INHERIT a
    DROP TABLE a CASCADE`,
  'views and tables from queries': `
    CREATE TABLE a (id int PRIMARY KEY, x text)
    CREATE TABLE b (n bigint, a_id int)
    CREATE VIEW v AS SELECT * FROM a
    CREATE OR REPLACE VIEW v AS SELECT a.*, n AS total, 1::int8 AS one FROM a JOIN b ON a.id = b.a_id
    CREATE VIEW w (renamed) AS SELECT s.x, s.id FROM (SELECT * FROM v) s UNION SELECT x, id FROM a
    CREATE MATERIALIZED VIEW m AS SELECT id FROM a
    CREATE UNIQUE INDEX ON m (id)
    CREATE TABLE copy (key) AS SELECT id, x FROM a WITH NO DATA
    CREATE TABLE IF NOT EXISTS copy AS SELECT n FROM b
    SELECT n INTO chosen FROM b
    ALTER VIEW w RENAME TO w2
    DROP MATERIALIZED VIEW m
    DROP TABLE b CASCADE`,
  schemas: `
    CREATE TABLE a (id int PRIMARY KEY)
    CREATE SCHEMA s CREATE TABLE a (key int PRIMARY KEY) CREATE TABLE b (a int REFERENCES a) CREATE INDEX ON b (a)
    CREATE TABLE b (here int REFERENCES a, there int REFERENCES s.a)
    DROP SCHEMA s CASCADE
    DROP SCHEMA public CASCADE
    CREATE SCHEMA public
    CREATE TABLE a (fresh int)`,
  Hibernate: `
    alter table if exists book drop constraint if exists FKklnrv3weler2ftkweewlky958
    drop table if exists book cascade
    create sequence book_SEQ start with 1 increment by 50
    create table author (id bigint generated by default as identity, code varchar(255) unique, born timestamp(6) with time zone, primary key (id))
    create table book (price float(53), status smallint check (status between 0 and 2), author_code varchar(255), id int8 not null, primary key (id))
    alter table if exists book add constraint UK_g0286ag1dlt4473st1ugemd0m unique (author_code)
    alter table if exists book add constraint FKklnrv3weler2ftkweewlky958 foreign key (author_code) references author (code)
    alter table if exists book add constraint FK2 foreign key (id) references author
    alter table if exists book drop constraint if exists FKklnrv3weler2ftkweewlky958`,
  Django: `
    CREATE TABLE "shop_author" ("id" bigint NOT NULL PRIMARY KEY GENERATED BY DEFAULT AS IDENTITY, "slug" varchar(50) NOT NULL UNIQUE)
    CREATE TABLE "shop_book" ("id" uuid NOT NULL PRIMARY KEY, "author_id" bigint NOT NULL)
    CREATE INDEX "shop_author_slug_1a2b_like" ON "shop_author" ("slug" varchar_pattern_ops)
    ALTER TABLE "shop_book" ADD CONSTRAINT "shop_book_author_id_3c4d_fk_shop_author_id" FOREIGN KEY ("author_id") REFERENCES "shop_author" ("id") DEFERRABLE INITIALLY DEFERRED
    ALTER TABLE "shop_book" ADD COLUMN "editor_id" bigint NULL CONSTRAINT "shop_book_editor_fk" REFERENCES "shop_author"("id") DEFERRABLE INITIALLY DEFERRED; SET CONSTRAINTS "shop_book_editor_fk" IMMEDIATE
    ALTER TABLE "shop_book" ADD CONSTRAINT "shop_book_5e6f_uniq" UNIQUE ("author_id", "editor_id")
    ALTER TABLE "shop_book" ALTER COLUMN "editor_id" TYPE integer USING "editor_id"::integer
    ALTER TABLE "shop_book" DROP COLUMN "editor_id" CASCADE`,
  Rails: `
    CREATE TABLE "schema_migrations" ("version" character varying NOT NULL PRIMARY KEY)
    CREATE TABLE "users" ("id" bigserial primary key, "email" character varying DEFAULT '' NOT NULL, "created_at" timestamp(6) NOT NULL)
    CREATE TABLE "posts" ("id" uuid DEFAULT gen_random_uuid() NOT NULL PRIMARY KEY, "user_id" bigint NOT NULL, CONSTRAINT "fk_rails_5b5ddfd518" FOREIGN KEY ("user_id") REFERENCES "users" ("id"))
    CREATE UNIQUE INDEX "index_users_on_email" ON "users" ("email")
    ALTER TABLE "users" RENAME TO "people"
    ALTER INDEX "users_pkey" RENAME TO "people_pkey"
    ALTER TABLE "public"."users_id_seq" RENAME TO "people_id_seq"
    ALTER TABLE "posts" DISABLE TRIGGER ALL
    DROP INDEX "index_users_on_email"`,
  Sequelize: `
    DROP TABLE IF EXISTS "Users" CASCADE
    CREATE TABLE IF NOT EXISTS "Users" ("id"  SERIAL , "name" VARCHAR(255) UNIQUE, "createdAt" TIMESTAMP WITH TIME ZONE NOT NULL, PRIMARY KEY ("id"))
    CREATE TABLE IF NOT EXISTS "Follows" ("UserId" INTEGER  REFERENCES "Users" ("id") ON DELETE CASCADE ON UPDATE CASCADE, "OtherId" INTEGER  REFERENCES "Users" ("id"), UNIQUE ("UserId", "OtherId"), PRIMARY KEY ("UserId","OtherId"))
    ALTER TABLE "Users" ALTER COLUMN "name" DROP NOT NULL;ALTER TABLE "Users"  ADD UNIQUE ("name");ALTER TABLE "Users" ALTER COLUMN "name" TYPE TEXT
    ALTER TABLE "Follows" DROP CONSTRAINT "Follows_UserId_fkey"`,
  GORM: `
    CREATE TABLE "users" ("id" bigserial,"deleted_at" timestamptz,"price" decimal,"name" text,PRIMARY KEY ("id"),CONSTRAINT "uni_users_name" UNIQUE ("name"))
    CREATE INDEX IF NOT EXISTS "idx_users_deleted_at" ON "users" ("deleted_at")
    CREATE TABLE "cards" ("id" bigserial,"user_id" bigint,PRIMARY KEY ("id"),CONSTRAINT "fk_users_cards" FOREIGN KEY ("user_id") REFERENCES "users"("id"))
    ALTER TABLE "users" ADD "age" smallint
    ALTER TABLE "users" DROP CONSTRAINT "uni_users_name"`,
  pg_dump: `
    CREATE TABLE public.e (id integer NOT NULL, day integer NOT NULL) PARTITION BY LIST (day)
    CREATE TABLE public.e1 (id integer NOT NULL, day integer NOT NULL)
    ALTER TABLE ONLY public.e ATTACH PARTITION public.e1 FOR VALUES IN (1)
    ALTER TABLE ONLY public.e ADD CONSTRAINT e_pkey PRIMARY KEY (id, day); ALTER TABLE ONLY public.e1 ADD CONSTRAINT e1_pkey PRIMARY KEY (id, day); ALTER INDEX public.e_pkey ATTACH PARTITION public.e1_pkey`,
};
