// Our counts beside pg_stat_statements', by a form of the SQL that both texts reduce to.
import { withClient } from '../support/database.js';

/** pg_stat_statements never counts PREPARE itself, and DEALLOCATE only in some versions. */
const NOT_COMPARABLE = /^(prepare|deallocate)/;
/** PgBouncer sends these of its own accord. */
const POOLER_SENDS = /^(discardall|set(application_name|client_encoding|datestyle|timezone|standard_conforming))/;

const reduce = (sql: string) =>
  sql
    .toLowerCase()
    .replace(/\/\*.*?\*\/|--.*/g, '')
    .replace(/\$\$.*?\$\$|\be?'(?:[^']|'')*'|'(?:[^']|'')*'|\$\d+|-?\b\d+\b|\b(?:true|false|null)\b/gs, '?')
    // Postgres 18 also hides savepoints' names and settings' values, and takes END for COMMIT.
    .replace(/^(savepoint|rollback to|set \w+ =) .*/, '$1 ?')
    .replace(/^end\b/, 'commit')
    .replace(/[\s;]/g, '')
    .replaceAll('?::int,', '?,')
    .replaceAll('?::int]', '?]')
    .replace(/\?(?:,\?)+/g, '?');

function tally(statements: { sql: string; calls: number }[], pooled: boolean) {
  const counts: Record<string, number> = {};
  for (const { sql, calls } of statements) {
    const key = reduce(sql);
    if (calls === 0 || NOT_COMPARABLE.test(key) || (pooled && POOLER_SENDS.test(key))) continue;
    counts[key] = (counts[key] ?? 0) + calls;
  }
  return counts;
}

/** pg_stat_statements counts only what succeeds. */
export async function ourCounts(proxy, pooled: boolean) {
  const shapes = [];
  for (let total = 1; shapes.length < total; ) {
    const page = await proxy.get(`/api/shapes?offset=${shapes.length}`);
    shapes.push(...page.items);
    total = page.total;
  }
  return tally(
    shapes.map(({ sql, calls, errors }) => ({ sql, calls: calls - errors })),
    pooled,
  );
}

/** The superuser's statements are left out: they are the tests' set-up and the proxy's catalog reads. */
export async function serverCounts(adminUrl: string, database: string, pooled: boolean) {
  const { rows } = await withClient(adminUrl, (client) =>
    client.query(
      `SELECT query AS sql, calls::int FROM pg_stat_statements JOIN pg_database d ON d.oid = dbid
       WHERE datname = $1 AND userid <> 'postgres'::regrole`,
      [database],
    ),
  );
  // It shows the runs of a statement made by PREPARE under the text of that PREPARE.
  const executed = rows.map(({ sql, calls }) => ({ sql: sql.replace(/^PREPARE .*? AS\s/is, ''), calls }));
  return tally(executed, pooled);
}
