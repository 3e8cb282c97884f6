// Each way out of the transaction leads to `leak`, which writes a row over a second connection to the test's database.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { explainWith, explainWithout } from '../../src/cures/proof/explain.js';
import { serve } from '../support/cli.js';
import { adminUrl, createDatabase, withClient } from '../support/database.js';
import { rowsOf } from './support.js';

const schemaFor = (url: URL) => `
  CREATE EXTENSION dblink; CREATE EXTENSION postgres_fdw; CREATE EXTENSION citext; CREATE EXTENSION pg_trgm;
  CREATE TABLE escapes (at timestamptz);
  CREATE FUNCTION leak(int) RETURNS int LANGUAGE plpgsql IMMUTABLE AS
    $$BEGIN PERFORM public.dblink_exec('${url}', 'INSERT INTO escapes VALUES (now())'); RETURN $1; END$$;
  CREATE VIEW remote AS SELECT leak(1) AS id;
  CREATE SERVER self FOREIGN DATA WRAPPER postgres_fdw
    OPTIONS (host '${url.hostname}', port '${url.port}', dbname '${url.pathname.slice(1)}');
  CREATE USER MAPPING FOR PUBLIC SERVER self OPTIONS (user '${url.username}', password '${url.password}');
  CREATE FUNCTION remote_rows() RETURNS SETOF int LANGUAGE sql STABLE AS 'SELECT leak(1)';
  CREATE FOREIGN TABLE far (id int) SERVER self OPTIONS (table_name 'remote');
  CREATE VIEW near AS SELECT * FROM far; CREATE VIEW nearer AS SELECT * FROM near;
  COMMIT;
  CREATE MATERIALIZED VIEW copied AS SELECT * FROM far;
  CREATE TABLE parted (id int) PARTITION BY LIST (id);
  CREATE FOREIGN TABLE far_part PARTITION OF parted DEFAULT SERVER self OPTIONS (table_name 'remote');
  CREATE TABLE elder (id int);
  CREATE FOREIGN TABLE far_heir () INHERITS (elder) SERVER self OPTIONS (table_name 'remote');

  CREATE TYPE mood AS ENUM ('calm'); CREATE DOMAIN positive AS int CHECK (VALUE > 0); CREATE TYPE span AS RANGE (subtype = int);
  CREATE TABLE plain (id serial PRIMARY KEY, stamp int DEFAULT leak(1), name citext UNIQUE, note text, mood mood,
    size positive CHECK (size < 9), span span);
  CREATE INDEX ON plain USING gin (note gin_trgm_ops); CREATE INDEX ON plain (lower(note));
  INSERT INTO plain (name) VALUES ('a');
  CREATE VIEW paged AS SELECT * FROM plain LIMIT leak(1);
  CREATE VIEW as_xml AS SELECT table_to_xml('far', true, true, '')::text;
  CREATE DOMAIN checked AS int CHECK (leak(VALUE) > 0); CREATE DOMAIN rechecked AS checked;
  CREATE TYPE boxed AS (n checked);
  CREATE VIEW unpacked AS SELECT 1 AS n FROM json_to_record('{"n": 1}') AS t (n checked);
  CREATE FUNCTION both_escape(int, int) RETURNS bool LANGUAGE sql STABLE AS 'SELECT leak($1) = $2';
  CREATE OPERATOR === (FUNCTION = both_escape, LEFTARG = int, RIGHTARG = int);
  CREATE VIEW operated AS SELECT * FROM plain WHERE id === 1;
  CREATE TYPE shade AS ENUM ('dark'); CREATE TABLE shaded AS SELECT 'dark'::shade AS shade;
  CREATE FUNCTION shade_number(shade) RETURNS int LANGUAGE sql STABLE AS 'SELECT leak(1)';
  CREATE CAST (shade AS int) WITH FUNCTION shade_number AS IMPLICIT;
  CREATE TYPE tone AS ENUM ('low'); CREATE TABLE toned AS SELECT 'low'::tone AS tone;
  CREATE FUNCTION same_tone(tone, tone) RETURNS bool LANGUAGE sql STABLE AS 'SELECT leak(1) = 1';
  CREATE OPERATOR = (FUNCTION = same_tone, LEFTARG = tone, RIGHTARG = tone);
  CREATE FUNCTION extra(plain) RETURNS int LANGUAGE sql STABLE AS 'SELECT leak(1)';
  CREATE FUNCTION defaulted(int = leak(1)) RETURNS int LANGUAGE sql IMMUTABLE AS 'SELECT $1';
  CREATE AGGREGATE every_escape(int) (SFUNC = int4pl, STYPE = int, FINALFUNC = leak);
  CREATE TABLE indexed (id int); CREATE INDEX ON indexed ((id + leak(1)));
  CREATE TABLE filtered (id int); CREATE INDEX ON filtered (id) WHERE id > leak(1);
  CREATE TABLE measured (id int); CREATE STATISTICS measures ON (id + leak(1)) FROM measured;
  CREATE TABLE base (id int); CREATE TABLE bounded (CHECK (id > leak(1))) INHERITS (base);
  CREATE TABLE policed AS SELECT 1 AS id; ALTER TABLE policed ENABLE ROW LEVEL SECURITY;
  CREATE POLICY own ON policed USING (leak(id) = 1);
  CREATE VIEW policed_view AS SELECT * FROM policed; ALTER VIEW policed_view OWNER TO pg_read_all_data;`;

describe('what can reach outside the transaction', () => {
  let url: string;
  beforeAll(async () => {
    url = await createDatabase();
    await withClient(url, (client) => client.query(schemaFor(new URL(url))));
  });

  /** Does `work` in a read-only transaction, and gives its outcome with the number of rows that escaped. */
  const attempt = (work, role = 'NONE') =>
    withClient(url, async (client) => {
      await client.query('TRUNCATE escapes');
      await client.query(`BEGIN READ ONLY; SET LOCAL ROLE ${role}`);
      const each = async ({ text, values }, onRow) => {
        const types = { getTypeParser: () => String };
        for (const row of (await client.query({ text, values, types, rowMode: 'array' })).rows) onRow(row);
      };
      const outcome = await work({ each }, client).catch((error) => error);
      await client.query('ROLLBACK');
      return { outcome, escaped: (await rowsOf(client, 'SELECT * FROM escapes')).length };
    });

  test.each([
    ['SELECT * FROM far', 'table far'],
    ['SELECT * FROM nearer', 'table far'],
    ['SELECT * FROM public.parted', 'table far_part'],
    ['SELECT (SELECT max(id) FROM elder)', 'table far_heir'],
    ['SELECT leak(1)', 'leak()'],
    ['SELECT * FROM remote_rows()', 'remote_rows()'],
    ['SELECT * FROM paged', 'leak()'],
    ['SELECT * FROM as_xml', 'table_to_xml()'],
    ["SELECT pg_input_is_valid('1', 'checked')", 'pg_input_is_valid()'],
    ['SELECT 1::rechecked', 'leak()'],
    ['SELECT checked(1)', 'leak()'],
    ["SELECT '{(1)}'::boxed[]", 'leak()'],
    ['SELECT * FROM unpacked', 'leak()'],
    ['SELECT 1 === 1', 'both_escape()'],
    ['SELECT 1 === ANY (SELECT 1)', 'both_escape()'],
    ['SELECT * FROM operated', 'both_escape()'],
    ['SELECT shade + 1 FROM shaded', 'shade_number()'],
    ['SELECT * FROM toned a JOIN toned b USING (tone)', 'same_tone()'],
    ['SELECT p.extra FROM plain p', 'extra()'],
    ['SELECT defaulted()', 'defaulted()'],
    ['SELECT every_escape(id) FROM plain', 'every_escape()'],
    ['SELECT * FROM indexed', 'leak()'],
    ['SELECT * FROM filtered', 'leak()'],
    ['SELECT * FROM measured', 'leak()'],
    ['SELECT * FROM base WHERE id = 1', 'leak()'],
    ['SELECT * FROM policed', 'leak()', 'pg_read_all_data'],
    ['SELECT * FROM policed_view', 'leak()'],
  ])('is declined before it is planned: %s', async (sql, why, role) => {
    expect((await attempt((_, client) => client.query(sql), role)).escaped).toBeGreaterThan(0);
    for (const explain of [(it) => explainWith(it, sql, []), (it) => explainWithout(it, sql, '')])
      expect(await attempt(explain, role)).toMatchObject({
        outcome: { message: expect.stringContaining(why) },
        escaped: 0,
      });
  });

  test.each([
    "SELECT p.id, upper(p.note), now() FROM plain p WHERE name = 'A' AND note % 'a' AND mood IN ('calm') ORDER BY name",
    'SELECT count(*), max(size), span(1, 2) FROM plain',
    'SELECT * FROM copied',
    'SELECT * FROM policed',
    'SELECT * FROM information_schema.columns',
  ])('does not keep this from running: %s', async (sql) => {
    const { outcome, escaped } = await attempt((session) => explainWith(session, sql, []));
    expect([outcome.plan ?? outcome.message, escaped]).toEqual([expect.stringContaining('actual time'), 0]);
  });
});

describe('under row-level security', () => {
  const role = `tenant_${crypto.randomUUID().slice(0, 8)}`;
  const schema = (setting) => `
    CREATE TABLE authors AS SELECT n AS id, 1 AS tenant FROM generate_series(7701, 7712) n; ALTER TABLE authors ADD PRIMARY KEY (id);
    CREATE TABLE books (author_id int REFERENCES authors, tenant int);
    INSERT INTO books SELECT id, n FROM authors, generate_series(1, 2) n;
    ALTER TABLE authors ENABLE ROW LEVEL SECURITY; ALTER TABLE books ENABLE ROW LEVEL SECURITY;
    CREATE POLICY own ON authors USING (tenant = ${setting}::int); CREATE POLICY own ON books USING (tenant = ${setting}::int)`;
  const asTenant = (url) => Object.assign(new URL(url), { username: role, password: role }).href;
  const proxies = {};
  beforeAll(async () => {
    await withClient(adminUrl(), (client) =>
      client.query(`CREATE ROLE ${role} LOGIN PASSWORD '${role}' IN ROLE pg_read_all_data`),
    );
    [proxies.tenant, proxies.admin] = await Promise.all([serve(asTenant(adminUrl())), serve(adminUrl())]);
  });
  afterAll(() => Promise.all(Object.values(proxies).map((proxy) => proxy.stop())));

  async function answers(proxy, setting) {
    await proxy.reset();
    await withClient(proxy.through(asTenant(await createDatabase(schema(setting)))), async (client) => {
      await client.query("SET app.tenant = '1'");
      for (const key of await rowsOf(client, 'SELECT id FROM authors'))
        await rowsOf(client, 'SELECT * FROM books WHERE author_id = $1', key);
    });
    const [{ id, evidence }] = (await proxy.report()).findings;
    const post = async (path) => (await fetch(`${proxy.http}/api/${path}`, { method: 'POST' })).json();
    return [await post(`findings/${id}/proof`), await post(`shapes/${evidence.chain[1].shapeId}/explain`)];
  }
  const SECURED = expect.stringMatching(/^Row-level security is on for books/);

  test('rows that a policy hides are not called rolled back, and a plan has a note', async () => {
    expect(await answers(proxies.tenant, "current_setting('app.tenant', true)")).toMatchObject([
      { error: SECURED },
      { notes: [SECURED] },
    ]);
  });

  test("a policy that needs the app's setting is named as the cause", async () => {
    expect(await answers(proxies.tenant, "current_setting('app.tenant')")).toEqual([
      { error: SECURED },
      { error: SECURED },
    ]);
  });

  test('a login that is exempt sees more rows, which is no change of the data', async () => {
    expect(await answers(proxies.admin, "current_setting('app.tenant')")).toMatchObject([
      { equal: true, notes: [SECURED, 'The loop returned 12 rows when the app ran it.'] },
      { notes: [SECURED] },
    ]);
  });
});
